package structure

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
)

// A pair of the objective counts as a conflict from this share of the penalty of a group that it touches.
const leastConflict = 0.75

// Constraints are what the author of the penalties may have meant: the rows, and the
// pairs among the groups' members that cost about as much as leaving a group empty.
func (s *Structure) Constraints() (constraints []core.Constraint) {
	chosen, penalty := make([]model.Literal, s.Objective.N()), slices.Repeat([]float64{math.Inf(1)}, s.Objective.N())
	for _, row := range s.Rows {
		c := row.Constraint
		if least, _ := model.Reach(c.Terms); row.Counts() && c.Upper <= least+1 {
			for _, t := range c.Terms {
				chosen[t.Variable], penalty[t.Variable] = model.LiteralOf(int32(t.Variable), model.Negative(t.Weight)), row.Penalty
			}
		}
		if c.Lower == c.Upper && !math.IsInf(row.Penalty, 1) {
			c.Lower, c.Upper = math.Floor(c.Lower-row.Tolerance), math.Ceil(c.Upper+row.Tolerance)
		}
		constraints = append(constraints, c)
	}
	for u, a := range chosen {
		others, couplings := s.Objective.Row(int32(u))
		for k, v := range others {
			if b := chosen[v]; int(v) > u && couplings[k]*a.Sign()*b.Sign() >= leastConflict*max(penalty[u], penalty[v]) {
				constraints = append(constraints, model.Counting(math.Inf(-1), 1, a, b))
			}
		}
	}
	return constraints
}
