package run

import (
	"context"
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/internal/stated"
)

// Implicit is [Method] for a problem that is [stated.Implicit], and stays so. The search
// reports labelings through [Run.OfferValues], and may use nothing of the run that speaks of bits.
func Implicit(ctx context.Context, p *core.Problem, name string, s core.Settings, search func(*Run, *stated.GridModel) (core.Stop, error)) error {
	return AsStated(ctx, p, name, s, func(r *Run) (core.Stop, error) { return search(r, stated.Of(p).OnGrid()) })
}

// AsStated is [Implicit] for any model, even one that has been lowered. Bounds must then go through [stated.Carried].
func AsStated(ctx context.Context, p *core.Problem, name string, s core.Settings, search func(*Run) (core.Stop, error)) error {
	return (&Run{Problem: p, Settings: s}).perform(ctx, name, search)
}

// Values has the label of each variable of a model, or is nil without a labeling. The caller may change them.
func (r *Run) Values() []int64 { return stated.Values(r.Problem) }

// OfferValues is [Run.Offer] for a label for each variable of a model. Of two infeasible labelings it keeps the one that breaks fewer rows.
func (r *Run) OfferValues(values []int64) float64 {
	m := stated.Of(r.Problem)
	if m == nil {
		return r.Offer(stated.CheapestBits(r.Problem, values))
	}
	if m.HasValues(values) {
		return r.energy
	}
	energy := r.scoreValues(values)
	if energy <= r.energy && !(math.IsInf(energy, 1) && stated.Labeled(r.Problem) && len(m.Violated(r.Values())) < len(m.Violated(values))) {
		if err := stated.SetValues(r.Problem, values); err != nil {
			return math.NaN()
		}
		r.record(energy)
	}
	return energy
}

func (r *Run) scoreValues(values []int64) float64 {
	began := r.Budget.Now()
	energy := stated.Of(r.Problem).Energy(values)
	r.scoring = r.Budget.Now().Sub(began)
	return energy
}

// Aside runs a search on a problem of which r knows nothing, with its own seed. It ends when the budget's time does, or r is stopped.
func (r *Run) Aside(q *core.Problem, seed uint64, b *budget.Budget, search func(*Run) (core.Stop, error)) error {
	s := core.Settings{Seed: seed, Threads: r.Settings.Threads}
	if left, limited := b.TimeLeft(); limited {
		s.Time = max(1, left)
	}
	return (&Run{Problem: q, Settings: s}).perform(r.ctx, "", search)
}
