package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search/annealing"
)

// An annealer is a model and the temperatures that suit it. It is read-only.
type annealer struct {
	model annealing.Model
	// freezing is where annealing does its work. At melting only outliers hold
	// a variable in place, and at hottest nothing does.
	freezing, melting, hottest float64
	// sweepWork is the cost of one sweep near freezing.
	sweepWork int64
}

// newAnnealer also returns the labelings that measuring left. It returns nil if it was stopped early.
func newAnnealer(g *view.Graph, effort *budget.Effort) (*annealer, []sample) {
	model := annealing.New(g, effort.Stopped)
	if model == nil {
		return nil, nil
	}
	effort.Spend(int64(5*g.M() + 30*g.N()))
	freezing, walkers := annealing.Freezing(model, effort)
	a := &annealer{model: model, freezing: freezing, melting: max(freezing, 0.5*model.Spread()), hottest: model.Outlier()}
	const sweeps = 8
	var found []sample
	for _, w := range walkers {
		before := effort.Spent()
		annealing.Cool(w, freezing, a.cold(), sweeps, effort)
		a.sweepWork = 1 + (effort.Spent()-before)/sweeps
		found = append(found, finish(w, 1, effort)...)
	}
	return a, found
}

func (a *annealer) dense() bool { return a.model.Replicas() == 1 }

// cold is where a run ends. Cold sweeps are nearly free on a matrix, which pays by the flip.
func (a *annealer) cold() float64 {
	if a.dense() {
		return 0.1 * a.freezing
	}
	return 0.2 * a.freezing
}

// sweepsAfter is the length of a run once so much work is done. Runs grow, so
// that an answer comes soon and a long search is not made of short runs. Dense
// ones grow slowly, because crossing many short runs does better there.
func (a *annealer) sweepsAfter(work int64, rng *rand.Rand) int {
	done := float64(work) / float64(a.sweepWork)
	length := 8 * math.Sqrt(done)
	if a.dense() {
		length = 0.65 * math.Sqrt(float64(a.model.N())*math.Sqrt(done))
	}
	return 10 + int(length*between(0.5, 1.5, rng))
}

func between(low, high float64, rng *rand.Rand) float64 {
	return low + float64((high-low)*rng.Float64())
}

// anneal cools random labelings.
func (a *annealer) anneal(sweeps int, effort *budget.Effort) annealing.Walker {
	w, hot := a.warm(sweeps, effort)
	annealing.Cool(w, hot, a.cold(), sweeps, effort)
	return w
}

// warm brings random labelings down to a temperature near freezing, for a run of so many sweeps.
func (a *annealer) warm(sweeps int, effort *budget.Effort) (w annealing.Walker, hot float64) {
	w = a.model.NewWalker(effort)
	w.Scatter()
	hot = a.freezing * between(0.95, 1.25, effort.Rand)
	// Parts with heavier weights freeze earlier, so some runs linger on the way down.
	lead := 1 + sweeps/32
	if effort.Rand.IntN(8) == 0 {
		lead = sweeps / 2
	}
	if a.hottest > a.melting {
		annealing.Cool(w, a.hottest, 0, lead, effort)
	}
	annealing.Cool(w, max(hot, a.melting), hot, lead, effort)
	return w, hot
}

// reanneal cools x from a share of the freezing temperature, so that it can move and is still remembered.
func (a *annealer) reanneal(x core.Labeling, share float64, sweeps int, effort *budget.Effort) annealing.Walker {
	w := a.model.NewWalker(effort)
	w.Set(x)
	annealing.Cool(w, share*a.freezing, min(a.cold(), share*a.freezing/2), sweeps, effort)
	return w
}

// finish quenches w and returns its best replicas. A run that was cut short
// still gives its best one, after two cold sweeps.
func finish(w annealing.Walker, most int, effort *budget.Effort) (found []sample) {
	w.Quench()
	if spent := effort.Budget; spent.Stopped() {
		effort.Budget, most = budget.Until(budget.Never), 1
		w.Sweep(0)
		w.Sweep(0)
		effort.Budget = spent
	}
	energies := w.Energies()
	for range min(most, len(energies)) {
		replica := slices.Index(energies, slices.Min(energies))
		found = append(found, sample{x: w.Labeling(replica), energy: energies[replica]})
		energies[replica] = annealing.Energy(math.Inf(1))
	}
	return found
}
