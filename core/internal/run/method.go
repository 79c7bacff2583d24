package run

import (
	"context"

	"qpbf/core"
)

// Method validates p, calls search, and appends the stage to p. The reason that
// search gives is recorded unless the run was stopped. [budget.ErrSpent] is no failure.
func Method(ctx context.Context, p *core.Problem, name string, s core.Settings, search func(*Run) (core.Stop, error)) error {
	if err := p.Lower(); err != nil {
		return err
	}
	return (&Run{Problem: p, Settings: s}).perform(ctx, name, search)
}
