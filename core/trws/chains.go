package trws

import (
	"math/bits"

	"qpbf/core"
	"qpbf/core/internal/exact"
	"qpbf/core/internal/maxflow"
)

// chains holds the function as a reparameterization, which equals it everywhere:
//
//	Σ belief[u]·x[u] + Σ (capacity·[x[u] ≠ x[v]] - toLower·x[u] - toHigher·x[v])
//
// The sum of each term's own minimum is a lower bound. A variable shares its
// belief among the monotonic chains through it, and the next variable on each
// takes all that the edge says about it. Neither step lowers that sum.
type chains struct {
	*maxflow.Scaled
	stopped  func(u int) bool
	nodes    []node
	edges    []edge // row by row
	labeling core.Labeling
	// grain divides every value of the scaled function, and is a power of two.
	grain int64
}

type node struct {
	belief int64
	// passed is, going up, the cost of label 1 on the edges to labelled variables,
	// less their messages. Going down, it is each chain's share of the belief.
	passed int64
}

type edge struct{ toLower, toHigher int64 }

func newChains(f *core.Function, stopped func(int) bool) (*chains, bool) {
	scaled := maxflow.Scale(f, func() bool { return stopped(0) })
	if scaled == nil {
		return nil, false
	}
	g := &chains{
		Scaled: scaled, stopped: stopped,
		nodes: make([]node, f.N()), edges: make([]edge, f.M()), labeling: make(core.Labeling, f.N()),
	}
	perUnit, set := 1/g.Unit, int64(maxflow.Limit)
	for u, a := range f.Linear() {
		if stopped(u) {
			return nil, false
		}
		g.nodes[u].belief = g.Linear[u]
		set |= int64(a * perUnit)
		_, weights := f.Row(u)
		for _, w := range weights {
			set |= int64(w * perUnit)
		}
	}
	if g.grain = set & -set; g.Error > 0 {
		g.grain = 1
	}
	return g, true
}

// share is the part of u's belief that each chain through it gets.
func (g *chains) share(u, higher int) int64 {
	return g.nodes[u].belief / int64(max(1, higher, int(g.Degrees[u])-higher))
}

// message is what label 1 costs at one end of an edge, when it costs h at the other.
func message(h, capacity int64) int64 {
	sign := capacity >> 63
	size := capacity ^ sign - sign
	return min(max(h, -size), size) ^ sign - sign
}

// forward passes messages up, and labels each variable given those below it.
// The score rises with the labeling's energy.
func (g *chains) forward() (score int64, finished bool) {
	for u := range g.nodes {
		g.nodes[u].passed = 0
	}
	edges, headroom := g.edges, bits.Len(uint(len(g.nodes)))
	for u := range g.nodes {
		if g.stopped(u) {
			return 0, false
		}
		others, weights := g.Function.Row(u)
		row, at := edges[:len(others)], &g.nodes[u]
		edges = edges[len(others):]
		cost := at.belief + at.passed
		mask, share := cost>>63, g.share(u, len(others))
		g.labeling[u] = uint8(mask & 1)
		for k, v := range others {
			e, c, next := &row[k], g.Capacity(weights[k]), &g.nodes[v]
			cost -= e.toLower
			e.toLower -= share
			said := message(-e.toLower, c)
			next.belief += said - e.toHigher
			next.passed += c ^ mask - mask - said
			e.toHigher = said
		}
		at.belief -= share * int64(len(others))
		score -= (cost ^ mask - mask) >> headroom
	}
	return score, true
}

// backward passes messages down, and sums the minima of the terms that it leaves.
func (g *chains) backward() (bound exact.Wide, finished bool) {
	edges := g.edges
	for u := len(g.nodes) - 1; u >= 0; u-- {
		if g.stopped(u) {
			return bound, false
		}
		others, weights := g.Function.Row(u)
		row, at := edges[len(edges)-len(others):], &g.nodes[u]
		edges = edges[:len(edges)-len(others)]
		var change int64
		for k, v := range others {
			e, c := &row[k], g.Capacity(weights[k])
			e.toHigher -= g.nodes[v].passed
			said := message(-e.toHigher, c)
			change += said - e.toLower
			e.toLower = said
			// The edge now has the same minimum for both labels of u.
			bound = bound.AddInt(min(0, c-e.toHigher))
		}
		at.belief += change
		at.passed = g.share(u, len(others))
		at.belief -= at.passed * int64(int(g.Degrees[u])-len(others))
		bound = bound.AddInt(min(0, at.belief))
	}
	return bound, true
}

// certify turns a bound on the scaled function into one on the exact values.
func (g *chains) certify(bound exact.Wide) float64 {
	bound = bound.AddInt(-bound.Low() & (g.grain - 1)) // No value lies between two multiples of the grain.
	bound = bound.AddInt(-g.Error)
	var sum exact.Sum
	sum.Add(g.Function.Constant())
	for _, part := range bound.Pieces(0) {
		sum.Add(part * g.Unit)
	}
	return sum.Below()
}
