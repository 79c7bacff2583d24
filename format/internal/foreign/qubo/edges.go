package qubo

import (
	"slices"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/foreign/array"
	"qpbf/format/internal/scan"
)

// An edgeList is a graph as a line for each edge, without a header that says what its columns hold.
type edgeList struct {
	*list
	// literal says that what can be an edge is one, and no counts, header or row's number.
	literal bool
	// top is a first line that may be a header or an edge, which the other lines decide.
	top *row
	// first is the column of the first end. It is 1 if the rows start with their numbers.
	first int
	// width is how many cells each row has if there are more columns than an edge needs, and otherwise 0.
	width int
	// numbering is the number that the next row would start with, while all so far fit, and otherwise negative.
	numbering int
}

// ReadEdges reads a graph as a line for each edge, without counts above them or numbers before them.
func ReadEdges(s *scan.Scanner) *core.Problem {
	if s.Meaning = scan.Edges; array.BeginsTermTable(s) {
		return array.ReadCSV(s)
	}
	return readEdges(s, takeSample(s), true)
}

func readEdges(s *scan.Scanner, m *sample, literal bool) *core.Problem {
	l := edgeList{list: newList(s, m), literal: literal, numbering: -1}
	rows := l.takeCounts(l.skipTitles(m.rows, startsWithHeader), !literal)
	if l.counts == nil {
		rows = l.takeTop(rows)
	}
	l.findColumns(rows)
	for above := l.lineAbove(rows); l.next(above); {
		l.addRow()
	}
	l.settleTop()
	if l.numbering >= 0 && l.first == 0 && s.OK() {
		s.Warn("the three columns were read as two nodes and a weight, though they could be a row's number and two nodes: " +
			"say --from edges to confirm this, or add the header index,source,target")
	}
	terms := s.NewTerms(0)
	l.settleCounts(terms)
	p := l.build(terms, l.HasText() || !l.AreIndices())
	terms.WarnOfRepeats(p.Function)
	return p
}

// startsWithHeader reports whether the first row is text, with a cell for each column of the second, or for all but its first.
func startsWithHeader(rows []row) bool {
	if len(rows) < 2 || slices.ContainsFunc(rows[0].cells, isWeight) {
		return false
	}
	top, next := rows[0], rows[1]
	return len(top.cells) > 1 && top.indent+len(top.cells) == next.indent+len(next.cells) && next.isEntry()
}

// takeTop sets aside a first row that could be a header.
func (l *edgeList) takeTop(rows []row) []row {
	if len(rows) == 0 {
		return rows
	}
	top, next := &rows[0], &rows[min(1, len(rows)-1)]
	cornered := len(top.cells) > 1 && top.indent == next.indent+1 && (numbersColumns(top) || !slices.ContainsFunc(top.cells, isWeight)) && top.indent+len(top.cells) == next.indent+len(next.cells)
	switch {
	case cornered:
		l.first = 1
	case len(top.cells) > 2 && startsWithHeader(rows):
	case len(top.cells) == 2 && !slices.ContainsFunc(top.cells, isNumber):
	case numbersColumns(top) && !l.sample.numeric && !l.literal:
	default:
		return rows
	}
	l.top = top
	return rows[1:]
}

// numbersColumns reports whether a row is 0,1 or 0,1,2, with which pandas heads columns that have no names.
func numbersColumns(r *row) bool {
	for k, cell := range r.cells {
		if index(cell) != k {
			return false
		}
	}
	return len(r.cells) == 2 || len(r.cells) == 3
}

// findColumns settles whether the rows start with their numbers, and whether more columns follow the weight.
func (l *edgeList) findColumns(rows []row) {
	if len(rows) == 0 {
		return
	}
	all := func(holds func(cells [][]byte) bool) bool {
		return !slices.ContainsFunc(rows, func(r row) bool { return !holds(r.cells) })
	}
	width := len(rows[0].cells)
	if width < 3 || !all(func(c [][]byte) bool { return len(c) == width && !isDict(c[width-1]) }) {
		return
	}
	if l.first == 0 && l.counts == nil {
		seen := map[int]bool{-1: true}
		distinct := all(func(c [][]byte) bool { k := index(c[0]); was := seen[k]; seen[k] = true; return !was })
		switch counting := !l.literal && countsUp(rows); {
		case distinct && all(func(c [][]byte) bool { return isText(c[1]) && isText(c[2]) }):
			l.first = 1
		case counting && width == 3 && (all(noLoopAt(0)) || !all(noLoopAt(1)) || !all(func(c [][]byte) bool { return isDigits(c[2]) })):
			l.numbering = index(rows[0].cells[0])
		case counting && all(func(c [][]byte) bool { return isNumber(c[min(3, width-1)]) }):
			l.first, l.numbering = 1, index(rows[0].cells[0])
			l.S.Warn("the first column was taken for the rows' numbers, and the next two for the nodes; if the first two are the nodes, say --from edges")
		}
	}
	// Above so many columns, what was skipped as a title is more likely their header.
	titled := l.lineAbove(rows) > 0 && l.counts == nil && l.top == nil
	if used := l.first + 3; width > used && !titled && all(func(c [][]byte) bool { return isNumber(c[used-1]) }) {
		l.width = width
		l.S.Warn("column %d was taken for the weight, and what follows was left aside; "+
			"if another column has the weight, add a header such as source,target,key,weight", used)
	}
}

