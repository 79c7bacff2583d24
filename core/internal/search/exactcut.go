package search

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/presolve/roof"
)

func onceIfSubmodular(p *part) float64 {
	if p.submodular && p.allocation[exactCut].tasks == 0 {
		return 1
	}
	return 0
}

// exactCut solves and bounds a part that some flipping makes submodular.
func (t *task) exactCut() {
	flow, best := budget.Until(t.Stopped), &keeper{t.part.problem(), t.incumbent.x, t.incumbent.Energy}
	found, err := roof.Settle(reduce.Whole(t.graph), best, flow)
	t.Spend(4 * flow.Spent())
	t.challenge(t.part.score(best.x))
	if err != nil {
		return // Only the limit on the weights' total can fail, and the move is optional.
	}
	fixed, _ := found.Fixings()
	// The bound is on rounded energies, so an exact value may lie just below it.
	t.bound, t.proven = math.Nextafter(found.Bound, math.Inf(-1)), len(fixed) == t.graph.N()
}
