// Package beliefs has the rounds of min-sum belief propagation, which package bp describes.
package beliefs

import (
	"iter"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search/outlier"
	"qpbf/core/internal/search/passing"
)

// DefaultRounds is their number without a limit of either kind.
const DefaultRounds = 50

// Propagate runs so many rounds on the free variables. With 0 there are 50, or
// as many as fit in the run's time limit.
func Propagate(r *run.Run, free *reduce.Reduction, iterations int) core.Stop {
	limit := passing.Limit(iterations, DefaultRounds, r.Settings)
	return passing.Search(r, free, limit, func(graph *view.Graph, stopped func() bool) iter.Seq[passing.Round] {
		return func(yield func(passing.Round) bool) {
			clamped, _ := outlier.Clamp(graph, stopped)
			g := newNetwork(clamped, stopped)
			if g == nil {
				return
			}
			rng := r.Rand(1)
			g.breakSymmetry(rng)
			before := slices.Clone(g.belief)
			for {
				score := g.round()
				if stopped() || !yield(passing.Round{Labeling: g.labeling, Score: score, Bound: math.Inf(-1)}) {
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
}
