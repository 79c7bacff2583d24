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

// focused is a furnace that is cheaper near the samples.
func (u *furnace) focused(samples []candidate, effort *heat.Effort) *furnace {
	near := *u
	near.model = u.model.Focus(labelings(samples, len(samples)), K("margin", 1.5)*u.model.Spread(), effort)
	return &near
}

func (u *furnace) cold() float64 {
	if u.model.Replicas() > 1 {
		return K("slo", 0.25) * u.freezing
	}
	return K("lo", 0.1) * u.freezing
}

// sweepsAfter is the length of a run once so much work is done. Runs grow, so
// that an answer comes soon and a long search is not made of short runs.
func (u *furnace) sweepsAfter(work int64, rng *rand.Rand) int {
	done := float64(work) / float64(u.sweepWork)
	if u.model.Replicas() > 1 {
		return int(K("sa", 6) * math.Sqrt(done) * (0.5 + rng.Float64()))
	}
	return int(K("da", 0.6)*math.Pow(float64(u.model.N())/500, K("dn", 0.5))*25*math.Pow(done, K("dp", 0.2))*(0.5+rng.Float64()))
}

// anneal cools random labelings.
func (u *furnace) anneal(sweeps int, effort *heat.Effort) heat.Walker {
	w := u.model.NewWalker(effort)
	w.Scatter()
	hot := u.freezing * (K("hi", 0.9) + float64(K("hir", 0.3)*effort.Rand.Float64()))
	// Parts with heavier weights freeze earlier, so some runs linger on the way down.
	lead := 1 + sweeps/32
	if effort.Rand.IntN(8) == 0 {
		lead = sweeps / 2
	}
	heat.Cool(w, max(hot, u.molten), hot, lead, effort)
	heat.Cool(w, hot, u.cold(), sweeps, effort)
	return w
}

// reanneal starts each replica where start says, warm enough to move and cool
// enough to remember.
func (u *furnace) reanneal(start func() core.Labeling, sweeps int, effort *heat.Effort) heat.Walker {
	w := u.model.NewWalker(effort)
	for replica := range u.model.Replicas() {
		w.Set(replica, start())
	}
	heat.Cool(w, u.freezing*(K("re", 0.45)+float64(K("rer", 0.3)*effort.Rand.Float64())), u.cold(), sweeps, effort)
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
