// Package complete has the moves that can end a search with a proof.
package complete

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/presolve/flipping"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/presolve/roof"
	"qpbf/core/internal/search"
)

// ExactCut solves and bounds a part without rows that some flipping makes submodular.
func ExactCut(t *search.Task) []search.Move {
	if t.Part.Rows != nil || flipping.Exact(t.Part.Graph, t.Stopped) == nil {
		return nil
	}
	share := 1.0
	return []search.Move{{Name: "exact cut", Share: func() float64 { return share }, Plan: func(t *search.Task) search.Job {
		share = 0
		return search.Job{Run: func() { cut(t) }}
	}}}
}

func cut(t *search.Task) {
	flow, best := budget.Until(t.Stopped), roof.Keep(t.Part.Problem(), t.Incumbent.X, t.Incumbent.Energy)
	found, err := roof.Settle(reduce.Whole(t.Part.Graph), best, flow)
	t.Spend(4 * flow.Spent())
	t.Challenge(t.Part.Score(best.Labeling()))
	if err != nil {
		return // Only the limit on the weights' total can fail, and the move is optional.
	}
	fixed, _ := found.Fixings()
	t.Bound, t.Proven = belowRounding(found.Bound), len(fixed) == t.Part.Graph.N()
}

// belowRounding turns a bound on rounded energies into one on exact values, which may lie just below it.
func belowRounding(bound float64) float64 { return math.Nextafter(bound, math.Inf(-1)) }
