package program

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"qpbf/format/internal/scan"
)

func (m *mps) readRow() {
	if !m.s.OK() {
		return
	}
	kind, name := m.keyword(0), m.words[1]
	if len(m.words) > 2 && m.words[2][0] != '$' {
		fields, fits := m.fixedFields()
		if !fits || len(fields) != 2 {
			m.s.Fail("unexpected %s after the row %s", scan.Quote(m.words[2]), scan.Quote(name))
			return
		}
		name = fields[1]
	}
	if _, twice := m.rowNumbers[string(name)]; twice {
		m.s.Fail("two rows are called %s", scan.Quote(name))
	}
	switch {
	case kind == "E" || kind == "L" || kind == "G":
		m.rowNumbers[string(name)] = int32(m.addRow(m.s.Name(name)))
		m.sides = append(m.sides, mpsSides{kind[0], scan.Long{Head: math.NaN()}, scan.Long{Head: math.NaN()}})
		if len(m.sides) < len(m.rows) {
			m.s.Fail("the row %s comes after a set, and must come before", scan.Quote(name))
		}
	case kind != "N":
		m.s.Fail("the type %s of a row is not N, E, L or G", scan.Quote(m.words[0]))
	case !m.hasObjective && (m.objectiveName == "" || m.objectiveName == string(name)):
		m.rowNumbers[string(name)], m.hasObjective = mpsObjective, true
	default:
		m.rowNumbers[string(name)] = mpsFreeRow
	}
}

func (m *mps) row(name []byte) int32 {
	k, known := m.rowNumbers[string(name)]
	if !known {
		m.s.Fail("ROWS has no row called %s", scan.Quote(name))
		return mpsFreeRow
	}
	return k
}

// column adds a name that is new, since a variable without a linear term or a row need not stand in COLUMNS.
func (m *mps) column(name []byte) int32 {
	u, known := m.columnNumbers[string(name)]
	if !m.s.OK() {
		return none
	}
	if !known {
		u = m.addColumn(m.s.Name(name))
		m.columnNumbers[string(name)], m.columns[u].integer = u, m.integers && m.section == "COLUMNS"
		m.bounded, m.lowered = append(m.bounded, false), append(m.lowered, false)
		if m.section == "BOUNDS" {
			m.strays[u] = true
		}
	} else if m.section != "BOUNDS" {
		delete(m.strays, u)
	}
	return u
}

func (m *mps) readColumn() {
	if m.readMarker() {
		return
	}
	name, values := m.pairs(m.s, m.rowNumbers, false)
	u := m.lastColumn
	if len(name) > 0 { // Fixed MPS may leave out a name that is the same as above.
		u = m.column(name)
	}
	if m.lastColumn = u; u == none {
		m.s.Fail("the column's name is missing")
	}
	for _, v := range values {
		if row, w := m.row(v.key), m.s.ParseLong("the coefficient", v.number); row == mpsObjective {
			m.addLongObjective(int(u), none, w)
		} else if row != mpsFreeRow {
			m.addLongEntry(int(row), int(u), w)
		}
	}
}

func (m *mps) readMarker() bool {
	count := len(m.words)
	if count < 2 || !bytes.EqualFold(bytes.Trim(m.words[count-2], `'"`), []byte("MARKER")) || scan.IsNumber(string(m.words[count-1])) {
		return false
	}
	kind := strings.Trim(m.keyword(count-1), `'"`)
	if m.integers = kind == "INTORG"; !m.integers && kind != "INTEND" {
		m.s.Fail("the marker %s cannot be read: only INTORG and INTEND can", scan.Quote(kind))
	}
	return true
}

// checkSet refuses a second set, which solvers merge or skip as they see fit.
func (m *mps) checkSet(name []byte) {
	first, seen := m.sets[m.section]
	switch {
	case len(name) == 0:
	case !seen:
		m.sets[m.section] = string(name)
	case first != string(name):
		m.s.Fail("%s has the sets %s and %s, and only one can be read", m.section, scan.Quote(first), scan.Quote(name))
	}
}

func (m *mps) readSides() {
	set, values := m.pairs(m.s, m.rowNumbers, true)
	m.checkSet(set)
	for _, v := range values {
		row := m.row(v.key)
		if row == mpsObjective && m.section == "RHS" {
			m.addLongObjective(none, none, m.s.ParseLong("the constant", v.number).Times(-1))
		}
		if row < 0 || !m.s.OK() {
			continue
		}
		stated := &m.sides[row].rhs
		if m.section == "RANGES" {
			stated = &m.sides[row].width
		}
		if !math.IsNaN(stated.Head) {
			m.s.Fail("%s lists the row %s twice", m.section, scan.Quote(v.key))
		}
		*stated = parseExtended(m.s, "the value", v.number)
	}
}

func (m *mps) applySides() {
	for k, stated := range m.sides {
		r, rhs, width := &m.rows[k], stated.rhs, stated.width
		if math.IsNaN(rhs.Head) {
			rhs = scan.Long{}
		}
		switch size := width.Times(math.Copysign(1, width.Head)); {
		case math.IsNaN(width.Head):
			restrict(&r.lower, &r.upper, "=<>"[strings.IndexByte("ELG", stated.kind)], rhs)
		case stated.kind == 'L' || stated.kind == 'E' && width.Head < 0:
			m.setRange(k, rhs, size.Times(-1), scan.Long{})
		default:
			m.setRange(k, rhs, scan.Long{}, size)
		}
	}
}

func (m *mps) readQuadratic() {
	name, values := m.pairs(m.s, m.columnNumbers, false)
	u := m.column(name)
	for _, value := range values {
		v, w := m.column(value.key), m.s.ParseLong("the coefficient", value.number)
		// The objective has x'Qx/2, and QUADOBJ lists only one triangle of Q.
		if u == v || m.section == "QMATRIX" {
			w = w.Times(0.5)
		}
		m.addLongObjective(int(u), int(v), w)
	}
}

func (m *mps) readBound() {
	kind := m.keyword(0)
	set, name, number := m.bound(m.s, m.columnNumbers, !slices.Contains([]string{"FR", "MI", "PL", "BV", "SC", "SI"}, kind))
	m.checkSet(set)
	u := m.column(name)
	if !m.s.OK() {
		return
	}
	c := &m.columns[u]
	switch kind {
	case "UP", "UI":
		if c.restrict('<', parseExtended(m.s, "the bound", number)); c.upper < 0 && !m.lowered[u] {
			c.lower = math.Inf(-1)
		}
	case "LO", "LI":
		c.restrict('>', parseExtended(m.s, "the bound", number))
		m.lowered[u] = true
	case "FX":
		c.restrict('=', parseExtended(m.s, "the bound", number))
	case "FR":
		c.lower, c.upper = math.Inf(-1), math.Inf(1)
	case "MI":
		c.lower = math.Inf(-1)
	case "PL":
		c.upper = math.Inf(1)
	case "BV":
		c.binary = true
	case "SC", "SI":
		m.s.Fail("the variable %s is semi-continuous, which cannot be read: state that with a binary variable", scan.Quote(name))
	default:
		m.s.Fail("the type %s of a bound is unknown", scan.Quote(m.words[0]))
	}
	m.bounded[u], c.integer = true, c.integer || kind == "LI" || kind == "UI"
}
