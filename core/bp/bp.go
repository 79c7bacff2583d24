// Package bp is min-sum belief propagation (Weiss and Freeman, 2001), which the
// ESSP paper uses to start its search.
//
// A round visits the variables in order, moves each message halfway to its new
// value, and labels each variable given the labels before it. The best round is
// kept. On a forest the result is the minimum; with cycles nothing is
// guaranteed. A round is linear in n + m, and a pair takes 12 bytes, or 12 for
// each possible pair of a row dense enough for vector code.
//
// Tables on one or two variables with more than two labels are not lowered: the messages pass between their labels.
package bp

import (
	"context"

	"qpbf/core"
	"qpbf/core/internal/pairwise"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search/beliefs"
	"qpbf/core/internal/search/passing"
	"qpbf/internal/stated"
)

// Options are the settings of [Solve].
type Options struct {
	core.Settings
	// Iterations caps the rounds. With 0 there are 50, or as many as fit in Settings.Time.
	Iterations int
}

// Solve gives p the best labeling of any round, unless p's own is better.
func Solve(ctx context.Context, p *core.Problem, o Options) error {
	if err := passing.Check(o.Iterations); err != nil {
		return err
	}
	if source := stated.PairwiseOf(p); source != nil {
		return pairwise.Method(ctx, p, "init bp", o.Settings, func(r *run.Run) core.Stop {
			return pairwise.Propagate(r, source, passing.Limit(o.Iterations, beliefs.DefaultRounds, o.Settings))
		})
	}
	return run.Unconstrained(ctx, p, "init bp", o.Settings, func(r *run.Run) (core.Stop, error) {
		free, err := r.Begin()
		if err != nil {
			return "", err
		}
		return beliefs.Propagate(r, free, o.Iterations), nil
	})
}
