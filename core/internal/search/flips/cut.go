package flips

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/flipping"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/recombine"
	"qpbf/core/internal/search/ssp"
)

var cutShares = shares{bifurcating: 0.02, dense: 0.02, sparse: 0.05}

const (
	// A task ends after cutPatience orders without a gain, or after mostCutGains.
	cutPatience, mostCutGains = 2, 8
	// windowTerms caps the size of a cut, and so its time and memory.
	windowTerms = 1 << 18
	// Cuts cost as much as dozens of runs, and will not overturn their verdict where more than this share is supermodular.
	frustrated = 1.0 / 8
)

// randomCut is the paper's ESSP on the incumbent: suppression, then cuts under
// random orders. It pays where little of the function is supermodular.
func (f *Family) randomCut() search.Move {
	cost := int64(4*f.graph.M() + 150*min(f.graph.M()+f.graph.N(), windowTerms))
	return f.move("random cut", f.always(cutShares), cost, stateless((*task).cut))
}

func (t *task) cut() {
	c := t.window()
	if c == nil {
		return
	}
	flips := flipping.Flips(c.Graph, t.Stopped)
	t.Spend(10 * int64(c.Graph.M()))
	if t.Quorate && supermodularShare(c.Graph, flips) > frustrated {
		return
	}
	procedure := ssp.Decompose(c.Graph, flips, t.Stopped)
	if procedure == nil {
		return
	}
	y, gains := c.Origin(), 0
	procedure.Descend(y, cutPatience, t.Rand, func(better core.Labeling) bool {
		y, gains = better, gains+1
		return gains < mostCutGains
	})
	t.Spend(procedure.Work())
	t.Propose(c.Expand(y))
}

// supermodularShare is the share of the pairs' weight that is supermodular after the flips.
func supermodularShare(g *view.Graph, flips core.Labeling) float64 {
	var signed, total float64
	for u := range g.N() {
		others, weights := g.Row(u)
		for k, v := range others {
			capacity := g.Capacity(weights[k])
			signed, total = signed+float64(capacity*float64(1-2*int(flips[u]^flips[v]))), total+math.Abs(capacity)
		}
	}
	return (1 - signed/total) / 2
}

// window is the paper's local refinement. In a large function it frees one
// region and holds the rest at the incumbent's labels. It is nil if the work was stopped.
func (t *task) window() *recombine.Contraction {
	block, count := slices.Repeat([]int32{recombine.Held}, t.N()), 0
	hold := t.held()
	for u, inside := range t.Region(windowTerms, t.Rand) {
		if inside && (hold == nil || !hold[u]) {
			block[u] = int32(count)
			count++
		}
	}
	return recombine.Contract(t.graph, t.Incumbent.X, block, count, &t.Effort)
}
