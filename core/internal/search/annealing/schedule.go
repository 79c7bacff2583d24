package annealing

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/search/population"
)

const (
	// ShareOfTime is the most that a cooling takes of the time that is left. The rest is for the quench and what follows it.
	ShareOfTime = 0.8
	// measuringShareOfTime is the same for [Freezing], after which there should be time for a run.
	measuringShareOfTime = 0.6
)

// Cool sweeps at temperatures that fall evenly from hot towards cold. If time is short, they fall faster.
func Cool(w Walker, hot, cold float64, sweeps int, effort *budget.Effort) {
	for k := range effort.Steps(sweeps, ShareOfTime) {
		w.Sweep(hot + float64((cold-hot)*float64(k))/float64(sweeps))
	}
}

// Freezing measures the temperature at which the model starts to remember where
// it has been, which is where annealing does its work. Acceptance rates do not
// tell: at this point they are 25% on some functions and 2% on others.
//
// Two replicas cool together. While the model is fluid, each moves about as far
// in a few sweeps as the two are apart. Freezing returns the temperature at
// which that ratio falls to about a half, and the walkers, which are worth finishing.
func Freezing(m Model, effort *budget.Effort) (float64, []Walker) {
	const (
		sweeps, steps = 4, 64
		fluid, frozen = 0.9, 0.55
	)
	walkers := []Walker{m.NewWalker(effort)}
	if m.Replicas() == 1 {
		walkers = append(walkers, m.NewWalker(effort))
	}
	for _, w := range walkers {
		w.Scatter()
	}
	pair := func() (a, b core.Labeling) {
		return walkers[0].Labeling(0), walkers[len(walkers)-1].Labeling(m.Replicas() - 1)
	}
	temperature := 0.5 * m.Spread()
	last, lastRatio := 1.25*temperature, 1.0
	a, b := pair()
	allowed := effort.Share(measuringShareOfTime)
	for range steps {
		for _, w := range walkers {
			Cool(w, temperature, temperature, sweeps, effort)
		}
		nextA, nextB := pair()
		moved, apart := population.Distance(a, nextA)+population.Distance(b, nextB), population.Distance(a, b)+population.Distance(nextA, nextB)
		effort.Spend(3 * int64(m.N()))
		ratio := float64(moved) / float64(apart+1)
		if ratio < frozen || allowed.Stopped() {
			// Interpolate between this step and the last.
			return temperature + (last-temperature)*max(0, frozen-ratio)/(lastRatio-min(ratio, frozen-0.01)), walkers
		}
		a, b, last, lastRatio = nextA, nextB, temperature, ratio
		temperature *= 0.8
		if ratio > fluid {
			temperature *= 0.8
		}
	}
	return temperature, walkers
}

// Between is the temperature a share of the way from one to another, on a scale
// that is nearly logarithmic and the same on every processor.
func Between(from, to, share float64) float64 {
	span := int64(math.Float64bits(to)) - int64(math.Float64bits(from))
	return math.Float64frombits(math.Float64bits(from) + uint64(int64(float64(span)*share)))
}
