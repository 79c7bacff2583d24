package model

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
)

// A Row is a constraint as the search sees it: no variable stands twice.
// [Integer] gives a constraint's exact form, which is for claims.
type Row struct {
	core.Constraint
	// Tolerance is by how much the sum may pass a side.
	Tolerance float64
	// Penalty multiplies the square of the excess. It is +Inf for a stated row.
	Penalty float64
}

// RowOf is a stated row, with its variables in order.
func RowOf(c core.Constraint) Row {
	r, terms := Row{c, c.Tolerance(), math.Inf(1)}, slices.Clone(c.Terms)
	if byVariable := func(a, b core.Term) int { return cmp.Compare(a.Variable, b.Variable) }; !slices.IsSortedFunc(terms, byVariable) {
		slices.SortStableFunc(terms, byVariable)
	}
	r.Terms = terms[:0]
	for _, t := range terms {
		if last := len(r.Terms) - 1; last >= 0 && r.Terms[last].Variable == t.Variable {
			r.Terms[last].Weight += t.Weight
		} else {
			r.Terms = append(r.Terms, t)
		}
	}
	r.Terms = slices.DeleteFunc(r.Terms, func(t core.Term) bool { return t.Weight == 0 })
	return r
}

// Counting is the constraint that from lower to upper of the literals are 1.
func Counting(lower, upper float64, literals ...Literal) core.Constraint {
	c := core.Constraint{Lower: lower, Upper: upper}
	for _, l := range literals {
		c.Terms = append(c.Terms, core.Term{Variable: int(l.Variable()), Weight: l.Sign()})
		c.Lower, c.Upper = c.Lower-float64(l.Opposite()), c.Upper-float64(l.Opposite())
	}
	return c
}

// Forbidding is the constraint that only the combination breaks.
func Forbidding(c core.Combination) core.Constraint {
	return Counting(math.Inf(-1), 1, Holding(c[0]), Holding(c[1]))
}

// ForbiddingAll has a constraint for each combination. One that is followed by its opposite, as
// in what [Forbidden] makes of an equation, gives that equation back, which a move can keep.
func ForbiddingAll(combinations []core.Combination) (rows []core.Constraint) {
	for k, c := range combinations {
		a, b := Holding(c[0]), Holding(c[1])
		if k > 0 && a == Holding(combinations[k-1][0]).Not() && b == Holding(combinations[k-1][1]).Not() {
			rows[len(rows)-1] = Counting(1, 1, a, b)
		} else {
			rows = append(rows, Forbidding(c))
		}
	}
	return rows
}

// Reach is the least and the most that the terms can add up to.
func Reach(terms []core.Term) (least, most float64) {
	for _, t := range terms {
		least, most = least+min(0, t.Weight), most+max(0, t.Weight)
	}
	return least, most
}

// Sum is the row's value at x. It may round.
func (r *Row) Sum(x core.Labeling) (sum float64) {
	for _, t := range r.Terms {
		sum += float64(t.Weight * float64(x[t.Variable]))
	}
	return sum
}

// Allows reports whether the row holds at a sum.
func (r *Row) Allows(sum float64) bool {
	return sum >= r.Lower-r.Tolerance && sum <= r.Upper+r.Tolerance
}

// Counts reports whether all weights are of one size, so that the row counts literals.
func (r *Row) Counts() bool {
	return len(r.Terms) > 0 && !slices.ContainsFunc(r.Terms, func(t core.Term) bool { return math.Abs(t.Weight) != math.Abs(r.Terms[0].Weight) })
}

// Redundant reports whether every labeling meets c, by trying the two with the least and the greatest sum.
func Redundant(c core.Constraint) bool {
	// Most rows can be broken by far more than any rounding or tolerance.
	least, most := Reach(c.Terms)
	if max(c.Lower-least, most-c.Upper) > 0.25+0x1p-20*(most-least) {
		return false
	}
	c.Terms = slices.Clone(c.Terms)
	for k, t := range c.Terms {
		c.Terms[k].Variable = int(Negative(t.Weight))
	}
	return c.Excess(core.Labeling{0, 1}) == 0 && c.Excess(core.Labeling{1, 0}) == 0
}

// Forbidden has the combinations that break a constraint of one or two terms.
func Forbidden(c core.Constraint) (forbidden []core.Combination) {
	u, v := c.Terms[0].Variable, c.Terms[len(c.Terms)-1].Variable
	c.Terms = slices.Clone(c.Terms)
	for k := range c.Terms {
		c.Terms[k].Variable = k
	}
	for _, x := range []core.Labeling{{0, 0}, {0, 1}, {1, 0}, {1, 1}} {
		if (u != v || x[0] == x[1]) && c.Excess(x) != 0 {
			forbidden = append(forbidden, core.Combination{{Variable: u, Value: x[0]}, {Variable: v, Value: x[1]}})
		}
	}
	return forbidden
}

// Mentioned marks the variables, of n, that stand in some row, and counts them. It is nil without rows.
func Mentioned(n int, rows []core.Constraint) (marks []bool, count int) {
	if len(rows) > 0 {
		marks = make([]bool, n)
	}
	for _, c := range rows {
		for _, t := range c.Terms {
			count, marks[t.Variable] = count+int(Bit(!marks[t.Variable])), true
		}
	}
	return marks, count
}

// Nonzeros counts the terms of some rows.
func Nonzeros(rows []core.Constraint) (count int64) {
	for _, c := range rows {
		count += int64(len(c.Terms))
	}
	return count
}
