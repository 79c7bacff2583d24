package program

import (
	"bytes"
	"slices"

	"qpbf/format/internal/scan"
)

// readRowPairs reads entries of x'Qx, which unlike the objective's are not halved.
func (m *mps) readRowPairs() {
	if m.current == mpsObjective {
		m.s.Fail("QCMATRIX must have the name of its row after it")
	}
	name, values := m.pairs(m.s, m.columnNumbers, false)
	u := m.column(name)
	for _, value := range values {
		if v, w := m.column(value.key), m.s.ParseLong("the coefficient", value.number); m.current >= 0 && m.s.OK() {
			m.addRowTerm(m.current, int(u), int(v), w)
		}
	}
}

// readIndicator reads "IF row column value".
func (m *mps) readIndicator() {
	if len(m.words) != 4 || m.keyword(0) != "IF" {
		m.s.Fail("expected IF, a row, a binary column and 0 or 1; found %s", scan.Quote(bytes.TrimSpace(m.line)))
		return
	}
	row, u, value := m.row(m.words[1]), m.knownColumn(m.words[2]), m.s.ParseFloat("the value", m.words[3])
	if row < 0 {
		m.s.Fail("the row %s is no constraint, and cannot have a condition", scan.Quote(m.words[1]))
	} else if m.s.OK() {
		m.setCondition(int(row), int(u), value)
	}
}

func (m *mps) knownColumn(name []byte) int32 {
	if _, known := m.columnNumbers[string(name)]; !known {
		m.s.Fail("there is no column called %s", scan.Quote(name))
	}
	return m.column(name)
}

// atSet reports whether the card starts a set. A member that is called like a type has a weight after it, as has one whose set is.
func (m *mps) atSet() bool {
	if m.section != "SOS" && m.section != "SETS" || !slices.Contains([]string{"S1", "S2", "S3"}, m.keyword(0)) {
		return false
	}
	if m.current < 0 || len(m.words) == 1 || m.keyword(1) == "SOS" {
		return true
	}
	name, weight := m.member()
	_, known := m.columnNumbers[string(name)]
	return !known || !scan.IsNumber(string(weight))
}

// member reads "column weight" or "column:weight", perhaps after the set's name.
func (m *mps) member() (name, weight []byte) {
	last := len(m.words) - 1
	if at := bytes.LastIndexByte(m.words[last], ':'); at > 0 {
		return m.words[last][:at], m.words[last][at+1:]
	}
	return m.words[last-1], m.words[last]
}

// readSet reads "S1 SOS name priority", of which all but the type may be absent, or else a member.
func (m *mps) readSet() {
	switch {
	case !m.s.OK():
	case m.atSet():
		names := m.words[1:]
		if len(names) > 0 && m.keyword(1) == "SOS" {
			names = names[1:]
		}
		m.current = m.addSet(m.s.Name(bytes.Join(names[:min(1, len(names))], nil)), m.keyword(0))
	case m.current < 0 || len(m.words) > 3:
		m.s.Fail("expected a set such as \"S1 SOS name\", or after it a column and its weight; found %s", scan.Quote(bytes.TrimSpace(m.line)))
	default:
		name, weight := m.member()
		m.s.ParseFloat("the weight", weight)
		m.addEntry(m.current, int(m.knownColumn(name)), 1)
	}
}
