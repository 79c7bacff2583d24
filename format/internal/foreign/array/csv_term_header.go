package array

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// A CSV file may list terms, one a row. With two or three rows that has the shape
// of a matrix, so only its header can tell.

var (
	// termEnds matches the headings of a term's two variables, joined by a blank.
	termEnds = regexp.MustCompile(`^(source target|src dst|from to|tail head|idtail idhead|row col(umn)?|i j|u v|` +
		`(node|vertex|var|variable|index|qubit)[1aiu] (node|vertex|var|variable|index|qubit)[2bjv])$`)
	termWeight   = regexp.MustCompile(`^([wqjv]|[wqj]ij|weights?|val(ues?)?|data|coeff?(icient)?|bias|cost|coupling)$`)
	wordBreaks   = strings.NewReplacer("_", "", " ", "")
	rowNumbering = regexp.MustCompile(`^(id|index|unnamed:0(\.\d+)?|key)$`)
)

const mostHeadings = 64

// A termHeader tells where a table of terms keeps what.
type termHeader struct {
	line      int
	separator byte
	headings  []string
	// corner is set when a row may start with its own number under no heading, as pandas writes it.
	corner bool
	indent int
	// These are positions among the headings. Edges may have no weight, whose position is then negative.
	first, second, weight int
	// others are the positions of the columns that a term has no use for.
	others []int
}

// NamesEnds reports whether two headings are known to stand for the variables of a term.
func NamesEnds(first, second string) bool {
	return termEnds.MatchString(plainHeading(first) + " " + plainHeading(second))
}

// NamesWeight reports whether a heading is known to stand for its weight.
func NamesWeight(heading string) bool { return termWeight.MatchString(plainHeading(heading)) }

// BeginsTermTable reports whether the input is a CSV table of terms.
func BeginsTermTable(s *scan.Scanner) bool { return findTermHeader(s, s.Meaning == scan.Edges) != nil }

// BeginsBareEdges reports whether the input is a table that is headed as a graph is, without a weight.
func BeginsBareEdges(s *scan.Scanner) bool {
	h := findTermHeader(s, true)
	return h != nil && h.weight < 0 && !IsUsualName(h.headings[h.first])
}

// IsUsualName reports whether a heading, such as u or node1, could as well be a variable.
func IsUsualName(heading string) bool {
	return len(heading) == 1 || strings.TrimRight(heading, "0123456789") != heading
}

// findTermHeader looks ahead, and returns nil for a matrix. Edges need no weight.
func findTermHeader(s *scan.Scanner, edges bool) (h *termHeader) {
	s.Preview(func() {
		var above []byte
		for k := 0; k < scan.MostTitleLines && h == nil; k++ {
			line, ok := csvLine(s)
			if !ok || isRowOfNumbers(line) {
				return
			}
			if h = parseTermHeader(line, edges); h == nil {
				above = slices.Clone(line)
			}
		}
		if h == nil {
			return
		}
		h.line = s.Line()
		// Without a weight's heading the line may be an edge, as may one like it above.
		if cells, _ := splitCells(nil, above, h.separator); h.weight < 0 && len(cells) >= len(h.headings) || !h.headsTerms(s) {
			h = nil
		}
	})
	return h
}

func isRowOfNumbers(line []byte) bool {
	return slices.ContainsFunc([]byte(csvSeparators), func(separator byte) bool {
		cells, _ := splitCells(nil, line, separator)
		return len(cells) > 1 && !slices.ContainsFunc(cells, isTextCell)
	})
}

func plainHeading(cell string) string {
	return wordBreaks.Replace(strings.ToLower(string(scan.Plain(nil, []byte(cell)))))
}

func parseTermHeader(line []byte, edges bool) *termHeader {
	for _, separator := range []byte(csvSeparators) {
		cells, indent := splitCells(nil, line, separator)
		if len(cells) > mostHeadings || slices.ContainsFunc(cells, func(cell []byte) bool { return foreign.IsNumberCell(cell) || bytes.HasPrefix(cell, []byte("{")) }) {
			continue
		}
		h := termHeader{separator: separator, indent: indent, corner: indent > 0 || separator == ' ' && line[0] == ' '}
		for _, cell := range cells {
			h.headings = append(h.headings, string(cell))
		}
		if h.findEnds() && (h.findWeight() || edges && !slices.Contains(h.headings, "") && !bytes.Contains(line, []byte("#"))) {
			return &h
		}
	}
	return nil
}

