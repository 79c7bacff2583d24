package annealing

import (
	"math"
	"math/rand/v2"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search/population"
)

// Temperatures are in units of the freezing one.
const (
	// A run starts between these two.
	coolestStart, hottestStart = 0.95, 1.25
	// Cold sweeps are nearly free on a matrix, which pays by the flip.
	denseEnd, sparseEnd = 0.1, 0.2
	// One sweep in so many leads down to the start. Parts with heavier weights freeze
	// earlier, so one run in lingeringRuns spends half as long again on the way.
	leadSweeps, lingeringRuns = 32, 8
	// Dense runs grow slowly, because crossing many short ones does better there.
	shortestRun, denseGrowth, sparseGrowth = 10, 0.65, 8
	// measuringSweeps show what a sweep costs.
	measuringSweeps = 8
)

// An Annealer is a model and the temperatures that suit it. It is read-only.
type Annealer struct {
	Model
	// Freezing is where annealing does its work. At melting only outliers hold a variable in place.
	Freezing, melting float64
	// SweepWork is the cost of one sweep near freezing.
	SweepWork int64
}

// Calibrate also returns the labelings that measuring left. It returns nil if it was stopped early.
func Calibrate(g *view.Graph, effort *budget.Effort) (*Annealer, []population.Sample) {
	model := New(g, effort.Stopped)
	if model == nil {
		return nil, nil
	}
	effort.Spend(int64(5*g.M() + 30*g.N()))
	freezing, walkers := Freezing(model, effort)
	a := &Annealer{Model: model, Freezing: freezing, melting: max(freezing, 0.5*model.Spread())}
	var found []population.Sample
	for _, w := range walkers {
		before := effort.Spent()
		Cool(w, freezing, a.Cold(), measuringSweeps, effort)
		a.SweepWork = 1 + (effort.Spent()-before)/measuringSweeps
		found = append(found, Finish(w, 1, effort)...)
	}
	return a, found
}

// Dense reports whether the model is a matrix, and its walkers are each a [Searcher].
func (a *Annealer) Dense() bool { return a.Replicas() == 1 }

// Cold is where a run ends.
func (a *Annealer) Cold() float64 {
	if a.Dense() {
		return denseEnd * a.Freezing
	}
	return sparseEnd * a.Freezing
}

// SweepsAfter is the length of a run once so much work is done. Runs grow, so
// that an answer comes soon and a long search is not made of short runs.
func (a *Annealer) SweepsAfter(work int64, rng *rand.Rand) int {
	done := float64(work) / float64(a.SweepWork)
	length := sparseGrowth * math.Sqrt(done)
	if a.Dense() {
		length = denseGrowth * math.Sqrt(float64(a.N())*math.Sqrt(done))
	}
	return shortestRun + int(length*Range{0.5, 1.5}.Draw(rng))
}

// A Range is the values that a setting may take.
type Range struct{ Low, High float64 }

// Draw is uniform.
func (r Range) Draw(rng *rand.Rand) float64 { return r.Low + float64((r.High-r.Low)*rng.Float64()) }

// Anneal cools random labelings.
func (a *Annealer) Anneal(sweeps int, effort *budget.Effort) Walker {
	w, hot := a.Start(sweeps, effort)
	Cool(w, hot, a.Cold(), sweeps, effort)
	return w
}

// Start brings random labelings down to a temperature near freezing, for a run of so many sweeps.
func (a *Annealer) Start(sweeps int, effort *budget.Effort) (w Walker, hot float64) {
	w = a.NewWalker(effort)
	w.Scatter()
	hot = a.Freezing * Range{coolestStart, hottestStart}.Draw(effort.Rand)
	lead := 1 + sweeps/leadSweeps
	if effort.Rand.IntN(lingeringRuns) == 0 {
		lead = sweeps / 2
	}
	if a.Outlier() > a.melting {
		Cool(w, a.Outlier(), 0, lead, effort)
	}
	Cool(w, max(hot, a.melting), hot, lead, effort)
	return w, hot
}

// Reanneal cools x from a share of the freezing temperature, so that it can move and is still remembered.
func (a *Annealer) Reanneal(x core.Labeling, share float64, sweeps int, effort *budget.Effort) Walker {
	w := a.NewWalker(effort)
	w.Set(x)
	Cool(w, share*a.Freezing, min(a.Cold(), share*a.Freezing/2), sweeps, effort)
	return w
}

// Finish quenches w and returns its best replicas, with their [Energy]. A run that
// was cut short still gives its best one, after two cold sweeps.
func Finish(w Walker, most int, effort *budget.Effort) (found []population.Sample) {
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
		found = append(found, population.Sample{X: w.Labeling(replica), Energy: float64(energies[replica])})
		energies[replica] = Energy(math.Inf(1))
	}
	return found
}
