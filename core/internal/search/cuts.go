package search

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/flipping"
	"qpbf/core/internal/search/ssp"
)

// randomCut is the paper's ESSP on the incumbent: suppression, then cuts under
// random orders. It pays where little of the function is supermodular.
func (t *task) randomCut() {
	const patience, mostGains = 2, 8
	c := t.window()
	if c == nil {
		return
	}
	flips := flipping.Flips(c.graph, t.Stopped)
	// Cuts cost as much as dozens of runs, and will not overturn their verdict on a frustrated function.
	if t.quorate && supermodularShare(c.graph, flips) > 1.0/8 {
		t.Spend(10 * int64(c.graph.M()))
		return
	}
	procedure := ssp.Decompose(c.graph, flips, t.Stopped)
	if procedure == nil {
		return
	}
	y, gains := c.origin(), 0
	procedure.Descend(y, patience, t.Rand, func(better core.Labeling) bool {
		y, gains = better, gains+1
		return gains < mostGains
	})
	t.Spend(procedure.Work() + 10*int64(c.graph.M()))
	t.propose(c.Expand(y))
}

// supermodularShare is the share of the pairs' weight that is supermodular after the flips.
func supermodularShare(g *view.Graph, flips core.Labeling) float64 {
	var signed, total float64
	for u := range g.N() {
		others, weights := g.Row(u)
		for k, v := range others {
			capacity := g.Capacity(weights[k])
			signed, total = signed+float64(capacity*signOf(flips[u]^flips[v])), total+math.Abs(capacity)
		}
	}
	return (1 - signed/total) / 2
}

// windowTerms caps the size of a cut, and so its time and memory.
const windowTerms = 1 << 18

func likeCut(p *part, _ int64) int64 {
	return int64(4*p.graph.M() + 150*min(p.graph.M()+p.graph.N(), windowTerms))
}

// window is the paper's local refinement. In a large function it frees one
// region and holds the rest at the incumbent's labels. It is nil if the work was stopped.
func (t *task) window() *contraction {
	block, count := slices.Repeat([]int32{held}, t.graph.N()), 0
	hold := t.held()
	for u, inside := range t.annealer.model.Region(windowTerms, t.Rand) {
		if inside && (hold == nil || !hold[u]) {
			block[u] = int32(count)
			count++
		}
	}
	return contract(t.graph, t.incumbent.x, block, count, &t.Effort)
}
