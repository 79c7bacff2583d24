package prove

import (
	"context"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/internal/run"
	"qpbf/internal/stated"
)

// solveAssumed only searches, since a proof within assumed bounds would not count and may never end.
// The prover follows if the answer is so good that the bounds cannot matter. That is one stage.
func solveAssumed(ctx context.Context, p *core.Problem, o Options) error {
	series, share := run.NewSeries(p, o.Settings), 1.0
	defer series.Join()
	if stated.HasCutoff(p) {
		share = 0.5
	}
	if err := essp.Solve(ctx, p, essp.Options{Settings: series.Left(share)}); err != nil || series.Ended() || stated.Weakest(p) == stated.Assumed {
		return err
	}
	o.Settings = series.Left(1)
	return route(ctx, p, o)
}
