package prove

import (
	"context"
	"slices"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/internal/implicit"
	"qpbf/core/internal/pairwise"
	"qpbf/core/internal/run"
	"qpbf/internal/stated"
)

// Branch and bound goes on from the relaxation where the bits have at most so many pairs.
const mostListedPairs = 1 << 20

// solveImplicit searches unless that has been done, bounds by the relaxation, and then lists the pairs if they are few. That is one stage.
func solveImplicit(ctx context.Context, p *core.Problem, o Options) error {
	m, series := stated.Of(p).OnGrid(), run.NewSeries(p, o.Settings)
	// A lowering has the Gaussian kernels to the last digit, but only a small model gets one.
	listed := m.Small(mostListedPairs) || m.Sparse() && stated.Of(p).Fits()
	defer series.Join()
	if stated.Values(p) == nil || !slices.ContainsFunc(p.Stages, func(s core.Stage) bool { return s.Name == "essp" }) {
		if err := essp.Solve(ctx, p, essp.Options{Settings: series.Left(2 * shareOfTime), Effort: 1}); err != nil {
			return err
		}
	}
	share := 1.0
	if listed {
		share = shareOfTime
	}
	err := run.Implicit(ctx, p, "prove", series.Left(share), func(r *run.Run, m *stated.GridModel) (core.Stop, error) {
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
		return implicit.Bound(r, m, o.Gap/100, func() { o.report(r, 0) })
	})
	if err != nil || !listed || series.Ended() {
		return err
	}
	o.Settings = series.Left(1)
	return solveListed(ctx, p, o)
}

// solveLabels bounds by TRW-S on the tables, and then goes on with the bits if they are few. That is one stage.
func solveLabels(ctx context.Context, p *core.Problem, source *stated.Pairwise, o Options) error {
	series, listed, share := run.NewSeries(p, o.Settings), source.Listable(), 1.0
	defer series.Join()
	if listed {
		share = shareOfTime
	}
	err := pairwise.Method(ctx, p, "prove", series.Left(share), func(r *run.Run) core.Stop {
		r.TraceBounds()
		r.Note = "the bound of TRW-S"
		return pairwise.Prove(r, source, o.Gap/100, func() { o.report(r, 0) })
	})
	if err != nil || !listed || series.Ended() {
		return err
	}
	o.Settings = series.Left(1)
	return solveListed(ctx, p, o)
}
