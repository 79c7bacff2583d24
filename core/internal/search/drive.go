package search

import (
	"math"
	"sync/atomic"
	"time"

	"qpbf/core"
	"qpbf/core/internal/reduce"
	"qpbf/core/internal/run"
)

// DefaultWork is the effort without a time limit: a fifth of a second on the
// paper's problems, less on small ones, and linear in the size of large ones.
func DefaultWork(f *core.Function) int64 {
	n, m := int64(f.N()), int64(f.M())
	return 1 + min(2e8, 4e5*n) + 3000*n + 100*m
}

// Drive searches the functions from the labelings in best, for a run that has a labeling.
// expand turns one labeling for each function into one of the problem. c needs
// only its moves and its Work, which is ignored under a time limit. In the end,
// unless the run was stopped, no single flip improves the problem's labeling.
func Drive(r *run.Run, functions []*core.Function, best []core.Labeling, expand func([]core.Labeling) core.Labeling, c Config) (core.Stop, error) {
	f, stop := r.Problem.Function, core.StopDone
	// Scoring a labeling exactly is a pass over the terms: some nanoseconds for each.
	scoring := int64(2*f.M() + 10*f.N())
	var late atomic.Bool
	if r.Timed() {
		c.Work, stop = 0, core.StopTime
		left := r.Left()
		defer time.AfterFunc(left-min(left/4, 5*time.Duration(scoring)), func() { late.Store(true) }).Stop()
	}
	c.Threads, c.Seed = r.Settings.Threads, r.Settings.Seed
	c.Stopped = func() bool { return late.Load() || r.Stopped() }

	// The run hears of gains only so often that scoring stays a small share of the work.
	heard, heardAt, offset, pending := math.Inf(1), -16*scoring, math.NaN(), false
	c.Progress = func(best []core.Labeling, energy float64, work int64) {
		if pending = energy < heard; !pending || r.Stopped() {
			return
		}
		// The estimate is rounded, so near the target the exact energy decides.
		estimate := energy + offset
		if work-heardAt >= 16*scoring || r.MeetsTarget(estimate-1e-9*(math.Abs(energy)+math.Abs(offset))) || r.Problem.LowerBound != nil && estimate <= *r.Problem.LowerBound {
			r.Offer(expand(best))
			heard, heardAt, offset, pending = energy, work, r.Energy()-energy, false
		}
	}
	report := Minimize(functions, best, c)
	for _, line := range report.Lines() {
		r.Logf("%s", line)
	}
	// After a proof or a target, what other threads found meanwhile is left out, so that the result repeats.
	if pending && !r.Optimal() && !r.MeetsTarget(r.Energy()) {
		r.Offer(expand(best))
	}
	return stop, polish(r)
}

// polish descends on the problem's own variables, holding only its evidence.
func polish(r *run.Run) error {
	p := *r.Problem
	p.Fixed, p.Merged = nil, nil
	if r.Stopped() || len(p.Evidence)+len(p.Forbidden) > 0 && !reduce.InTime(r, &p) {
		return nil
	}
	free, err := reduce.Condition(&p)
	if err != nil {
		return err
	}
	if y := free.Project(p.Labeling); Descend(free.Function, y, r.Stopped) {
		r.Offer(free.Expand(y))
	}
	return nil
}
