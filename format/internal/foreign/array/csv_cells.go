package array

import (
	"bytes"
	"slices"
	"strings"

	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

const (
	// csvSeparators is in order of preference; a blank stands for any run of them.
	csvSeparators = ";\t,| "
	mostColumns   = 1 << 18
)

// CSVSeparator is the separator that cuts most of the first lines into rows of
// numbers, or 0.
func CSVSeparator(s *scan.Scanner) byte {
	var votes [len(csvSeparators)]int
	s.Preview(func() {
		const enoughRows = 3
		for k := 0; k < scan.MostTitleLines+enoughRows && slices.Max(votes[:]) < enoughRows; k++ {
			line, ok := csvLine(s)
			if !ok {
				return
			}
			for c, separator := range []byte(csvSeparators) {
				if cells, _ := splitCells(nil, line, separator); len(cells) > 1 && !slices.ContainsFunc(cells[1:], isTextCell) {
					votes[c]++
				}
			}
		}
	})
	if most := slices.Max(votes[:]); most > 0 {
		return csvSeparators[slices.Index(votes[:], most)]
	}
	return 0
}

// csvLine returns the next line that has content and is no comment.
func csvLine(s *scan.Scanner) ([]byte, bool) {
	for {
		line, ok := s.RawLine()
		if !ok {
			return nil, false
		}
		line = bytes.TrimPrefix(line, []byte("\ufeff"))
		content := bytes.Trim(line, csvSeparators+"\"\x1a\u00a0")
		if bytes.HasPrefix(bytes.TrimLeft(line, ` "`), []byte("#")) {
			if s.Comment == nil || !s.Comment(line) {
				s.SkipComment(line)
			}
		} else if len(content) > 0 && !bytes.EqualFold(content, []byte("sep=")) {
			return joinQuoted(s, line), true
		}
	}
}

// joinQuoted adds the next lines while a quoted cell is open.
func joinQuoted(s *scan.Scanner, line []byte) []byte {
	const mostBreaks = 8
	for k := 0; k < mostBreaks && bytes.Count(line, []byte(`"`))%2 == 1; k++ {
		if at := bytes.LastIndexByte(line, '"'); at > 0 && strings.IndexByte(csvSeparators, line[at-1]) < 0 {
			break // It is a mark of inches, say.
		}
		line = append(slices.Clip(line), '\n') // A copy, since the scanner reuses its buffer.
		next, _ := s.RawLine()
		line = append(line, next...)
	}
	return line
}

// splitCells appends the cells of line to cells, trimmed and unquoted, without
// the empty ones at either end. indent counts those at the start.
func splitCells(cells [][]byte, line []byte, separator byte) (_ [][]byte, indent int) {
	for more := true; more && len(cells) <= mostColumns; {
		var cell []byte
		cell, line, more = cutCell(line, separator)
		if len(cell) > 0 || len(cells) > 0 {
			cells = append(cells, cell)
		} else {
			indent++
		}
	}
	for len(cells) > 0 && len(cells) <= mostColumns && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells, indent
}

func cutCell(line []byte, separator byte) (cell, rest []byte, more bool) {
	for len(line) > 0 && line[0] == ' ' {
		line = line[1:]
	}
	quoted := false
	end := 0
	for ; end < len(line) && (quoted || line[end] != separator); end++ {
		quoted = quoted != (line[end] == '"' && line[0] == '"')
	}
	cell = bytes.TrimSpace(line[:end])
	if len(cell) > 1 && cell[0] == '"' && cell[len(cell)-1] == '"' {
		cell = bytes.TrimSpace(bytes.ReplaceAll(cell[1:len(cell)-1], []byte(`""`), []byte(`"`)))
	}
	return cell, line[min(end+1, len(line)):], end < len(line)
}

// isDataRow reports whether at least half of the cells after the first, which
// may be a name, are numbers. A row with a bad cell must not pass for a header.
func isDataRow(cells [][]byte) bool {
	if len(cells) > 1 {
		cells = cells[1:]
	}
	lead := 0
	for _, cell := range cells {
		if foreign.IsNumberCell(cell) {
			lead++
		} else if len(cell) > 0 {
			lead--
		}
	}
	return len(cells) > 0 && lead >= 0
}

func isTextCell(cell []byte) bool { return len(cell) > 0 && !foreign.IsNumberCell(cell) }