// findEnds prefers headings that are words, since a letter may as well head a weight.
func (h *termHeader) findEnds() (found bool) {
	for k, first := range h.headings {
		for l, second := range h.headings {
			if NamesEnds(first, second) && (!found || h.hasLetters() && len(first) > 1) {
				h.first, h.second, found = k, l, true
			}
		}
	}
	return found
}

func (h *termHeader) hasLetters() bool { return len(h.headings[h.first]) == 1 }

// findWeight takes the column that is called weight, or else the only one with a heading of that kind.
func (h *termHeader) findWeight() bool {
	var likely []int
	for k, heading := range h.headings {
		if k == h.first || k == h.second || rowNumbering.MatchString(plainHeading(heading)) {
			continue
		}
		if h.others = append(h.others, k); NamesWeight(heading) {
			likely = append(likely, k)
		}
	}
	h.weight = slices.IndexFunc(h.headings, func(heading string) bool { return plainHeading(heading) == "weight" })
	if h.weight < 0 && len(likely) == 1 {
		h.weight = likely[0]
	}
	h.others = slices.DeleteFunc(h.others, func(k int) bool { return k == h.weight })
	return h.weight >= 0
}

// headsTerms reads on, and reports false if the headings are the names of variables after all.
func (h *termHeader) headsTerms(s *scan.Scanner) bool {
	var rows [][]string
	for len(rows) <= len(h.headings) {
		line, ok := csvLine(s)
		if !ok {
			break
		}
		cells, _ := splitCells(nil, line, h.separator)
		row := make([]string, min(len(cells), mostHeadings+2))
		for k := range row {
			row[k] = string(cells[k])
		}
		rows = append(rows, row)
	}
	if h.weight < 0 && !h.headsEdges(rows) {
		return false
	}
	return len(rows) < 2 || len(rows) > len(h.headings) || !h.headsMatrix(s, rows)
}

// headsEdges leaves to the reader of plain lists a first line that may be an edge, such as "u v".
func (h *termHeader) headsEdges(rows [][]string) bool {
	if len(h.headings) > 2 || h.indent > 0 && !IsUsualName(h.headings[h.first]) {
		return len(rows) == 0 || len(rows[0]) > max(h.first, h.second)
	}
	return len(rows) > 0 && len(rows[0]) == 3 && !strings.HasPrefix(rows[0][2], "{") && isIndexCell([]byte(rows[0][0])) && (h.corner || !h.hasLetters())
}

func (h *termHeader) headsMatrix(s *scan.Scanner, rows [][]string) bool {
	named, indexed := true, true
	for _, cells := range rows {
		if len(cells) < len(h.headings) || slices.ContainsFunc(cells[1:], func(cell string) bool { return isTextCell([]byte(cell)) }) {
			return false
		}
		// Rows are named after the columns, or the first heading is a corner's.
		named = named && slices.Contains(h.headings[max(len(h.headings)-len(cells)+1, 0):], cells[0])
		term := cells[len(cells)-len(h.headings):]
		indexed = indexed && isIndexCell([]byte(term[h.first])) && isIndexCell([]byte(term[h.second]))
	}
	switch square := len(rows) == len(h.headings); {
	case named:
		return true
	case h.weight < 0 && len(h.others) > 0 && square:
		return true // Or edges with an unknown weight: the reader of graphs tells them apart.
	case !h.hasLetters():
		return false
	case len(h.others) > 0:
		return square || len(rows) == len(h.headings)-1 && !indexed
	case !square || !strings.EqualFold(strings.Join(h.headings, ""), "uvw"):
		return false
	case indexed && s.Meaning != scan.Edges: // These letters are as likely to be three variables.
		s.FailAt(h.line, "this may be a matrix of the variables u, v and w, or a table of three terms: "+
			"name the rows too, or call the columns source, target and weight")
	}
	return true
}

func isIndexCell(cell []byte) bool {
	value, err := scan.Number(scan.Plain(nil, cell))
	return err == nil && foreign.IsIndex(value)
}
