package array

import (
	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// readTermTable reads rows that each add w·x[u]·x[v].
func readTermTable(s *scan.Scanner, h *termHeader) *core.Problem {
	for line, ok := csvLine(s); ok && s.Line() < h.line; line, ok = csvLine(s) {
		s.Warn("line %d: skipped the title %s", s.Line(), scan.Quote(line))
	}
	// The sheet keeps the decimal marks consistent.
	t, list := sheet{s: s, separator: h.separator}, foreign.NewNamedTerms(s)
	var cells [][]byte
	for line, ok := csvLine(s); ok; line, ok = csvLine(s) {
		var indent int
		cells, indent = splitCells(cells[:0], line, h.separator)
		if t.width == 0 {
			t.width = len(cells)
		}
		if len(cells) != t.width || t.width < len(h.headings) || t.width > 4 || t.width == 4 && !h.numbersRows {
			s.Fail("expected a cell under each heading in line %d, found %s", h.line, scan.Quote(line))
			break
		}
		skipped := t.width - 3
		term := cells[skipped:]
		if len(term[h.first]) == 0 || len(term[h.second]) == 0 {
			s.Fail("a variable's cell is empty")
		}
		u, v := list.End(s.Line(), term[h.first]), list.End(s.Line(), term[h.second])
		list.Add(u, v, t.number(s.Line(), indent+skipped+h.weight, term[h.weight]))
	}
	terms := s.NewTerms(0)
	p := list.Build(terms, list.HasText())
	terms.WarnOfRepeats(p.Function)
	return p
}
