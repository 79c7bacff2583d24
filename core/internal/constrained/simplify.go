package constrained

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/presolve"
	"qpbf/core/internal/presolve/propagate"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/run"
)

// simplify fixes what the constraints imply, solves the problem if it is then
// small, and otherwise looks briefly for a first feasible labeling.
func simplify(r *run.Run, terms int64) error {
	p := r.Problem
	b := r.Budget.Share(presolve.ShareOfTime)
	implied, infeasible := propagate.Implied(p, b)
	if infeasible {
		r.ProveInfeasible()
		return nil
	}
	free, err := r.Free()
	if err != nil {
		return err
	}
	found := free.Findings().With(free, free.Fixing(implied))
	if err := r.Adopt(found); err != nil {
		return err
	}
	if len(implied) > 0 {
		r.Logf("the constraints fix %d variables", len(implied))
	}
	presolve.Enumerate(r)
	if !r.Stopped() && !p.Infeasible && math.IsInf(r.Energy(), 1) {
		x, exhausted := propagate.Search(p, r.Labeling(), b.Allowing(1e6+200*terms))
		if x != nil {
			r.Offer(x)
		} else if exhausted {
			r.ProveInfeasible()
		}
	}
	return nil
}

func backtracker(p *core.Problem, free *reduce.Reduction) func(core.Labeling, *budget.Budget) (core.Labeling, bool) {
	return func(hint core.Labeling, b *budget.Budget) (core.Labeling, bool) {
		x, exhausted := propagate.Search(p, free.Expand(hint), b)
		return free.Project(x), exhausted
	}
}
