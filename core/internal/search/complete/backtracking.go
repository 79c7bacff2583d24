package complete

import (
	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/presolve/propagate"
	"qpbf/core/internal/search"
)

const (
	backtrackingShare = 0.25
	// A try has leastBacktracking, and one part in backtrackingParts of the work done.
	leastBacktracking, backtrackingParts = 1e6, 8
)

// Backtracking looks for a feasible labeling near the incumbent, while that
// breaks a row. It may instead prove that there is none. Each try is longer.
func Backtracking(s *search.State) []search.Move {
	if s.Rows == nil {
		return nil
	}
	share := func() float64 {
		if s.Incumbent.Broken == 0 || s.Infeasible {
			return 0
		}
		return backtrackingShare
	}
	return []search.Move{{Name: "backtracking", Share: share, Plan: search.Stateless(backtrack)}}
}

func backtrack(t *search.Task) {
	b := budget.Until(t.Stopped).Allowing(leastBacktracking + t.WorkDone/backtrackingParts)
	var x core.Labeling
	x, t.Infeasible = propagate.Search(t.Part.Problem(), t.Incumbent.X, b)
	t.Spend(b.Spent())
	t.Propose(x)
}
