package prove

import (
	"context"
	"slices"
	"time"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/internal/implicit"
	"qpbf/core/internal/run"
	"qpbf/internal/stated"
)

// Branch and bound goes on from the relaxation where the bits have at most so many pairs.
const mostListedPairs = 1 << 20

// solveImplicit searches unless that has been done, bounds by the relaxation, and then lists the pairs if they are few. That is one stage.
func solveImplicit(ctx context.Context, p *core.Problem, o Options) error {
	m, earlier := stated.Of(p).OnGrid(), len(p.Stages)
	// A lowering has the Gaussian kernels to the last digit, but only a small model gets one.
	listed := m.Small(mostListedPairs) || m.Sparse() && stated.Of(p).Fits()
	left := func(share float64) core.Settings {
		s := o.Settings
		if o.Time > 0 {
			s.Time = max(1, time.Duration(share*(float64(o.Time)-secondsOf(p.Stages[earlier:])*1e9)))
		}
		return s
	}
	defer func() { p.Stages = joined(p.Stages, earlier) }()
	if stated.Values(p) == nil || !slices.ContainsFunc(p.Stages, func(s core.Stage) bool { return s.Name == "essp" }) {
		if err := essp.Solve(ctx, p, essp.Options{Settings: left(2 * shareOfTime), Effort: 1}); err != nil {
			return err
		}
	}
	share := 1.0
	if listed {
		share = shareOfTime
	}
	err := run.Implicit(ctx, p, "prove", left(share), func(r *run.Run, m *stated.GridModel) (core.Stop, error) {
		r.TraceBounds()
		if r.Problem.Infeasible {
			return core.StopInfeasible, nil
		}
		if m.Sparse() {
			return core.StopDone, nil // The cuts have done more than the relaxation could.
		}
		if len(m.Gaussians.Weights) > 0 {
			if !listed {
				r.Warn("no bound is claimed, since the Gaussian kernels are approximated")
			}
			return core.StopDone, nil
		}
		r.Note = "the bound of the continuous relaxation"
		return implicit.Bound(r, m, o.Gap/100, func() {
			if o.Report != nil {
				o.Report(progressOf(r, 0))
			}
		})
	})
	if err != nil || !listed || !slices.Contains([]core.Stop{core.StopDone, core.StopConverged, core.StopTime}, p.Stages[len(p.Stages)-1].Stop) {
		return err
	}
	o.Settings = left(1)
	return solveListed(ctx, p, o)
}

func secondsOf(stages []core.Stage) (seconds float64) {
	for _, s := range stages {
		seconds += s.Seconds
	}
	return seconds
}

// joined makes one stage of those from first on. It has the name and the outcome of the last.
func joined(stages []core.Stage, first int) []core.Stage {
	if len(stages) == first {
		return stages
	}
	whole := stages[len(stages)-1]
	whole.Seconds, whole.Trace, whole.Bounds = 0, nil, nil
	later := func(points, more []core.Point) []core.Point {
		for _, point := range more {
			points = append(points, core.Point{Seconds: whole.Seconds + point.Seconds, Energy: point.Energy})
		}
		return points
	}
	for _, s := range stages[first:] {
		whole.Trace, whole.Bounds = later(whole.Trace, s.Trace), later(whole.Bounds, s.Bounds)
		whole.Seconds += s.Seconds
	}
	return append(stages[:first], whole)
}
