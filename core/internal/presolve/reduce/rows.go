package reduce

import (
	"cmp"
	"slices"

	"qpbf/core"
)

// Row restates a constraint of the problem in the free variables, each of which
// then stands once and in order. The sides may round.
func (r *Reduction) Row(c core.Constraint) core.Constraint {
	row := core.Constraint{Name: c.Name, Lower: c.Lower, Upper: c.Upper}
	var terms []core.Term
	for _, t := range c.Terms {
		l := r.literals[t.Variable]
		if l.opposite == 1 {
			row.Lower, row.Upper, t.Weight = row.Lower-t.Weight, row.Upper-t.Weight, -t.Weight
		}
		if l.variable != none {
			terms = append(terms, core.Term{Variable: int(l.variable), Weight: t.Weight})
		}
	}
	slices.SortStableFunc(terms, func(a, b core.Term) int { return cmp.Compare(a.Variable, b.Variable) })
	for _, t := range terms {
		if last := len(row.Terms) - 1; last >= 0 && row.Terms[last].Variable == t.Variable {
			row.Terms[last].Weight += t.Weight
		} else {
			row.Terms = append(row.Terms, t)
		}
	}
	row.Terms = slices.DeleteFunc(row.Terms, func(t core.Term) bool { return t.Weight == 0 })
	return row
}
