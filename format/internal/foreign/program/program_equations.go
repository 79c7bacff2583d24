package program

import (
	"slices"

	"qpbf/core"
)

// equationsIn has, for each row that has a column which an equation fixes, the names of those equations. The rows must still be on the columns.
func (m *program) equationsIn(rows []core.Constraint) map[int][]string {
	names := map[int][]string{}
	note := func(row, u int) {
		if u != none && m.columns[u].equation != "" && !slices.Contains(names[row], m.columns[u].equation) {
			names[row] = append(names[row], m.columns[u].equation)
		}
	}
	for k, row := range rows {
		for _, t := range row.Terms {
			note(k, t.Variable)
		}
		if more := m.rows[k].more; more != nil {
			for _, t := range more.pairs {
				note(k, int(t.U))
				note(k, int(t.V))
			}
		}
	}
	return names
}
