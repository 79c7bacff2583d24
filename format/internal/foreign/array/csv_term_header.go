package array

import (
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
	rowNumbering = regexp.MustCompile(`^(id|index|unnamed:0)$`)
)

// A termHeader tells where a table of terms keeps what.
type termHeader struct {
	line      int
	separator byte
	headings  []string
	// numbersRows is set when a row may start with its own number, as pandas and R write it.
	numbersRows bool
	// These are positions among a row's last three cells.
	first, second, weight int
}

// BeginsTermTable reports whether the input is a CSV table of terms.
func BeginsTermTable(s *scan.Scanner) bool { return findTermHeader(s) != nil }

// findTermHeader looks ahead, and returns nil for a matrix.
func findTermHeader(s *scan.Scanner) (h *termHeader) {
	s.Preview(func() {
		for k := 0; k < scan.MostTitleLines && h == nil; k++ {
			line, ok := csvLine(s)
			if !ok || isRowOfNumbers(line) {
				return
			}
			h = parseTermHeader(line)
		}
		if h == nil {
			return
		}
		h.line = s.Line()
		if h.headsMatrix(s) {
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

func parseTermHeader(line []byte) *termHeader {
	for _, separator := range []byte(csvSeparators) {
		cells, indent := splitCells(nil, line, separator)
		if len(cells) != 3 && len(cells) != 4 {
			continue
		}
		h := termHeader{separator: separator, numbersRows: indent > 0 || len(cells) == 4}
		var words []string
		for _, cell := range cells {
			h.headings = append(h.headings, string(cell))
			words = append(words, plainHeading(string(cell)))
		}
		if len(words) == 4 && rowNumbering.MatchString(words[0]) {
			words = words[1:]
		}
		for _, order := range [][3]int{{0, 1, 2}, {1, 0, 2}, {1, 2, 0}, {2, 1, 0}} {
			h.first, h.second, h.weight = order[0], order[1], order[2]
			if len(words) == 3 && termEnds.MatchString(words[h.first]+" "+words[h.second]) && termWeight.MatchString(words[h.weight]) {
				return &h
			}
		}
	}
	return nil
}

// headsMatrix reads on, and reports whether the headings are the names of variables after all.
func (h *termHeader) headsMatrix(s *scan.Scanner) bool {
	rows, named, indexed := 0, true, true
	for ; rows <= len(h.headings); rows++ {
		line, ok := csvLine(s)
		if !ok {
			break
		}
		cells, _ := splitCells(nil, line, h.separator)
		if len(cells) < 3 || slices.ContainsFunc(cells[1:], isTextCell) {
			return false
		}
		// Rows are named after the columns, or the first heading is a corner's.
		headings := h.headings[max(len(h.headings)-len(cells)+1, 0):]
		named = named && slices.Contains(headings, string(cells[0]))
		term := cells[len(cells)-3:]
		indexed = indexed && isIndexCell(term[h.first]) && isIndexCell(term[h.second])
	}
	if named && rows > 1 && rows <= len(h.headings) {
		return true
	}
	// These letters are as likely to be three variables.
	if rows != 3 || !strings.EqualFold(strings.Join(h.headings, ""), "uvw") {
		return false
	}
	if indexed {
		s.FailAt(h.line, "this may be a matrix of the variables u, v and w, or a table of three terms: "+
			"name the rows too, or call the columns source, target and weight")
	}
	return true
}

func isIndexCell(cell []byte) bool {
	value, err := scan.Number(scan.Plain(nil, cell))
	return err == nil && foreign.IsIndex(value)
}
