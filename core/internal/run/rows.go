package run

import (
	"context"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
)

// restate drops each row that cannot bind, and makes each on two bits a forbidden
// combination. Combinations that contradict each other stay rows, of which a labeling can break few.
func (r *Run) restate() {
	p := r.Problem
	r.forbidden = slices.Clip(p.Forbidden)
	for _, c := range p.Constraints {
		switch {
		case model.Redundant(c):
		case len(c.Terms) == 1 || len(c.Terms) == 2:
			r.forbidden = append(r.forbidden, model.Forbidden(c)...)
		default:
			r.rows = append(r.rows, c)
		}
	}
	if len(r.forbidden) == len(p.Forbidden) {
		return
	}
	if _, err := r.Free(); err != nil {
		r.rows, r.forbidden = p.Constraints, p.Forbidden
	}
}

// Question is a copy of the problem with the same feasible labelings and as few rows as
// will do. Where none is feasible, it has no fixings, which would only hide what breaks least.
func (r *Run) Question() *core.Problem {
	q := *r.Problem
	if q.Infeasible {
		q.Fixed, q.Merged = nil, nil
	} else {
		q.Constraints, q.Forbidden = r.rows, r.forbidden
	}
	return &q
}

// Constrained reports whether the question has rows.
func (r *Run) Constrained() bool { return len(r.Question().Constraints) > 0 }

// Relaxation is the question with only the given rows, and with a labeling to start from, or nil.
func (r *Run) Relaxation(rows []core.Constraint, start core.Labeling) *core.Problem {
	known := r.Question()
	q := model.Question(known)
	q.Source = core.Source{Hidden: q.Source.Hidden}
	q.Constraints, q.Fixed, q.Merged, q.Flips, q.Labeling = rows, known.Fixed, known.Merged, known.Flips, start
	return q
}

// Relax runs a search on a relaxation, in the time that is left. Its bounds hold
// for r, and its feasible labelings are offered to r as they come. Fixings do not carry over.
func (r *Run) Relax(q *core.Problem, search func(*Run) (core.Stop, error)) (core.Stop, error) {
	if err := r.child(q).perform(r.ctx, "", search); err != nil {
		return "", err
	}
	r.Offer(q.Labeling)
	return stopAfter(q), nil
}

// stopAfter is the reason to pass on from a search on another problem. That one's proof or target need not be the caller's.
func stopAfter(q *core.Problem) core.Stop {
	if stop := q.Stages[0].Stop; stop == core.StopConverged || stop == core.StopTime {
		return stop
	}
	return core.StopDone
}

// child is a run on q in the time that is left.
func (r *Run) child(q *core.Problem) *Run {
	child := &Run{Problem: q, Settings: r.Settings, parent: r}
	child.Settings.Progress = nil
	if r.Timed() {
		child.Settings.Time = max(1, r.Settings.Time-r.Budget.Now().Sub(r.began))
	}
	return child
}

func (r *Run) handUp() {
	if r.parent == nil {
		return
	}
	if r.surrogate != nil {
		r.parent.Offer(r.surrogate.Back(r.Labeling()))
		return
	}
	if r.breaksParent = model.ViolationOf(r.parent.Problem, r.Labeling()).Broken > 0; !r.breaksParent {
		r.parent.Offer(r.Labeling())
	}
}

// EndIfRowIsBroken ends the run of a relaxation whose labeling breaks a row that was left out.
func (r *Run) EndIfRowIsBroken() {
	if r.breaksParent {
		r.cancel(errRelaxed)
	}
}

// Unconstrained is [Method] for a search that cannot honour rows. If any remain, it says so and solves the problem without them.
func Unconstrained(ctx context.Context, p *core.Problem, name string, s core.Settings, search func(*Run) (core.Stop, error)) error {
	return Method(ctx, p, name, s, func(r *Run) (core.Stop, error) {
		if !r.Constrained() {
			return search(r)
		}
		r.Warn(name + " cannot honour constraints on more than two variables, and ignores them; its bound still holds. The default solver and annealing honour them")
		q := r.Relaxation(nil, r.Labeling())
		q.Source.Hidden = nil
		return r.Relax(q, search)
	})
}
