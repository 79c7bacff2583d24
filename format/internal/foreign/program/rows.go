package program

import (
	"math"
	"slices"
	"strconv"

	"qpbf/core"
	"qpbf/format/internal/emit"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// objectiveRow is what written files call the objective.
const objectiveRow = "obj"

// rowsOf lists what a file must hold of p: its constraints, its forbidden
// combinations, and any evidence that is given. Each row has a side and no
// variable twice, as solvers demand. A range becomes two rows unless holdsRange says otherwise.
func rowsOf(p *core.Problem, evidence []core.Assignment, holdsRange func(lower, upper float64) bool) (rows []core.Constraint) {
	all := slices.Clone(p.Constraints)
	for _, c := range p.Forbidden {
		all = append(all, forbiddenRow(c))
	}
	for _, a := range evidence {
		all = append(all, core.Exactly(float64(a.Value), core.Term{Variable: a.Variable, Weight: 1}))
	}
	if len(all) == 0 {
		return nil
	}
	n := p.Function.N()
	for _, c := range all {
		for _, t := range c.Terms {
			n = max(n, t.Variable+1) // The pairs of a draft follow the variables.
		}
	}
	places := make([]int32, n)
	for _, c := range all {
		c.Terms = withoutRepeats(c.Terms, places)
		switch {
		case !hasLower(c) && !hasUpper(c):
		case !isRange(c) || c.Lower < c.Upper && holdsRange(c.Lower, c.Upper):
			rows = append(rows, c)
		default:
			lower, upper := core.AtLeast(c.Lower, c.Terms...), core.AtMost(c.Upper, c.Terms...)
			if c.Name != "" {
				lower.Name, upper.Name = c.Name+"_lower", c.Name+"_upper"
			}
			rows = append(rows, lower, upper)
		}
	}
	return rows
}

func hasLower(c core.Constraint) bool { return !math.IsInf(c.Lower, 0) }

func hasUpper(c core.Constraint) bool { return !math.IsInf(c.Upper, 0) }

func isRange(c core.Constraint) bool { return hasLower(c) && hasUpper(c) && c.Lower != c.Upper }

func noRanges(_, _ float64) bool { return false }

// sideOf gives a row's relation and its side, which for a range is the lower one.
func sideOf(c core.Constraint) (relation string, side float64) {
	switch {
	case c.Lower == c.Upper:
		return "=", c.Lower
	case hasLower(c):
		return ">=", c.Lower
	}
	return "<=", c.Upper
}

// forbiddenRow lets at most one of the two assignments hold.
func forbiddenRow(c core.Combination) core.Constraint {
	row := core.AtMost(1)
	for _, a := range c {
		row.Terms = append(row.Terms, core.Term{Variable: a.Variable, Weight: foreign.Sign(a.Value == 0)})
		row.Upper -= float64(1 - a.Value)
	}
	return row
}

// withoutRepeats adds up each variable's terms and drops zeros. places has a 0 for each variable, before and after.
func withoutRepeats(terms []core.Term, places []int32) []core.Term {
	merged := make([]core.Term, 0, len(terms))
	for _, t := range terms {
		if place := places[t.Variable]; place > 0 {
			merged[place-1].Weight += t.Weight
			continue
		}
		merged = append(merged, t)
		places[t.Variable] = int32(len(merged))
	}
	for _, t := range merged {
		places[t.Variable] = 0
	}
	return slices.DeleteFunc(merged, func(t core.Term) bool { return t.Weight == 0 })
}

// rowNames gives each row a distinct name that the format can hold.
func rowNames(o foreign.Output, rows []core.Constraint, fit func(string) string) []string {
	wanted := []string{objectiveRow}
	for _, row := range rows {
		wanted = append(wanted, row.Name)
	}
	names, _ := emit.SpellOr(wanted, fit, func(k int) string { return "c" + strconv.Itoa(k-1) })
	for k, name := range names {
		if old := wanted[k]; old != "" && name != old {
			o.Warnf("cannot hold all constraint names as they are: %s became %s, for one", scan.Quote(old), scan.Quote(name))
			break
		}
	}
	return names[1:]
}

// termsOrZero gives an empty row a term of weight 0, since solvers want one. n counts the variables.
func termsOrZero(c core.Constraint, n int) []core.Term {
	if len(c.Terms) == 0 && n > 0 {
		return []core.Term{{}}
	}
	return c.Terms
}

// constantColumn names a continuous variable, fixed at 1, to carry the constant of
// a linear program, or is empty. Solvers of those refuse a bare constant, drop it,
// or disagree on its sign.
func constantColumn(f *core.Function, rows []core.Constraint, names []string) (name string) {
	if f.Constant() == 0 || f.M() > 0 || len(rows) == 0 {
		return ""
	}
	for name = "Constant"; slices.Contains(names, name); {
		name += "_"
	}
	return name
}
