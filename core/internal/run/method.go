package run

import (
	"cmp"
	"context"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/internal/stated"
)

// Method validates p, calls search, and appends the stage to p. The reason that
// search gives is recorded unless the run was stopped. [budget.ErrSpent] is no failure.
//
// Where p's own function would mislead, search gets the run of a [stated.Surrogate]. So it must work on [Run.Problem], and not on p.
func Method(ctx context.Context, p *core.Problem, name string, s core.Settings, search func(*Run) (core.Stop, error)) error {
	if err := p.Lower(); err != nil {
		return err
	}
	return (&Run{Problem: p, Settings: s}).perform(ctx, name, func(r *Run) (core.Stop, error) {
		switch surrogate, err := stated.SurrogateOf(p, r.Stopped); {
		case err != nil:
			return "", err
		case surrogate != nil:
			return r.solveSurrogate(surrogate, search)
		}
		return search(r)
	})
}

// solveSurrogate hands labelings, bounds, flips and infeasibility on to r. Fixings do not carry over.
func (r *Run) solveSurrogate(s *stated.Surrogate, search func(*Run) (core.Stop, error)) (core.Stop, error) {
	q, own := s.Problem, r.child(s.Problem)
	q.Stages, own.surrogate, r.tiesLose = slices.Clip(r.Problem.Stages), s, r.tiesLose || r.Optimal()
	if r.Problem.Infeasible {
		q.Infeasible = true
		q.Refresh()
	}
	if err := own.perform(r.ctx, "", search); err != nil {
		return "", err
	}
	r.Note, r.Problem.Flips = cmp.Or(own.Note, r.Note), s.Back(q.Flips)
	if q.Infeasible {
		r.ProveInfeasible()
	}
	if q.LowerBound != nil {
		r.RaiseBound(s.Bound(*q.LowerBound))
	}
	stop := q.Stages[len(q.Stages)-1].Stop
	if stop != core.StopOptimal || r.Optimal() {
		return stop, nil
	}
	doubt := s.Doubt()
	if doubt == "" {
		r.tiesLose = false
		r.OfferMinimum(s.Back(q.Labeling))
		return core.StopDone, nil
	}
	if !r.Stopped() {
		if s.Recentre() {
			return r.solveSurrogate(s, search)
		}
		unscaled, err := s.Unscaled(r.Stopped)
		if err != nil {
			return "", err
		}
		if unscaled != nil {
			r.tiesLose = true
			return r.solveSurrogate(unscaled, search)
		}
	}
	r.Warn("no optimum is claimed: " + doubt)
	return core.StopDone, nil
}

// inParent restates a lower bound for the parent's problem.
func (r *Run) inParent(bound float64) float64 {
	if r.surrogate != nil {
		return r.surrogate.Bound(bound)
	}
	return bound
}

// Stated is the run on the problem as the caller gave it, whose energy and bound a user is told.
func (r *Run) Stated() *Run {
	if r.surrogate != nil {
		return r.parent
	}
	return r
}

// Allowance is how far the bound may stay below the energy, which is finite, if it is to be within a share of the stated problem's.
func (r *Run) Allowance(share float64) float64 {
	if r.surrogate == nil {
		return share * math.Abs(r.energy)
	}
	energy := r.parent.energy
	if allowance := share*math.Abs(energy) - (energy - r.surrogate.Bound(r.energy)); allowance > 0 {
		return allowance * r.surrogate.Scale()
	}
	return 0
}
