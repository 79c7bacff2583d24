package structure

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
)

// A field is explained if less than explainedShare of a group's coupling is left of it.
// A group's side is lowered if leastEased of its penalty is left at every member.
const explainedShare, leastEased = 0.45, 0.75

// A remainder has what the squares of some groups leave of their variables' fields: in a local minimum, and with all their literals at 0.
type remainder struct{ inMinimum, atRest map[int]float64 }

func (r *recovery) remainderOf(groups []model.Row) remainder {
	rest := slices.Clone(r.minima()[0])
	for _, row := range groups {
		for _, t := range row.Terms {
			rest[t.Variable] = model.Negative(t.Weight)
		}
	}
	return remainder{r.Objective.fieldsWithout(groups, r.minima()[0]), r.Objective.fieldsWithout(groups, rest)}
}

func (q *Quadratic) fieldsWithout(equalities []model.Row, x core.Labeling) map[int]float64 {
	fields := map[int]float64{}
	for _, row := range equalities {
		gap := row.Sum(x) - row.Upper
		for _, t := range row.Terms {
			if _, seen := fields[t.Variable]; !seen {
				fields[t.Variable] = q.field(int32(t.Variable), x)
			}
			others := gap - float64(t.Weight*float64(x[t.Variable]))
			fields[t.Variable] -= float64(row.Penalty * t.Weight * (2*others + t.Weight))
		}
	}
	return fields
}

// explains reports whether the squares of groups that overlap account for their
// variables' fields. Those that only cover a graph of conflicts do not.
func (r *recovery) explains(groups []model.Row) (inMinimum, atRest bool) {
	left := r.remainderOf(groups)
	mostlySmall := func(fields map[int]float64) bool {
		small := 0
		for _, field := range fields {
			small += bit(math.Abs(field) < 2*explainedShare*groups[0].Penalty)
		}
		return 2*small > len(fields)
	}
	inMinimum = mostlySmall(left.inMinimum)
	r.ease(groups, left)
	return inMinimum, mostlySmall(left.atRest)
}

// ease lowers a count of 1 or 2 by a half, once or twice, where that takes a cost like
// a penalty off every member. The pairs cannot tell these apart. A side of a half allows at most
// one literal. A side of 0 is what a variable that was fixed to 1, such as a clue of a puzzle, leaves behind.
// And local minima may break a group so often that its count was taken for 2.
//
// It returns the linear terms that the lower sides explain.
func (r *recovery) ease(groups []model.Row, left remainder) (explained []product) {
	var low []*model.Row
	// Where either of two could be eased, the one that is often empty goes first, or else the smaller.
	rank := map[*model.Row]int{}
	for k := range groups {
		row, held := &groups[k], 0
		for _, x := range r.minima() {
			held += bit(row.Sum(x) == row.Upper)
		}
		if least, _ := model.Reach(row.Terms); row.Upper == least+1 || row.Upper == least+2 {
			low, rank[row] = append(low, row), len(row.Terms)*bit(2*held > sampledMinima)
		}
	}
	slices.SortStableFunc(low, func(a, b *model.Row) int { return cmp.Compare(rank[a], rank[b]) })
	two := slices.DeleteFunc(slices.Clone(low), func(row *model.Row) bool { least, _ := model.Reach(row.Terms); return row.Upper == least+1 })
	for _, row := range slices.Concat(two, two, low, low) {
		cheap := func(t core.Term) bool {
			return min(t.Weight*left.inMinimum[t.Variable], t.Weight*left.atRest[t.Variable]) < leastEased*row.Penalty
		}
		if slices.ContainsFunc(row.Terms, cheap) {
			continue
		}
		row.Lower, row.Upper = row.Lower-0.5, row.Upper-0.5
		for _, t := range row.Terms {
			left.inMinimum[t.Variable] -= float64(t.Weight * row.Penalty)
			left.atRest[t.Variable] -= float64(t.Weight * row.Penalty)
			l := model.LiteralOf(int32(t.Variable), model.Negative(t.Weight))
			explained = append(explained, product{l, l, row.Penalty})
		}
	}
	return explained
}

// easeGroups eases those that were found since an earlier state. That has to wait for the last of them, since each adds to the fields.
func (r *recovery) easeGroups(before *recovery) {
	groups := slices.Clone(r.Rows[len(before.Rows):])
	if len(groups) == 0 || r.stopped() {
		return
	}
	objective := r.Objective
	if r.takeOut(nil, before.ease(groups, before.remainderOf(groups))); r.Objective != objective {
		copy(r.Rows[len(before.Rows):], groups)
	}
}