// noLoopAt tests whether a column and the next differ. Few graphs have loops, but a row's number often equals a node.
func noLoopAt(k int) func(cells [][]byte) bool {
	return func(cells [][]byte) bool { return !slices.Equal(cells[k], cells[k+1]) }
}

func (l *edgeList) addRow() {
	r := &l.row
	if l.numbering >= 0 {
		// A weight that is written as 1.0 or -1 is no node.
		if index(r.cells[0]) == l.numbering && (l.first == 1 || len(r.cells) == 3 && isDigits(r.cells[2])) {
			l.numbering++
		} else if l.numbering = -1; l.first == 1 {
			l.S.Fail("the first column has numbered the rows up to here; if it has nodes, say --from edges, or else add a header such as index,source,target")
		}
	}
	u, v := l.end(r, l.first, "the first node"), l.end(r, l.first+1, "the second node")
	w, last := 1.0, l.first+2
	switch {
	case len(r.cells) <= last:
	case isDict(r.cells[last]):
		w = weightIn(l.S, string(r.cells[last]))
	default:
		w = l.weight(last)
	}
	l.expectEnd(max(last+1, l.width))
	l.Add(u, v, w)
}

func isDigits(cell []byte) bool {
	return !slices.ContainsFunc(cell, func(c byte) bool { return c < '0' || c > '9' })
}

// weightIn reads networkx's dict of attributes.
func weightIn(s *scan.Scanner, dict string) float64 {
	w, in := 1.0, foreign.LiteralsIn(s, dict, s.Line())
	in.EachEntry(func(key foreign.Literal) {
		if key.Text == "weight" {
			w = in.Number("the weight")
		} else {
			in.Value()
		}
	})
	in.ExpectEnd()
	return w
}

// settleTop takes the first line for a header if its words stand nowhere else, and are known headings or unlike the nodes.
func (l *edgeList) settleTop() {
	top, s := l.top, l.S
	if top == nil {
		return
	}
	const ifEdge = "; if it is an edge, say --from edges"
	a, b := l.cell(top, 0, "the first node"), l.cell(top, 1, "the second node")
	if !s.OK() {
		return
	}
	recurs, known, usual := l.Has(a) || l.Has(b), array.NamesEnds(string(a), string(b)) || array.NamesEnds(string(b), string(a)), array.IsUsualName(string(a))
	numbers, names := l.Kinds()
	switch weighted := len(top.cells) > 2 && !numbersColumns(top); {
	case weighted && l.width > 0, weighted && slices.ContainsFunc(top.cells[:2], func(c []byte) bool { return array.NamesWeight(string(c)) && len(c) > 1 }):
		s.FailAt(top.line, "the header %s does not say which columns hold what: call them source, target and weight", top)
	case weighted && recurs && l.first == 0:
		s.FailAt(top.line, "the weight %s is not a number, and the line is no header, since it names a node", scan.Quote(top.cells[2]))
	case weighted || l.first == 1:
		s.Warn("line %d: skipped the header %s, and took columns %d and %d for the nodes, and any next one for the weight; "+
			"the headings source, target and weight would settle this", top.line, top, l.first+1, l.first+2)
	case !recurs && known && (!usual || names == 0 && numbers > 0):
	case !recurs && !l.literal && len(l.Entries) > 0 && (known && len(a) > 1 && !l.hasSibling(a) || isText(a) && names == 0 || isNumber(a) && numbers == 0):
		s.Warn("line %d: skipped the header %s"+ifEdge, top.line, top)
	default:
		if !l.literal && len(l.Entries) > 0 && isText(a) && (!recurs || known && !usual) {
			s.Warn("line %d: %s was read as an edge; if it is a header, delete it", top.line, top)
		}
		w := 1.0
		if len(top.cells) > 2 {
			w = float64(index(top.cells[2]))
		}
		l.Prepend(top.line, a, b, w)
	}
}

// hasSibling reports whether a node is called as the heading node1 is, but for the digit.
func (l *edgeList) hasSibling(heading []byte) bool {
	stem := slices.Clip(heading[:len(heading)-1])
	return slices.ContainsFunc([]byte("03456789"), func(digit byte) bool { return l.Has(append(stem, digit)) })
}

func (l *edgeList) settleCounts(terms *scan.Terms) {
	c, s := l.counts, l.S
	right, bounds := l.counted()
	switch lowest, _ := l.Span(); {
	case c == nil && len(l.Entries) == 0 && !l.literal && l.top == nil:
		s.Fail("the input has no entries")
	case c == nil:
	case right:
		if !c.certain {
			s.Warn("line %d was taken for the counts of nodes and edges; if it is an edge, say --from edges", c.line)
		}
		terms.Grow(c.n)
		l.Base = min(lowest, 1)
	case c.certain:
		l.checkCounts()
	case bounds && len(l.Entries) > 0 && c.m >= c.n, len(l.Entries) == 0 && float64(c.m) <= float64(c.n)*float64(c.n-1)/2:
		s.FailAt(c.line, "this line counts %d edges, but %d follow; if it is an edge itself, say --from edges", c.m, len(l.Entries))
	case numbersColumns(&c.row) && !l.sample.numeric && !l.Has(c.cells[0]) && !l.Has(c.cells[1]):
		s.Warn("line %d: skipped the header %s; if it is an edge, say --from edges", c.line, &c.row)
	default:
		if bounds && len(l.Entries) > 0 {
			s.Warn("line %d was taken for an edge, since as the counts \"n m\" it would be wrong", c.line)
		}
		l.Add(l.end(&c.row, 0, "the first node"), l.end(&c.row, 1, "the second node"), 1)
	}
}
