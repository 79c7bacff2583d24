package qubo

import (
	"bytes"
	"slices"
	"strings"

	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// separators is in order of preference; a blank stands for any run of blanks and tabs.
const separators = "\t;|, "

// These bound the memory and the time that one line takes.
const (
	mostCells   = 1 << 10
	longestName = 1 << 10
)

// A row is a line of a list, in cells that are trimmed and unquoted.
type row struct {
	line int
	// indent counts the empty cells that were dropped at the start.
	indent  int
	cells   [][]byte
	comment []byte
}

// split fills r. A tuple such as (0, 1) is one cell, and so is the dict that may end an edge.
func (r *row) split(text []byte, separator byte) {
	r.indent, r.cells, r.comment = 0, r.cells[:0], nil
	if separator == ' ' {
		text = bytes.TrimRight(text, ",; \t")
	}
	for len(text) > 0 && len(r.cells) < mostCells {
		switch cell := r.cut(&text, separator); {
		case len(cell) > 0 || len(r.cells) > 0 && separator != ' ':
			r.cells = append(r.cells, cell)
		case separator != ' ':
			r.indent++
		}
	}
	for len(r.cells) > 0 && len(r.cells[len(r.cells)-1]) == 0 {
		r.cells = r.cells[:len(r.cells)-1]
	}
}

// cut takes the next cell off the line.
func (r *row) cut(line *[]byte, separator byte) []byte {
	text := *line
	for len(text) > 0 && text[0] <= ' ' && (text[0] != separator || separator == ' ') {
		text = text[1:]
	}
	*line = nil
	if len(r.cells) >= 2 && isDict(text) {
		return text
	}
	end := 0
	for ; end < len(text); end++ {
		if c := text[end]; c == '(' || c == '"' && (end == 0 || text[end-1] <= ' ') {
			end += max(enclosed(text[end:min(end+longestName, len(text))])-1, 0)
		} else if c == separator || separator == ' ' && c <= ' ' {
			*line = text[end+1:]
			break
		} else if c == '#' && startsComment(text[:end], text[end+1:], separator) {
			r.comment = text[end+1:]
			break
		}
	}
	cell := bytes.TrimFunc(text[:end], func(c rune) bool { return c <= ' ' })
	if len(cell) > 1 && cell[0] == '"' && cell[len(cell)-1] == '"' {
		cell = bytes.TrimSpace(bytes.ReplaceAll(cell[1:len(cell)-1], []byte(`""`), []byte(`"`)))
	}
	return cell
}

// enclosed is the length of the quoted text or the tuple that starts text, or 0 if it is not closed.
func enclosed(text []byte) int {
	for k, depth := 1, 1; k < len(text); k++ {
		switch c := text[k]; {
		case text[0] == '"' && bytes.HasPrefix(text[k:], []byte(`""`)):
			k++
		case text[0] == '"' && c == '"', text[0] == '(' && c == ')':
			if depth--; depth == 0 {
				return k + 1
			}
		case text[0] == '(' && c == '(':
			depth++
		}
	}
	return 0
}

// startsComment tells what a # is by the text around it, since names such as C#, #tag and "item #1" have one too.
func startsComment(before, after []byte, separator byte) bool {
	switch {
	case len(before) == 0:
		return separator == ' ' || len(after) == 0 || after[0] <= ' '
	case len(before) < 32 && isNumber(bytes.TrimSpace(before)):
		return true
	}
	return before[len(before)-1] <= ' ' && (len(after) == 0 || after[0] < '0' || after[0] > '9')
}

// splitNumbers fills r if the line has only numbers, whatever stands between them.
func (r *row) splitNumbers(text []byte) bool {
	data, comment, _ := bytes.Cut(text, []byte("#"))
	data = bytes.Trim(data, "\" \t")
	if len(data) > 64*mostCells || bytes.Contains(data, []byte(",,")) || bytes.Contains(data, []byte(";;")) || bytes.Contains(data, []byte(`"`)) {
		return false // A cell is empty, or has a decimal comma between quotes.
	}
	words := scan.Words(data)
	for k, word := range words {
		if !isNumber(word) || k < 2 && bytes.Contains(word, []byte(",")) {
			return false
		}
	}
	r.cells, r.comment = words, comment
	return true
}

func isDict(cell []byte) bool { return len(cell) > 0 && cell[0] == '{' }

// holdsDict finds a dict of attributes in what should be a name.
func holdsDict(cell []byte) bool {
	_, rest, _ := bytes.Cut(cell, []byte("{"))
	return len(rest) > 0 && (rest[0] == '\'' || rest[0] == '}')
}

func isNumber(cell []byte) bool { return foreign.IsNumberCell(cell) }

func isText(cell []byte) bool { return !isNumber(cell) }

func isWeight(cell []byte) bool { return isDict(cell) || isNumber(cell) }

// index is the cell's value if that is an index, and otherwise negative.
func index(cell []byte) int { return foreign.TermEnd{Name: string(cell)}.Index() }

// isEntry reports whether the row has two ends, perhaps with its number before them or a weight after them.
func (r *row) isEntry() bool {
	c := r.cells
	if len(c) < 2 || len(c[1]) == 0 || slices.ContainsFunc(c[:2], holdsDict) {
		return false
	}
	return len(c) == 2 || isWeight(c[2]) || len(c[2]) > 0 && index(c[0]) >= 0
}

// startsWithC reports whether the line starts like a comment of DIMACS.
func startsWithC(text []byte) bool {
	text = bytes.TrimLeft(text, " \t")
	return len(text) > 0 && text[0]|0x20 == 'c' && (len(text) == 1 || text[1] <= ' ')
}

func (r *row) String() string {
	return scan.Quote(bytes.Join(r.cells[:min(len(r.cells), scan.MostPeeked)], []byte(" ")))
}

func separatorName(separator byte) string {
	return []string{"tabs", "semicolons", "bars", "commas", "blanks"}[strings.IndexByte(separators, separator)]
}
