package structure

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
)

const mendRounds = 8

// mendGroups is a local search on the groups that were found since an earlier state. Where many overlap, a clique
// can take in a stranger and so shut out some members. That shows once all are subtracted: the stranger's
// pairs have been taken out once too often, and those of the members are left.
func (r *recovery) mendGroups(before *recovery) {
	for round, last := 0, *r; round < mendRounds; round++ {
		groups := last.mended(last.Rows[len(before.Rows):])
		if groups == nil {
			return
		}
		last = *before
		last.Rows = slices.Clone(before.Rows)
		if last.takeOut(groups, nil); len(last.Rows) == len(before.Rows) {
			return
		}
		if unit := precision * groups[0].Penalty; last.length(unit) < r.length(unit) {
			*r = last
		}
	}
}

// mended moves each variable into or out of at most one group. It is nil if none moves.
func (r *recovery) mended(given []model.Row) (groups []model.Row) {
	given = slices.SortedStableFunc(slices.Values(given), func(a, b model.Row) int { return cmp.Compare(len(b.Terms), len(a.Terms)) })
	moved, votes, over := make([]bool, r.Objective.N()), make([]float64, r.Objective.N()), budget.Paced(r.stopped)
	for _, row := range given {
		voted, work := r.Objective.vote(row, votes)
		if over(work) {
			return nil
		}
		least, _ := model.Reach(row.Terms)
		size, count := float64(len(row.Terms)), row.Upper-least
		var literals []model.Literal
		// Two halves of a group would otherwise each take in the other.
		absorbed := 0
		for _, t := range row.Terms {
			if absorbed += bit(moved[t.Variable]); moved[t.Variable] || -2*t.Weight*votes[t.Variable] < size-1 {
				literals = append(literals, model.LiteralOf(int32(t.Variable), model.Negative(t.Weight)))
			} else {
				moved[t.Variable] = true
			}
			votes[t.Variable] = 0
		}
		for _, v := range voted {
			if !moved[v] && 2*absorbed < len(row.Terms) && size >= fewestExact && 2*math.Abs(votes[v]) > size+1 {
				literals, moved[v] = append(literals, model.LiteralOf(v, model.Negative(votes[v]))), true
			}
			votes[v] = 0
		}
		if len(literals) == len(row.Terms) || len(literals) > 2 {
			groups = append(groups, model.Row{Constraint: model.Counting(count, count, literals...), Penalty: row.Penalty})
		}
	}
	if !slices.Contains(moved, true) {
		return nil
	}
	return groups
}

// vote adds up at each variable the signs of its pairs with a group's literals, where they are multiples of the group's coupling.
func (q *Quadratic) vote(group model.Row, votes []float64) (voted []int32, work int) {
	multiple := repulsion{2 * group.Penalty, true}
	for _, t := range group.Terms {
		others, couplings := q.Row(int32(t.Variable))
		for k, v := range others {
			if multiple.in(math.Abs(couplings[k])) {
				voted, votes[v] = append(voted, v), votes[v]+math.Copysign(1, couplings[k]*t.Weight)
			}
		}
		work += 8 + 4*len(others)
	}
	return voted, work
}
