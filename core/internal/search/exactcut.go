package search

import (
	"math"

	"qpbf/core"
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
	flow := budget.Until(t.Stopped)
	found, err := roof.Settle(reduce.Whole(t.graph), taskIncumbent{t}, flow)
	t.Spend(4 * flow.Spent())
	if err != nil {
		return // Only the limit on the weights' total can fail, and the move is optional.
	}
	fixed, _ := found.Fixings()
	// The bound is on rounded energies, so an exact value may lie just below it.
	t.bound, t.proven = math.Nextafter(found.Bound, math.Inf(-1)), len(fixed) == t.graph.N()
}

// taskIncumbent lets roof duality see and improve what a task knows.
type taskIncumbent struct{ *task }

func (t taskIncumbent) current() solution {
	if t.best != nil && t.best.energy <= t.incumbent.energy {
		return *t.best
	}
	return t.incumbent
}

func (t taskIncumbent) Labeling() core.Labeling { return t.current().x }
func (t taskIncumbent) Underway()               {}
func (t taskIncumbent) Energy() float64         { return t.current().energy }

func (t taskIncumbent) Offer(x core.Labeling) float64 {
	offered := t.part.score(x)
	t.challenge(offered)
	return offered.energy
}
