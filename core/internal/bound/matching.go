package bound

import (
	"math"
	"slices"

	"qpbf/core/internal/bound/dual"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/matching"
	"qpbf/internal/exact"
)

// withMatchingDual puts the dual of graph matching before the given relaxations, if the constraints are those of a matching.
func (d *decomposition) withMatchingDual(others []relaxation) []relaxation {
	q := d.constraints.question
	if !d.exact.Lossless() {
		return others
	}
	m := matching.Of(q.Function, slices.Concat(q.Constraints, model.ForbiddingAll(q.Forbidden)), d.Stopped)
	if m == nil {
		return others
	}
	// The graph's constant is its value where all variables are 0, as the function's is.
	value := func(bound float64) exact.Wide { return d.exact.Graph.Constant.Add(d.exact.Units(bound)) }
	// One without a forecast would be tried before the dual could branch, and cycles are far weaker here.
	others = slices.DeleteFunc(slices.Clone(others), func(r relaxation) bool { return r.forecast == nil })
	return slices.Insert(others, 0, relaxation{
		knowsRows:   true,
		name:        "matching",
		start:       func() tree.Relaxation { return dual.NewRelaxation(m, d.constraints.base[1:], value) },
		applies:     func(*profile, func() bool) bool { return true },
		firstWork:   func(*profile, int64) int64 { return math.MaxInt64 },
		shareOfTime: 1,
	})
}
