// Package anneal is simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983),
// with restarts, at temperatures that it measures on the problem.
//
// A dense function runs as a matrix of narrow integers, and a sparse one as 16
// replicas at once. A forest is solved exactly; otherwise the only guarantee is
// that no single flip improves the result. A sweep is at most linear in n + m.
// Under constraints it anneals by moves that keep them, or weigh their violation.
package anneal

import (
	"context"
	"errors"

	"qpbf/core"
	"qpbf/core/internal/run"
	"qpbf/core/internal/solve"
)

// Options are the settings of [Solve].
type Options struct {
	core.Settings
	// Iterations is the number of sweeps in each run. With 0, the runs start short and grow.
	Iterations int
}

// Solve gives p the best labeling of any run, unless p's own is better. With
// Settings.Time it restarts until the time is out.
func Solve(ctx context.Context, p *core.Problem, o Options) error {
	if o.Iterations < 0 {
		return errors.New("iterations cannot be negative")
	}
	return run.Method(ctx, p, "init anneal", o.Settings, func(r *run.Run) (core.Stop, error) {
		return solve.Solve(r, solve.Options{AnnealOnly: true, Sweeps: o.Iterations})
	})
}
