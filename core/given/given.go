// Package given starts a problem from a labeling that took no search: a random
// one, or one from another tool. Neither replaces a better labeling.
package given

import (
	"context"
	"fmt"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/exact/forest"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/pairwise"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search/descent"
	"qpbf/internal/stated"
)

// Options are the settings of [Solve].
type Options struct {
	core.Settings
	// Labeling is the one to start from, or nil for a random one.
	Labeling core.Labeling
}

// Solve offers p a labeling, and keeps p's own if that is better.
//
// A random labeling agrees with what is fixed, and breaks no restriction but
// constraints on more than two variables. Where neither these nor pairs are left, it is
// the minimum instead. Options.Labeling is only settled, so that it can be
// scored: an infeasible one is kept unless p has a feasible one.
func Solve(ctx context.Context, p *core.Problem, o Options) error {
	if o.Labeling == nil && stated.Implicit(p) {
		return run.AsStated(ctx, p, "init rand", o.Settings, drawLabels)
	}
	if o.Labeling == nil {
		return run.Method(ctx, p, "init rand", o.Settings, draw)
	}
	return run.Method(ctx, p, "init file", o.Settings, func(r *run.Run) (core.Stop, error) {
		return core.StopDone, adopt(r, o.Labeling)
	})
}

const ignoresConstraints = "init rand cannot honour constraints, and ignores them"

// drawLabels gives each label that a variable may have the same chance.
func drawLabels(r *run.Run) (core.Stop, error) {
	labels, allows := labelsOf(r)
	rng, values := r.Rand(0), make([]int64, r.Problem.Model.N())
	for u := range values {
		allowed := 0
		for label := range labels {
			if !allows(u, label) {
				continue
			}
			if allowed++; rng.IntN(allowed) == 0 {
				values[u] = int64(label)
			}
		}
	}
	r.OfferValues(values)
	return core.StopDone, nil
}

// labelsOf has the most labels of a variable, and tells which it may have by itself.
func labelsOf(r *run.Run) (labels int, allows func(u, label int) bool) {
	if source := stated.PairwiseOf(r.Problem); source != nil {
		return source.Labels, pairwise.Allowed(source)
	}
	m := stated.Of(r.Problem).OnGrid()
	if len(m.Rows) > 0 {
		r.Warn(ignoresConstraints)
	}
	costs := m.OwnCosts(true)
	return m.Labels, func(u, label int) bool { return costs == nil || !math.IsInf(costs[u*m.Labels+label], 1) }
}

func draw(r *run.Run) (core.Stop, error) {
	free, err := r.Free()
	if err != nil {
		return "", err
	}
	groups := slices.DeleteFunc(slices.Clone(r.Problem.Source.Encoding), func(v core.Variable) bool { return !v.OneHot() })
	if len(r.Question().Constraints) > len(groups) {
		r.Warn(ignoresConstraints)
	}
	if len(groups) > 0 {
		explain(r, r.Offer(free.Nearest(randomLabels(r, groups))))
		return core.StopDone, nil
	}
	err = free.Build(r.Budget)
	if err == nil && free.Graph.M() == 0 && free.Rows == nil && forest.Solve(r, free) {
		return core.StopDone, nil
	}
	explain(r, r.OfferRandom(free))
	boundIfLinear(r)
	return core.StopDone, err
}

// randomLabels gives each label of a one-hot variable the same chance.
func randomLabels(r *run.Run, groups []core.Variable) core.Labeling {
	rng := r.Rand(0)
	x := random.Labeling(r.Problem.Function.N(), rng)
	for _, v := range groups {
		bits, _ := v.Encode(v.Lowest + rng.Int64N(v.Span()+1))
		for _, a := range bits {
			x[a.Variable] = a.Value
		}
	}
	return x
}

func adopt(r *run.Run, x core.Labeling) error {
	stated := r.Stated()
	if err := (&core.Problem{Function: stated.Problem.Function, Labeling: x}).Validate(); err != nil {
		return err
	}
	explain(stated, stated.Offer(x))
	boundIfLinear(r)
	return nil
}

// boundIfLinear records the minimum of a function without pairs, which restrictions can only raise.
func boundIfLinear(r *run.Run) {
	if f := r.Problem.Function; f.M() == 0 {
		r.RaiseBound(f.Energy(descent.Greedy(view.Of(f), budget.Never)))
	}
}

// explain says so when an offer was of no use, since the report would not show it.
func explain(r *run.Run, energy float64) {
	switch {
	case r.Stated() != r: // A surrogate's energies would mean nothing to the user.
		return
	case energy > r.Energy():
		r.Note = fmt.Sprintf("kept the incoming labeling, which is better: its energy is %v, not %v", r.Energy(), energy)
	case math.IsInf(energy, 1):
		r.Note = "the labeling is infeasible: it breaks the evidence or has a forbidden combination"
		if broken := r.Problem.Broken(r.Labeling()); len(broken) > 0 {
			r.Note = fmt.Sprintf("the labeling is infeasible: it breaks %d of the %d constraints", len(broken), len(r.Problem.Constraints))
		}
	default:
		return
	}
	r.Logf("%s", r.Note)
}
