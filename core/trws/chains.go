package trws

import (
	"math"
	"math/bits"

	"qpbf/core"
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/model/view"
	"qpbf/internal/exact"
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
	stopped  func() bool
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

// newChains returns nil if it was stopped.
func newChains(f *view.Graph, stopped func() bool) *chains {
	scaled := maxflow.Scale(f, stopped)
	if scaled == nil {
		return nil
	}
	g := &chains{
		Scaled: scaled, stopped: stopped,
		nodes: make([]node, f.N()), edges: make([]edge, f.M()), labeling: make(core.Labeling, f.N()),
	}
	for u, a := range g.Linear {
		g.nodes[u].belief = a
	}
	g.grain = 1
	if g.Error == 0 {
		var terms exact.Extent
		_, _, pairs := f.PairSizes()
		terms.Add(pairs)
		terms.Add(f.Linear()...)
		g.grain = int64(max(1, min(maxflow.Limit, math.Ldexp(1, terms.Grain())/g.Unit)))
	}
	return g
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
func (g *chains) forward() (score int64) {
	for u := range g.nodes {
		g.nodes[u].passed = 0
	}
	edges, headroom := g.edges, bits.Len(uint(len(g.nodes)))
	for u := range g.Graph.Variables(g.stopped) {
		others, weights := g.Graph.Row(u)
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
	return score
}

// backward passes messages down, and sums the minima of the terms that it leaves.
// If it is stopped, the sum is no bound.
func (g *chains) backward() (bound exact.Wide) {
	edges := g.edges
	for visited := range g.Graph.Variables(g.stopped) {
		u := len(g.nodes) - 1 - visited
		others, weights := g.Graph.Row(u)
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
	return bound
}

// certify turns a bound on the scaled function into one on the exact values.
func (g *chains) certify(bound exact.Wide) float64 {
	bound = bound.AddInt(-bound.Low() & (g.grain - 1)) // No value lies between two multiples of the grain.
	bound = bound.AddInt(-g.Error)
	var sum exact.Sum
	sum.Add(g.Graph.Constant())
	for _, part := range bound.Pieces(0) {
		sum.Add(part * g.Unit)
	}
	return sum.Below()
}
