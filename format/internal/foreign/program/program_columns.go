package program

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/scan"
)

// largestBound keeps an integer's values, and the distance between them, exact.
const largestBound = 1e15

// A column is a variable as the file states it.
type column struct {
	name         string
	line         int
	lower, upper float64
	binary       bool
	integer      bool
	// variable is set last, and is none for a constant.
	variable int
}

func (c *column) continuous() bool { return !c.binary && !c.integer }

func (c *column) fixed() bool { return c.lower == c.upper && !math.IsInf(c.lower, 0) }

// isBit reports whether a settled column is one variable of the function, perhaps with evidence.
func (c *column) isBit() bool { return !c.continuous() && c.lower >= 0 && c.upper <= 1 }

// settleColumns leaves each column fixed or between integer bounds, or fails. It
// returns the rows without those that only fixed a continuous column.
func (m *program) settleColumns(rows []core.Constraint) []core.Constraint {
	for u := range m.columns {
		c := &m.columns[u]
		if !c.fixed() {
			c.lower, c.upper = withInfinities(c.lower, c.upper, infiniteBound)
		}
	}
	var kept []core.Constraint
	for _, row := range rows {
		if c, value := m.fixedBy(row); c != nil {
			c.lower, c.upper = value, value
		} else {
			kept = append(kept, row)
		}
	}
	for u := range m.columns {
		m.roundBounds(&m.columns[u])
	}
	if m.s.OK() && slices.ContainsFunc(m.columns, column.unbounded) {
		implyBounds(m.columns, kept)
	}
	for _, c := range m.columns {
		m.checkBounded(c)
	}
	return kept
}

// fixedBy returns the continuous column that the row alone fixes, as Pyomo's
// ONE_VAR_CONSTANT is fixed, or nil.
func (m *program) fixedBy(row core.Constraint) (_ *column, value float64) {
	if len(row.Terms) != 1 || row.Lower != row.Upper {
		return nil, 0
	}
	c, value := &m.columns[row.Terms[0].Variable], row.Lower/row.Terms[0].Weight
	if !c.continuous() || c.fixed() && c.lower != value {
		return nil, 0
	}
	if value < c.lower || value > c.upper {
		m.s.FailAt(c.line, "a constraint fixes %s at %v, which its bounds do not allow", scan.Quote(c.name), value)
	}
	return c, value
}

func (m *program) roundBounds(c *column) {
	if c.continuous() {
		if !c.fixed() {
			m.s.FailAt(c.line, "the variable %s is not binary or integer, and continuous variables cannot be read", scan.Quote(c.name))
		}
		return
	}
	c.lower, c.upper = math.Ceil(c.lower), math.Floor(c.upper)
	if c.binary {
		c.lower, c.upper = max(c.lower, 0), min(c.upper, 1)
	}
	switch {
	case c.lower > c.upper && c.binary:
		m.s.FailAt(c.line, "the bounds of %s allow neither 0 nor 1", scan.Quote(c.name))
	case c.lower > c.upper || math.IsInf(c.lower, 1) || math.IsInf(c.upper, -1):
		m.s.FailAt(c.line, "the bounds of %s allow no whole number", scan.Quote(c.name))
	}
}

func (c column) unbounded() bool { return math.IsInf(c.lower, 0) || math.IsInf(c.upper, 0) }

func (m *program) checkBounded(c column) {
	switch {
	case c.unbounded():
		missing := "upper"
		if math.IsInf(c.lower, 0) {
			missing = "lower"
		}
		m.s.FailAt(c.line, "the integer variable %s is unbounded: it has no %s bound, and no constraint implies one", scan.Quote(c.name), missing)
	case !c.fixed() && max(-c.lower, c.upper) > largestBound:
		m.s.FailAt(c.line, "the integer variable %s needs bounds between -%g and %[2]g", scan.Quote(c.name), float64(largestBound))
	}
}
