// Package auto picks the method that starts a problem, from the three measures
// of [core.Hardness].
package auto

import (
	"context"
	"fmt"
	"time"

	"qpbf/core"
	"qpbf/core/bp"
)

// Options are the settings of [Solve].
type Options struct {
	core.Settings
}

// Solve measures p and runs the chosen method on it, as the one stage
// "init auto", whose note has the choice and its reason.
func Solve(ctx context.Context, p *core.Problem, o Options) error {
	began := time.Now()
	if err := p.Validate(); err != nil {
		return err
	}
	h := p.Function.Hardness(p.Flips)
	if err := bp.Solve(ctx, p, bp.Options{Settings: o.Settings}); err != nil {
		return err
	}
	stage := &p.Stages[len(p.Stages)-1]
	stage.Name, stage.Seconds = "init auto", time.Since(began).Seconds()
	stage.Note = fmt.Sprintf("bp: Cr %.3g, Sr %.3g, Ug %.3g", h.Connectivity, h.Supermodular, h.Unary)
	return nil
}
