package array

import (
	"strings"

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
	s.Comment = list.HearComment
	var cells [][]byte
	var margin, numbered, numbering int // The cells before the table, those before its headings, and the next row's number.
	for line, ok := csvLine(s); ok; line, ok = csvLine(s) {
		var indent int
		if cells, indent = splitCells(cells[:0], line, h.separator); len(list.Entries) == 0 {
			margin, numbered = indent, h.numberedCells(indent, len(cells))
			h.settleWeight(s, cells[min(numbered, len(cells)):])
		}
		if indent != margin || len(cells) <= numbered+max(h.first, h.second, h.weight) || len(cells) > numbered+len(h.headings) {
			s.Fail("expected a cell under each heading in line %d, found %s", h.line, scan.Quote(line))
			break
		}
		if numbered > 0 && !h.corner {
			number := foreign.TermEnd{Name: string(cells[0])}.Index()
			if number != numbering && (numbering > 0 || number != 1) {
				s.Fail("there are two headings in line %d and three cells here, of which the first does not number the rows: add the heading weight, or index", h.line)
			}
			numbering = number + 1
		}
		term, w := cells[numbered:], 1.0
		if len(term[h.first]) == 0 || len(term[h.second]) == 0 {
			s.Fail("a variable's cell is empty")
		}
		if h.weight >= 0 {
			w = t.number(s.Line(), indent+numbered+h.weight, term[h.weight])
		}
		list.Add(list.End(s.Line(), term[h.first]), list.End(s.Line(), term[h.second]), w)
	}
	terms := s.NewTerms(0)
	p := list.Build(terms, list.HasText())
	terms.WarnOfRepeats(p.Function)
	return p
}

// numberedCells is 1 if the first row has its own number before the cells under the headings, and otherwise 0.
func (h *termHeader) numberedCells(indent, cells int) int {
	if indent < h.indent || cells > len(h.headings) && (h.corner || len(h.headings) == 2) {
		return 1
	}
	return 0
}

// settleWeight looks at the columns with unknown headings, by their cells in the first row.
func (h *termHeader) settleWeight(s *scan.Scanner, cells [][]byte) {
	var numeric []string
	last := -1
	for _, k := range h.others {
		if k < len(cells) && foreign.IsNumberCell(cells[k]) {
			numeric, last = append(numeric, h.headings[k]), k
		}
	}
	switch names := scan.Quote(strings.Join(numeric, ", ")); {
	case len(numeric) == 0:
	case h.weight >= 0:
		s.Warn("the column %s has the weights, so %s was left aside", scan.Quote(h.headings[h.weight]), names)
	case len(numeric) == 1 && last > max(h.first, h.second):
		h.weight = last
		s.Warn("the column %s was taken for the weights; if each edge has the weight 1, delete it", names)
	default:
		s.FailAt(h.line, "the edges may have the weight 1, or one from %s: call that column weight, or delete the others", names)
	}
}
