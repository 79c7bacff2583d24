// Package forest minimises a function whose graph has no cycle, where one round of message passing is exact.
package forest

import (
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search/descent"
)

// Is reports whether g has no cycle. It is false if it was stopped.
func Is(g *view.Graph, stopped func() bool) bool {
	return g.M() == 0 || g.M() < g.N() && g.Components(stopped).Count() == g.N()-g.M()
}

// Solve reports whether the free variables form a forest, and if so offers their minimum,
// which eliminating the leaves finds in time linear in n. That is a proof unless something
// was rounded, in which case the bound allows for it. A stopped run solves only a function without pairs.
func Solve(r *run.Run, free *reduce.Reduction) bool {
	if free.Graph.M() == 0 && free.Slack == 0 {
		r.OfferMinimum(free.Expand(descent.Greedy(free.Graph, budget.Never)))
		return true
	}
	if !Is(free.Graph, r.Stopped) {
		return false
	}
	split, err := free.Split(r.Budget, r.Stopped)
	switch {
	case err != nil || len(split.Parts) > 0:
		return false
	case split.Exact():
		r.OfferMinimum(split.Expand(nil))
	default:
		r.Offer(split.Expand(nil))
		r.RaiseBound(split.Bound(nil))
	}
	return true
}
