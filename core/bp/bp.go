// Package bp is min-sum belief propagation (Weiss and Freeman, 2001), which the
// ESSP paper uses to start its search.
//
// A round visits the variables in order, moves each message halfway to its new
// value, and labels each variable given the labels before it. The best round is
// kept. On a forest the result is the minimum; with cycles nothing is
// guaranteed. A round is linear in n + m, and a pair takes 12 bytes, or 12 for
// each possible pair of a row dense enough for vector code.
package bp

import (
	"context"
	"iter"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/passing"
	"qpbf/core/internal/run"
)

// Options are the settings of [Solve].
type Options struct {
	core.Settings
	// Iterations caps the rounds. With 0 there are 50, or as many as fit in Settings.Time.
	Iterations int
}

const defaultRounds = 50

// Solve gives p the best labeling of any round, unless p's own is better.
func Solve(ctx context.Context, p *core.Problem, o Options) error {
	return run.Method(ctx, p, "init bp", o.Settings, func(r *run.Run) (core.Stop, error) {
		limit := passing.Limit(o.Iterations, defaultRounds, o.Settings)
		return passing.Search(r, limit, func(f *core.Function, stopped func(int) bool) iter.Seq[passing.Round] {
			return func(yield func(passing.Round) bool) {
				g, ok := newNetwork(f, stopped)
				if !ok {
					return
				}
				rng := r.Rand(1)
				g.breakSymmetry(rng)
				before := slices.Clone(g.belief)
				for {
					score, ok := g.round()
					if !ok || !yield(passing.Round{Labeling: g.labeling, Score: score, Bound: math.Inf(-1)}) {
						return
					}
					if slices.Equal(before, g.belief) {
						if limit < math.MaxInt {
							return
						}
						g.shake(rng) // There is time left to look for another fixed point.
					}
					copy(before, g.belief)
				}
			}
		})
	})
}
