package presolve

import (
	"qpbf/core/internal/model"
	"qpbf/core/internal/presolve/propagate"
	"qpbf/core/internal/run"
)

// The look for a first feasible labeling gets searchWork, and searchWorkPerTerm for each variable and each term of a row.
const searchWork, searchWorkPerTerm = 1e6, 200

// Rows fixes what the rows imply, and no more if none remains. Otherwise it solves the problem if it is
// then small, or looks briefly for a first feasible labeling.
func Rows(r *run.Run) error {
	p, b := r.Problem, r.Budget.Share(ShareOfTime)
	r.RaiseBound(TermwiseBound(p, r.Stopped))
	if p.Infeasible || r.Stopped() {
		return nil
	}
	implied, infeasible := propagate.Implied(p, b)
	if infeasible {
		r.ProveInfeasible()
		return nil
	}
	if len(implied) > 0 {
		free, err := r.Free()
		if err == nil {
			err = r.Adopt(free.Fixing(implied))
		}
		if err != nil {
			return err
		}
		r.Logf("the constraints fix %d variables", len(implied))
	}
	if !r.Constrained() {
		return nil
	}
	Enumerate(r)
	if r.Stopped() || p.Infeasible {
		return nil
	}
	if start, feasible := r.Start(); !feasible {
		x, exhausted := propagate.Search(p, start, b.Allowing(searchWork+searchWorkPerTerm*(int64(p.Function.N())+model.Nonzeros(p.Constraints))))
		if x != nil {
			r.Offer(x)
		} else if exhausted {
			r.ProveInfeasible()
		}
	}
	return nil
}
