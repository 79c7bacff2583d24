package program

import (
	"slices"

	"qpbf/format/internal/foreign"
	"qpbf/format/internal/foreign/program/discrete"
	"qpbf/format/internal/scan"
)

// rowExtras are what makes a row quadratic, an indicator or a set.
type rowExtras struct {
	pairs foreign.EntryList
	// condition is set for an indicator.
	condition *discrete.Condition
	// exclusive is set for an SOS1, whose members are the row's entries.
	exclusive bool
}

func (r *row) extras() *rowExtras {
	if r.more == nil {
		r.more = &rowExtras{}
	}
	return r.more
}

// addRowTerm adds w times two variables, of which v or both may be none, to a row.
func (m *program) addRowTerm(row, u, v int, w scan.Long) {
	if v == none {
		m.addLongEntry(row, u, w)
		return
	}
	for piece := range w.Pieces {
		m.rows[row].extras().pairs.Add(u, v, piece)
		m.nonzeros++
	}
	m.s.ClaimRows(len(m.rows), m.nonzeros)
}

// termsBesideEntries yields those of the objective, and the pairs in rows.
func (m *program) termsBesideEntries(yield func(foreign.ListedEntry) bool) {
	lists := []foreign.EntryList{m.objective}
	for _, r := range m.rows {
		if r.more != nil {
			lists = append(lists, r.more.pairs)
		}
	}
	for _, list := range lists {
		if slices.ContainsFunc(list, func(t foreign.ListedEntry) bool { return !yield(t) }) {
			return
		}
	}
}

// addSet starts an SOS of the kind, which is in upper case.
func (m *program) addSet(name, kind string) int {
	k := m.addRow(name)
	if m.rows[k].extras().exclusive = true; kind != "S1" {
		m.s.Fail("%s is a set of the type %s, and only S1 can be read", m.describeRow(k), scan.Quote(kind))
	}
	return k
}

// setCondition makes the row an indicator.
func (m *program) setCondition(row, u int, value float64) {
	more := m.rows[row].extras()
	if value != 0 && value != 1 {
		m.s.Fail("the condition of %s must give a binary variable the value 0 or 1, not %v", m.describeRow(row), value)
	} else if more.condition != nil {
		m.s.Fail("%s has two conditions, and only one can be read", m.describeRow(row))
	}
	more.condition = &discrete.Condition{Column: int32(u), Value: uint8(value)}
}
