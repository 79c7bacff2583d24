package search

import (
	"math"
	"math/rand/v2"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/heat"
)

// A furnace is a model and the temperatures that suit it. It is read-only.
type furnace struct {
	model heat.Model
	// freezing is where annealing does its work, and molten where nothing is held in place.
	freezing, molten float64
	// sweepWork is the cost of one sweep near freezing.
	sweepWork int64
}

// newFurnace also returns the labelings that measuring left. It returns nil if it was stopped early.
func newFurnace(f *core.Function, effort *heat.Effort) (*furnace, []candidate) {
	model := heat.New(f, effort.Stopped)
	if model == nil {
		return nil, nil
	}
	effort.Work += int64(5*f.M() + 30*f.N())
	freezing, walkers := heat.Freezing(model, effort)
	u := &furnace{model: model, freezing: freezing, molten: max(freezing, 0.5*model.Spread())}
	const sweeps = 8
	var found []candidate
	for _, w := range walkers {
		before := effort.Work
		heat.Cool(w, freezing, u.cold(), sweeps, effort)
		u.sweepWork = 1 + (effort.Work-before)/sweeps
		found = append(found, finish(w, 1, effort)...)
	}
	return u, found
}

func (u *furnace) dense() bool { return u.model.Replicas() == 1 }

// cold is where a run ends. Cold sweeps are nearly free on a matrix, which pays by the flip.
func (u *furnace) cold() float64 {
	if u.dense() {
		return 0.1 * u.freezing
	}
	return 0.2 * u.freezing
}

// sweepsAfter is the length of a run once so much work is done. Runs grow, so
// that an answer comes soon and a long search is not made of short runs. Dense
// ones grow slowly, because crossing many short runs does better there.
func (u *furnace) sweepsAfter(work int64, rng *rand.Rand) int {
	done := float64(work) / float64(u.sweepWork)
	length := 8 * math.Sqrt(done)
	if u.dense() {
		length = 0.65 * math.Sqrt(float64(u.model.N())*math.Sqrt(done))
	}
	return 10 + int(length*between(0.5, 1.5, rng))
}

func between(low, high float64, rng *rand.Rand) float64 {
	return low + float64((high-low)*rng.Float64())
}

// anneal cools random labelings.
func (u *furnace) anneal(sweeps int, effort *heat.Effort) heat.Walker {
	w := u.model.NewWalker(effort)
	w.Scatter()
	hot := u.freezing * between(0.95, 1.25, effort.Rand)
	// Parts with heavier weights freeze earlier, so some runs linger on the way down.
	lead := 1 + sweeps/32
	if effort.Rand.IntN(8) == 0 {
		lead = sweeps / 2
	}
	heat.Cool(w, max(hot, u.molten), hot, lead, effort)
	heat.Cool(w, hot, u.cold(), sweeps, effort)
	return w
}

// reanneal cools x, in a dense model, from where it is warm enough to move and cool enough to be remembered.
func (u *furnace) reanneal(x core.Labeling, sweeps int, effort *heat.Effort) heat.Walker {
	w := u.model.NewWalker(effort).(heat.Searcher)
	w.Set(x)
	heat.Cool(w, u.freezing*between(0.45, 0.75, effort.Rand), u.cold(), sweeps, effort)
	return w
}

// finish quenches w and returns its best replicas.
func finish(w heat.Walker, most int, effort *heat.Effort) (found []candidate) {
	if w.Quench(); effort.Stopped() {
		return nil
	}
	energies := w.Energies()
	for range min(most, len(energies)) {
		replica := slices.Index(energies, slices.Min(energies))
		found = append(found, candidate{w.Labeling(replica), energies[replica]})
		energies[replica] = math.Inf(1)
	}
	return found
}
