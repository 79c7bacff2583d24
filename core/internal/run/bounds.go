package run

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/presolve/reduce"
)

// tryBounds offers the trivial labelings that are feasible, so that a problem with one
// has an answer under any limit. Without rows every start is feasible, and it does nothing.
func (r *Run) tryBounds(free *reduce.Reduction) {
	if !r.Constrained() || r.Problem.Infeasible {
		return
	}
	for _, x := range trivialLabelings(r.Problem) {
		x = free.Nearest(r.Problem.Settle(x))
		if slices.Equal(x, r.Labeling()) {
			r.trivial = x
		} else if r.Problem.Energy(x) < r.energy {
			r.Offer(x)
			r.trivial = r.Labeling()
		}
	}
}

// trivialLabelings have each of the source's variables as near as it can be to 0, to 1, to -Inf and to +Inf. None is listed twice.
func trivialLabelings(p *core.Problem) (labelings []core.Labeling) {
	for _, goal := range []int64{0, 1, math.MinInt64, math.MaxInt64} {
		x := make(core.Labeling, p.Function.N())
		for u := 0; u < len(x) && goal > 0; u++ {
			x[u] = 1
		}
		for _, v := range p.Source.Encoding {
			setNearest(x, v, goal)
		}
		if !slices.ContainsFunc(labelings, func(y core.Labeling) bool { return slices.Equal(x, y) }) {
			labelings = append(labelings, x)
		}
	}
	return labelings
}

func setNearest(x core.Labeling, v core.Variable, goal int64) {
	value := min(max(goal, v.Lowest), v.Lowest+v.Span())
	if v.OneHot() || value > v.Lowest && value < v.Lowest+v.Span() {
		bits, _ := v.Encode(value) // An encoding that lacks the value leaves the bits as they are.
		for _, a := range bits {
			x[a.Variable] = a.Value
		}
		return
	}
	for _, bit := range v.Bits {
		x[bit.Variable] = uint8(min(1, value-v.Lowest))
	}
}

// Start is the labeling from which to look for a good feasible one. It is the problem's own, unless that is
// a trivial one: those are seldom near a good one, and say nothing of which rows bind.
func (r *Run) Start() (x core.Labeling, feasible bool) {
	if r.displaced != nil && slices.Equal(r.Labeling(), r.trivial) {
		return r.displaced, !math.IsInf(r.Problem.Energy(r.displaced), 1)
	}
	return r.Labeling(), !math.IsInf(r.energy, 1)
}
