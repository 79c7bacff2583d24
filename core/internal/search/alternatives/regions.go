package alternatives

import (
	"math/rand/v2"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/lists"
)

const (
	// A region has at most so many bits, and at most digitBits of one integer.
	regionBits, digitBits = 22, 5
	// A bit is so many times as likely to be drawn if it has no row in which a 1 was not released.
	roomWeight = 1000
	// The bits that vary are told from so many ranked labelings.
	compared = 16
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

// draw marks a region around x. About half of it goes to bits in which the ranked labelings differ.
func (r *regions) draw(x core.Labeling, ranked []*candidate, rng *rand.Rand) (free []bool) {
	own := x[:len(x)-len(r.p.Source.Hidden)]
	varies, varying := make([]bool, len(own)), 1
	for range compared {
		for u, value := range ranked[rng.IntN(len(ranked))].Labeling[:len(own)] {
			if value != x[u] && !varies[u] {
				varies[u], varying = true, varying+1
			}
		}
	}
	free, opened, size := make([]bool, len(x)), make([]bool, len(r.p.Constraints)+len(r.p.Forbidden)), 0
	take := func(value uint8, most int) {
		var lots []lists.Ranked
		for u := range own {
			if weight := float32(1); x[u] == value && !free[u] && !r.observed[u] {
				if varies[u] {
					weight = float32(len(own)) / float32(varying)
				}
				lots = append(lots, lists.Ranked{Item: int32(u), Rank: rng.Float32() / (weight * r.room(u, opened))})
			}
		}
		for _, u := range lists.Lowest(lots, regionBits) {
			if bits := r.together(u, free); size < most && size+len(bits) <= regionBits {
				for _, v := range bits {
					free[v], size = true, size+1
					for _, k := range r.rowsOf.At(v) {
						opened[k] = true
					}
				}
			}
		}
	}
	take(1, 2+rng.IntN(regionBits/2-1))
	take(0, regionBits)
	take(1, regionBits)
	return free
}

// room grows steeply with the share of the bit's rows that the region has reached.
func (r *regions) room(u int, opened []bool) float32 {
	rows, reached := r.rowsOf.At(int32(u)), 0
	for _, k := range rows {
		if opened[k] {
			reached++
		}
	}
	share := float32(reached) / float32(max(1, len(rows)))
	for range 3 {
		share *= share
	}
	return 1 + float32(roomWeight*share)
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
	for k := 0; k < len(bits); k++ {
		for _, hidden := range r.follow.At(bits[k]) {
			add(hidden)
		}
	}
	return bits
}
