package qubo

import (
	"bytes"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// A list has an edge or a term on each line. Its first line may be the counts "n m", which
// look like an edge without a weight, or like a field, and are told by whether they are right.
type list struct {
	*foreign.NamedTerms
	sample *sample
	row    row
	// counts is the first line if it has one or two integers. They may also stand on a line each.
	counts *countsLine
	// commentOfC is the first line that was skipped since it starts with c.
	commentOfC int
}

type countsLine struct {
	row
	// m is negative if n stands alone.
	n, m int
	// certain is set if the line cannot be an entry.
	certain bool
}

func newList(s *scan.Scanner, m *sample) *list {
	if m.rival != 0 {
		s.Warn("the lines were split at their %s, though they could be split at their %s too; to be sure, put the names in quotes",
			separatorName(m.separator), separatorName(m.rival))
	}
	l := &list{NamedTerms: foreign.NewNamedTerms(s), sample: m}
	s.Comment = l.HearComment
	return l
}

// takeCounts takes from the start of rows what could be the counts.
func (l *list) takeCounts(rows []row, mayBeEntry bool) []row {
	alone := func(k int) bool { return k < len(rows) && len(rows[k].cells) == 1 && index(rows[k].cells[0]) >= 0 }
	switch {
	case alone(0) && alone(1):
		l.counts = &countsLine{rows[0], index(rows[0].cells[0]), index(rows[1].cells[0]), true}
		return rows[2:]
	case alone(0):
		l.counts = &countsLine{rows[0], index(rows[0].cells[0]), -1, true}
		return rows[1:]
	case len(rows) > 1 && rows[0].indent > rows[1].indent:
	case mayBeEntry && len(rows) > 0 && len(rows[0].cells) == 2 && min(index(rows[0].cells[0]), index(rows[0].cells[1])) >= 0:
		l.counts = &countsLine{rows[0], index(rows[0].cells[0]), index(rows[0].cells[1]), false}
		return rows[1:]
	}
	return rows
}

// BeginsWithCount reports whether the input's first line is one number.
func BeginsWithCount(input *scan.Scanner) bool {
	s := copyOfStart(input)
	return s.Next() && foreign.Numbers(1)(s.Peek())
}

// skipTitles takes from the start of rows the lines that no split could make entries.
func (l *list) skipTitles(rows []row, isHeader func(rows []row) bool) []row {
	for k := 1; k < scan.MostTitleLines && len(rows) > 1 && isText(rows[0].cells[0]) && !isHeader(rows); k++ {
		if r := rows[0]; len(r.cells) > 1 && (!l.sample.numeric || r.isEntry() && rows[1].isEntry() && isNumber(rows[1].cells[0])) {
			break
		}
		if new(row).splitNumbers(rows[0].cells[0]) {
			break
		}
		l.S.Warn("line %d: skipped the title %s", rows[0].line, &rows[0])
		rows = rows[1:]
	}
	return rows
}

// next moves to the next row below the given line.
func (l *list) next(below int) bool {
	for s := l.S; ; {
		text, ok := s.NextUnsplit()
		if !ok {
			return false
		}
		if l.row.line = s.Line(); !l.sample.split(&l.row, text) {
			if s.SkipComment(text); l.row.isEntry() && !l.sample.numeric {
				s.Warn("line %d was skipped as a comment; if it is an entry, put its names in quotes", s.Line())
			} else if l.commentOfC == 0 && len(l.row.cells) > 2 {
				l.commentOfC = s.Line()
			}
		} else if s.SkipComment(l.row.comment); len(l.row.cells) > 0 && s.Line() > below {
			return true
		}
	}
}

// lineAbove is the last line that is not one of rest, which is what is left of the sample.
func (l *list) lineAbove(rest []row) int {
	if taken := len(l.sample.rows) - len(rest); taken > 0 {
		return l.sample.rows[taken-1].line
	}
	return 0
}

func (l *list) cell(r *row, k int, what string) []byte {
	if k >= len(r.cells) || len(r.cells[k]) == 0 {
		l.S.FailAt(r.line, "%s is missing", what)
		return nil
	}
	return r.cells[k]
}

func (l *list) end(r *row, k int, what string) int { return l.End(r.line, l.cell(r, k, what)) }

// weight reads the cell k of the current row.
func (l *list) weight(k int) float64 {
	cell := l.cell(&l.row, k, "the weight")
	if l.sample.separator == ';' {
		cell = bytes.Replace(cell, []byte(","), []byte("."), 1)
	}
	w, err := scan.Number(cell)
	if err != nil {
		l.S.Fail("the weight %w%s", err, l.hint())
	}
	return w
}

// expectEnd checks that the current row has no more than so many cells.
func (l *list) expectEnd(cells int) {
	if len(l.row.cells) > cells {
		l.S.Fail("unexpected %s after the last value%s", scan.Quote(l.row.cells[cells]), l.hint())
	}
}

// hint names the likely cause of too many cells.
func (l *list) hint() string {
	if cells := len(l.row.cells); l.sample.numeric || cells < 3 || cells == 3 && l.sample.separator != ' ' {
		return ""
	}
	return "; the line was split at its " + separatorName(l.sample.separator) + ", so if a name has any, put it in quotes or use another separator"
}

// counted reports whether the counts are right, and whether they at least bound the indices.
func (l *list) counted() (right, bounds bool) {
	c := l.counts
	if c == nil {
		return false, false
	}
	lowest, highest := l.Span()
	bounds = c.n > 0 && lowest >= 0 && (highest < c.n || highest == c.n && lowest > 0)
	return bounds && (c.m < 0 || c.m == len(l.Entries) || l.S.Meaning == scan.Edges && 2*c.m == len(l.Entries) && l.Entries.IsMirrored()), bounds
}

// checkCounts is for counts that are no entry, but do not bound the indices. They may count the lines, or names.
func (l *list) checkCounts() {
	c, lines := l.counts, len(l.Entries)
	switch named := !l.AreIndices(); {
	case c.m < 0 && c.n == lines, named && c.n == l.Variables() && (c.m < 0 || c.m == lines):
	case named:
		l.S.FailAt(c.line, "the counts are wrong: %d lines follow, with %d names", lines, l.Variables())
	default:
		_, highest := l.Span()
		l.S.FailAt(c.line, "the counts are wrong: %d lines follow, with indices up to %d", lines, highest)
	}
}

func (l *list) build(terms *scan.Terms, named bool) *core.Problem {
	if l.commentOfC > 0 && (l.Has([]byte("c")) || l.Has([]byte("C"))) {
		l.S.Warn("line %d was skipped as a comment, though c is a name too; if it is an entry, put its names in quotes", l.commentOfC)
	}
	return l.Build(terms, named)
}

// ReadIsing reads couplings "i j J" and fields "i i h" or "i h", perhaps under Qubist's counts "n m", or n alone.
func ReadIsing(s *scan.Scanner) *core.Problem {
	s.Meaning = scan.Spins
	l := newList(s, takeSample(s))
	above := l.lineAbove(l.takeCounts(l.skipTitles(l.sample.rows, func([]row) bool { return false }), true))
	short := 0 // counts the lines "i h"
	for l.next(above) {
		u, cells := l.end(&l.row, 0, "the spin"), min(max(len(l.row.cells), 2), 3)
		v := u
		if cells == 3 {
			v = l.end(&l.row, 1, "the second spin")
		} else {
			short++
		}
		l.Add(u, v, l.weight(cells-1))
		l.expectEnd(cells)
	}
	terms, c := s.NewTerms(0), l.counts
	right, bounds := l.counted()
	switch _, highest := l.Span(); {
	case c == nil && len(l.Entries) == 0:
		s.Fail("the input has no entries")
	case c == nil:
	case right:
		if short > 0 && !c.certain {
			s.Warn("line %d was taken for the counts of spins and lines; if it is a field, write it as \"i i h\"", c.line)
		}
		if terms.Grow(c.n); highest == c.n {
			l.Base = 1
		}
	case c.certain:
		l.checkCounts()
	case short == 0 && (bounds || c.m == len(l.Entries) && c.n > 1):
		s.FailAt(c.line, "this line counts %d spins and %d lines, but %d lines follow, with indices up to %d; if it is a field, write it as \"i i h\"",
			c.n, c.m, len(l.Entries), highest)
	default:
		u := l.end(&c.row, 0, "the spin")
		l.Add(u, u, float64(c.m))
	}
	return l.build(terms, l.HasText())
}
