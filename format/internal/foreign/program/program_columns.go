package program

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
	"qpbf/internal/exact"
	"qpbf/internal/stated"
)

// A bound past largestBound may stand for none, as dimod's 2^53 - 1 does, so the rows are asked for a better one.
const largestBound = 1e15

// A column is a variable as the file states it.
type column struct {
	name         string
	line         int
	lower, upper float64
	// long is the last bound that a float64 could not hold.
	long    scan.Long
	binary  bool
	integer bool
	// origins are those of the lower and the upper bound.
	origins [2]stated.Origin
	// variable is set last, and is none for a constant.
	variable int
}

// restrict sets the bounds that a relation to the value gives.
func (c *column) restrict(relation byte, value scan.Long) {
	if restrict(&c.lower, &c.upper, relation, value.Nearest()); value.Rest != nil {
		c.long = value
	}
}

// value is that of a fixed column.
func (c *column) value() scan.Long {
	if c.long.Rest != nil && c.long.Nearest() == c.lower {
		return c.long
	}
	return scan.Long{Head: c.lower}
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
	if m.s.OK() && slices.ContainsFunc(m.columns, column.loose) {
		tighten(m.columns, kept)
	}
	for _, c := range m.columns {
		m.checkBounded(c)
	}
	return kept
}

// fixedBy returns the continuous column that the row alone fixes, as Pyomo's
// ONE_VAR_CONSTANT is fixed, or nil.
func (m *program) fixedBy(row core.Constraint) (_ *column, value float64) {
	if len(row.Terms) != 1 || row.Lower != row.Upper || math.IsInf(row.Lower, 0) || isConstant(row.Terms[0]) {
		return nil, 0
	}
	c, quotient := &m.columns[row.Terms[0].Variable], exact.Value(row.Lower)
	value, _ = quotient.Quo(quotient, exact.Value(row.Terms[0].Weight)).Float64()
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
	c.lower, c.upper = 0-highestUpTo(-c.lower), highestUpTo(c.upper)
	if c.binary {
		c.lower, c.upper = max(c.lower, 0), min(c.upper, 1)
	}
	switch {
	case c.lower > c.upper && c.binary:
		m.s.FailAt(c.line, "the bounds of %s allow neither 0 nor 1", scan.Quote(c.name))
	case c.lower > c.upper || math.IsInf(c.lower, 1) || math.IsInf(c.upper, -1):
		m.s.FailAt(c.line, "the bounds of %s allow no integer", scan.Quote(c.name))
	}
}

// highestUpTo is the greatest integer that keeps to a bound, as it would to the side of a row.
func highestUpTo(bound float64) float64 {
	if above := math.Ceil(bound); above-bound <= exact.BoundTolerance(bound) {
		return above
	}
	return math.Floor(bound)
}

func (c column) loose() bool { return !c.fixed() && max(-c.lower, c.upper) > largestBound }

// tighten replaces each loose bound by one that the rows imply, where there is a better one.
func tighten(columns []column, rows []core.Constraint) {
	open := slices.Clone(columns)
	for u := range open {
		if c := &open[u]; c.loose() {
			c.lower, c.upper = withInfinities(c.lower, c.upper, math.Nextafter(largestBound, math.Inf(1)))
		}
	}
	implyBounds(open, rows)
	for u, implied := range open {
		if c := &columns[u]; implied.lower < c.upper && implied.upper > c.lower {
			if implied.lower > c.lower {
				c.lower, c.origins[0] = implied.lower, stated.Implied
			}
			if implied.upper < c.upper {
				c.upper, c.origins[1] = implied.upper, stated.Implied
			}
		}
	}
}

func (m *program) checkBounded(c column) {
	switch {
	case math.IsInf(c.lower, 0) || math.IsInf(c.upper, 0):
		missing := "upper"
		if math.IsInf(c.lower, 0) {
			missing = "lower"
		}
		m.s.FailAt(c.line, "the integer variable %s is unbounded: it has no %s bound, and no constraint implies one", scan.Quote(c.name), missing)
	case !c.continuous() && max(-c.lower, c.upper, c.upper-c.lower) >= foreign.LargestExact:
		m.s.FailAt(c.line, "the integer variable %s needs bounds whose sizes, and whose distance, are below 2^53", scan.Quote(c.name))
	}
}
