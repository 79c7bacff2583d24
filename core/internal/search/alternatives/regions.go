package alternatives

import (
	"math/rand/v2"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model"
)

const (
	// A region has at most so many bits, and at most digitBits of one integer.
	regionBits, digitBits = 22, 5
	// A bit is so many times as likely to be drawn if it has no row in which a 1 was not released.
	roomWeight = 1000
	// The bits that vary are told from so many ranked labelings.
	compared = 16
	// A chain has up to longestChain exchanges.
	longestChain = 8
)

// regions draws sets of bits that may well change together: some ones, and the zeros that could take their places in the rows.
type regions struct {
	p *core.Problem
	// rowsOf numbers the forbidden combinations after the constraints. follow has the hidden variables of which a bit is a factor.
	rowsOf, follow lists.Of[int32]
	// digits has the bits of the integer that a bit is one of, or nil.
	digits   [][]core.Term
	observed []bool
}

func newRegions(p *core.Problem) *regions {
	n := p.Function.N()
	r := &regions{p: p, digits: make([][]core.Term, n), observed: make([]bool, n)}
	r.rowsOf = lists.Gather(n, func(add func(int32, int32)) {
		for k, row := range p.Constraints {
			for _, t := range row.Terms {
				add(int32(t.Variable), int32(k))
			}
		}
		for k, c := range p.Forbidden {
			add(int32(c[0].Variable), int32(len(p.Constraints)+k))
			add(int32(c[1].Variable), int32(len(p.Constraints)+k))
		}
	})
	r.follow = lists.Gather(n, func(add func(int32, int32)) {
		for k, h := range p.Source.Hidden {
			for _, a := range h.Factors {
				add(int32(a.Variable), int32(n-len(p.Source.Hidden)+k))
			}
		}
	})
	for _, v := range p.Source.Encoding {
		for k := 0; k < len(v.Bits) && !v.OneHot(); k++ {
			r.digits[v.Bits[k].Variable] = v.Bits
		}
	}
	for _, a := range p.Evidence {
		r.observed[a.Variable] = true
	}
	return r
}

// A region is one that is being drawn around x.
type region struct {
	*regions
	x   core.Labeling
	rng *rand.Rand
	// weights say how likely each of the source's bits is to be drawn, apart from its rows.
	weights []float32
	// free marks its bits, which size counts, and opened their rows.
	free, opened []bool
	size         int
}

// draw marks a region around x. With costs, which are those of the flips, it follows a chain of cheap
// exchanges through the rows. Otherwise about half of it goes to bits in which the ranked labelings differ.
func (r *regions) draw(x core.Labeling, costs []float64, ranked []*candidate, rng *rand.Rand) (free []bool) {
	g := &region{regions: r, x: x, rng: rng, free: make([]bool, len(x)), opened: make([]bool, len(r.p.Constraints)+len(r.p.Forbidden))}
	g.weights = slices.Repeat([]float32{1}, len(x)-len(r.p.Source.Hidden))
	if costs == nil {
		g.favourVarying(ranked)
		g.take(1, 2+rng.IntN(regionBits/2-1), surrounded)
	} else {
		g.favourCheap(costs)
		for range 2 + rng.IntN(longestChain-1) {
			g.take(1, g.size+1, touched)
			g.take(0, g.size+1, halfTouched)
		}
	}
	g.take(0, regionBits, surrounded)
	g.take(1, regionBits, surrounded)
	return g.free
}

func (g *region) favourVarying(ranked []*candidate) {
	var varying []int
	for range compared {
		for u, value := range ranked[g.rng.IntN(len(ranked))].Labeling[:len(g.weights)] {
			if value != g.x[u] && g.weights[u] != 0 {
				varying, g.weights[u] = append(varying, u), 0
			}
		}
	}
	for _, u := range varying {
		g.weights[u] = float32(len(g.weights)) / float32(len(varying))
	}
}

// favourCheap makes the chance of a zero fall steeply with its cost.
func (g *region) favourCheap(costs []float64) {
	most := slices.Max(costs)
	least := most
	for u := range g.weights {
		if g.x[u] == 0 {
			least = min(least, costs[u])
		}
	}
	for u := range g.weights {
		if g.x[u] == 0 && most > least {
			g.weights[u] = float32(steep(steep(float32((most-costs[u])/(most-least))))) + 1e-6
		}
	}
}

func steep(share float32) float32 { return share * share * share }

// These weigh a bit by the share of its rows that the region has opened.
func surrounded(share float32) float32 { return 1 + float32(roomWeight*steep(steep(share))) }

func touched(share float32) float32 { return 1 + float32(roomWeight*share) }

func halfTouched(share float32) float32 { return 1 + float32(4*roomWeight*share*(1-share)) }

// take draws bits that have the value, until the region has so many.
func (g *region) take(value uint8, most int, room func(share float32) float32) {
	var lots []lists.Ranked
	for u, weight := range g.weights {
		if g.x[u] != value || g.free[u] || g.observed[u] {
			continue
		}
		rows, reached := g.rowsOf.At(int32(u)), 0
		for _, k := range rows {
			reached += int(model.Bit(g.opened[k]))
		}
		lots = append(lots, lists.Ranked{Item: int32(u), Rank: g.rng.Float32() / (weight * room(float32(reached)/float32(max(1, len(rows)))))})
	}
	for _, u := range lists.Lowest(lots, regionBits) {
		if bits := g.together(u, g.free); g.size < most && g.size+len(bits) <= regionBits {
			for _, v := range bits {
				g.free[v], g.size = true, g.size+1
				for _, k := range g.rowsOf.At(v) {
					g.opened[k] = true
				}
			}
		}
	}
}

// together has u, the low digits of its integer and the hidden variables that follow them, but for those that are
// free already. It breaks off once they are too many for a region.
func (r *regions) together(u int32, free []bool) (bits []int32) {
	add := func(v int32) {
		if !free[v] && !r.observed[v] && len(bits) <= regionBits && !slices.Contains(bits, v) {
			bits = append(bits, v)
		}
	}
	add(u)
	for _, digit := range r.digits[u][:min(len(r.digits[u]), digitBits)] {
		add(int32(digit.Variable))
	}
	for k := 0; k < len(bits) && k < regionBits; k++ { // The list grows.
		for _, hidden := range r.follow.At(bits[k]) {
			add(hidden)
		}
	}
	return bits
}
