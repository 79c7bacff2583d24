package program

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/foreign/program/discrete"
	"qpbf/format/internal/scan"
	"qpbf/internal/exact"
	"qpbf/internal/stated"
)

type row struct {
	name         string
	line         int
	lower, upper scan.Long
	// more is nil for a linear row that always holds.
	more *rowExtras
}

// addRow starts a row without sides.
func (m *program) addRow(name string) int {
	m.rows = append(m.rows, row{name: name, line: m.s.Line(), lower: scan.Long{Head: math.Inf(-1)}, upper: scan.Long{Head: math.Inf(1)}})
	m.s.ClaimRows(len(m.rows), m.nonzeros)
	return len(m.rows) - 1
}

// addEntry adds w times the variable u, or w alone if u is none, to a row.
func (m *program) addEntry(row, u int, w float64) {
	if m.entries.Add(u, row, w); u != none {
		m.nonzeros++
		m.s.ClaimRows(len(m.rows), m.nonzeros)
	}
}

func (m *program) addLongEntry(row, u int, w scan.Long) {
	for piece := range w.Pieces {
		m.addEntry(row, u, piece)
	}
}

// setRange lets the sum of a row go from base+from to base+to. Adding those up might round, so base joins the sum.
func (m *program) setRange(k int, base, from, to scan.Long) {
	m.addLongEntry(k, none, base.Times(-1))
	m.rows[k].lower, m.rows[k].upper = from, to
}

// settleSides leaves each row two sides that a float64 holds.
func (m *program) settleSides() {
	// A side that solvers take for infinite is meant as it stands if the weights are on its scale.
	reaches := make([]bool, len(m.rows))
	for _, e := range m.entries {
		reaches[e.V] = reaches[e.V] || e.U != none && math.Abs(e.W) >= infiniteSide/discrete.LargestBound
	}
	for k := range m.rows {
		r := &m.rows[k]
		lower, upper := withInfinities(r.lower.Nearest(), r.upper.Nearest(), infiniteSide)
		if math.IsInf(lower, 0) && !reaches[k] {
			r.lower = scan.Long{Head: lower}
		}
		if math.IsInf(upper, 0) && !reaches[k] {
			r.upper = scan.Long{Head: upper}
		}
		base := r.lower
		if base.Rest == nil {
			base = r.upper
		}
		if base.Rest == nil {
			continue
		}
		if m.setRange(k, base, less(r.lower, base), less(r.upper, base)); r.lower.Rest != nil || r.upper.Rest != nil {
			m.s.FailAt(r.line, "the two sides of %s have too many digits to be held at once: write a constraint for each", m.describeRow(k))
		}
	}
}

func less(side, amount scan.Long) scan.Long {
	if math.IsInf(side.Head, 0) {
		return side
	}
	rest := side.Value()
	return scan.LongOf(rest.Sub(rest, amount.Value()))
}

// gatherRows sorts the entries into constraints on the columns. A constant that stays has the variable none.
func (m *program) gatherRows() []core.Constraint {
	if len(m.rows) == 0 {
		return nil
	}
	m.settleSides()
	lengths := make([]int, len(m.rows))
	for _, e := range m.entries {
		lengths[e.V]++
	}
	rows, free := make([]core.Constraint, len(m.rows)), make([]core.Term, len(m.entries))
	for k, r := range m.rows {
		rows[k] = core.Constraint{Name: r.name, Lower: r.lower.Head, Upper: r.upper.Head, Terms: free[:0:lengths[k]]}
		free = free[lengths[k]:]
	}
	for _, e := range m.entries {
		if e.W != 0 {
			rows[e.V].Terms = append(rows[e.V].Terms, core.Term{Variable: int(e.U), Weight: e.W})
		}
	}
	for k := range rows {
		if moveConstants(&rows[k]); !(rows[k].Lower < math.Inf(1) && rows[k].Upper > math.Inf(-1)) {
			m.s.FailAt(m.rows[k].line, "%s asks for an infinite sum", m.describeRow(k))
		}
	}
	m.entries = nil // Building needs the room.
	return rows
}

func isConstant(t core.Term) bool { return t.Variable == none }

// moveConstants takes them off the sides if that cannot round.
func moveConstants(row *core.Constraint) {
	sum, size, integers := 0.0, 0.0, true
	for _, t := range row.Terms {
		if isConstant(t) {
			sum, size, integers = sum+t.Weight, size+math.Abs(t.Weight), integers && exact.IsInteger(t.Weight)
		}
	}
	fits := func(side float64) bool {
		return math.IsInf(side, 0) || exact.IsInteger(side) && math.Abs(side)+size < foreign.LargestExact
	}
	if size == 0 || math.IsInf(size, 0) || integers && fits(0) && fits(row.Lower) && fits(row.Upper) {
		row.Lower, row.Upper = row.Lower-sum, row.Upper-sum
		dropConstants(row)
	}
}

func dropConstants(row *core.Constraint) {
	if row.Terms = slices.Clip(slices.DeleteFunc(row.Terms, isConstant)); len(row.Terms) == 0 {
		row.Terms = nil
	}
}

// takeConstants hands those that are left to the model, which is asked for only if there are some.
func takeConstants(rows []core.Constraint, model func() *stated.Model) {
	for k := range rows {
		for _, t := range rows[k].Terms {
			if isConstant(t) {
				model().RowConstants.Add(k, t.Weight)
			}
		}
		dropConstants(&rows[k])
	}
}
