package implicit

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/implicit/grid"
	"qpbf/core/internal/implicit/relax"
	"qpbf/core/internal/run"
	"qpbf/internal/stated"
)

const (
	// Each run of the relaxation is so many times as long as the last, and at least as long as working out its bound.
	boundGrowth = 1.5
	// The bound has converged once so many runs in a row have closed less than this share of the gap.
	convergedRuns, convergedShare = 3, 0.002
	// Where the constraints cannot hold, it would rise for ever.
	mostRuns = 14
)

// Bound raises the lower bound of the run's model, which has no Gaussian kernels, to that of its relaxation.
// It ends sooner once that is within a share of the energy. report hears of each step.
func Bound(r *run.Run, source *stated.GridModel, gap float64, report func()) (core.Stop, error) {
	m, err := grid.New(source, r.Settings.Threads, r.Stopped)
	if err != nil {
		return "", err
	}
	relaxation := relax.New(m, r.Rand(1))
	if relaxation == nil {
		return core.StopDone, nil
	}
	// Before any step, that is the least of each term by itself.
	best := relaxation.Bound()
	r.RaiseBound(best)
	steps := float64(max(firstSteps, relaxation.BoundWork()/relaxation.StepWork()))
	for idle, runs := 0, 0; idle < convergedRuns && runs < mostRuns; runs, steps = runs+1, steps*boundGrowth {
		// The last run leaves time for its bound.
		b := r.Budget.Sparing(3 * durationOf(relaxation.BoundWork())).Share(0.8)
		relaxation.Run(int(steps), false, b)
		bound := relaxation.Bound()
		r.RaiseBound(bound)
		r.Logf("relaxation: bound %.10g after %.3g s of work", bound, durationOf(r.Budget.Spent()).Seconds())
		switch report(); {
		case r.Stopped() || b.Late():
			return core.StopTime, nil
		case gap > 0 && r.Energy()-max(best, bound) <= gap*math.Abs(r.Energy()) && !math.IsInf(r.Energy(), 1):
			return core.StopGap, nil
		}
		if idle++; runs < convergedRuns && bound < best || bound-best > convergedShare*gapOf(r.Energy(), bound) {
			idle = 0
		}
		best = max(best, bound)
	}
	return core.StopConverged, nil
}

// gapOf goes by the bound's size where there is no feasible labeling.
func gapOf(energy, bound float64) float64 {
	if math.IsInf(energy, 1) {
		return math.Abs(bound)
	}
	return energy - bound
}
