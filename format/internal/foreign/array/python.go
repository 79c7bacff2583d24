package array

import (
	"bufio"
	"bytes"
	"math"
	"regexp"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

var (
	// pythonStart matches a dict whose first key is a tuple, or a list of lists, with what Python may print before it.
	pythonStart = regexp.MustCompile(`^\s*(\w+\s*=\s*)?([\w.]*\((<class '\w+'>,? *)?)?\s*(\{\s*["']?\(|\[\s*\[)`)
	sampleStart = regexp.MustCompile(`^\s*\{\s*(["'(]|[\w.()-]+\s*:)`)
	// pythonWrapper is that part before it.
	pythonWrapper = regexp.MustCompile(`^(\w+\s*=\s*)?([\w.]*\((<class '\w+'>,)?)?`)
)

// wrapperBytes is how far from its start a literal must show its kind.
const wrapperBytes = 256

// BeginsPython reports whether text starts a dict of pairs or a list of rows.
func BeginsPython(text string) bool {
	return pythonStart.MatchString(text[:min(len(text), wrapperBytes)])
}

// MarksPython is BeginsPython for the input, whose first line may be too long to scan.
func MarksPython(s *scan.Scanner) bool {
	return foreign.CloserOf(s.FirstByte()) != 0 && BeginsPython(string(s.Start(wrapperBytes)))
}

// ReadPython reads a dict from pairs of variables to weights, or a square matrix as a list of rows.
func ReadPython(s *scan.Scanner) *core.Problem {
	in := &foreign.LiteralInput{S: s, In: bufio.NewReader(s), Line: 1}
	in.Peek()
	start, _ := in.In.Peek(wrapperBytes) // The scanner keeps the error.
	wrapper := string(pythonWrapper.Find(start))
	for range len(wrapper) {
		in.Take()
	}
	read := readRows
	if in.Peek() == '{' {
		read = readDict
	}
	terms, build := read(in)
	if strings.Contains(wrapper, "(") {
		closeWrapper(in, terms, strings.HasSuffix(strings.TrimSpace(strings.TrimSuffix(wrapper, "(")), "=") || wrapper == "(")
	}
	in.ExpectEnd()
	return build()
}

// closeWrapper reads the constant of a tuple (Q, offset), as to_qubo returns it, or else an array's dtype.
func closeWrapper(in *foreign.LiteralInput, terms *scan.Terms, tuple bool) {
	in.SkipIf(',')
	switch {
	case in.Peek() == ')':
	case tuple:
		terms.Offset(in.Number("the offset"))
	default:
		in.Value()
		in.Expect('=')
		in.Value()
	}
	in.Expect(')')
}

func readRows(in *foreign.LiteralInput) (*scan.Terms, func() *core.Problem) {
	terms := in.S.NewTerms(0)
	terms.AllowBothTriangles()
	rows, width := 0, 0
	in.Each(func() {
		columns := 0
		in.Each(func() {
			terms.Grow(max(rows, columns) + 1)
			terms.Product(rows, columns, in.Number("the entry"))
			columns++
		})
		if rows > 0 && columns != width {
			in.Fail("row %d has %d entries, but the first has %d", rows+1, columns, width)
		}
		rows, width = rows+1, columns
	})
	if rows != width {
		in.Fail("the matrix is not square: it has %d rows and %d columns", rows, width)
	}
	return terms, func() *core.Problem { return buildMatrix(in.S, terms) }
}

func readDict(in *foreign.LiteralInput) (*scan.Terms, func() *core.Problem) {
	s := in.S
	list, terms := foreign.NewNamedTerms(s), s.NewTerms(0)
	end := func(v foreign.Literal) int { return list.End(in.Line, []byte(foreign.LabelName(s, []byte(v.JSON())))) }
	in.EachEntry(func(key foreign.Literal) {
		if key.Quoted && strings.HasPrefix(key.Text, "(") { // JSON's keys can only be text.
			key = foreign.LiteralsIn(s, key.Text, in.Line).Value()
		}
		w := in.Number("the weight")
		switch count := len(key.Items); {
		case !key.Nested || count > 2:
			in.Fail("the key %s is not a pair of variables", scan.Quote(key.JSON()))
		case count == 0:
			terms.Offset(w)
		default:
			list.Add(end(key.Items[0]), end(key.Items[count-1]), w)
		}
	})
	if repeated := list.Entries.Repeats(); len(repeated) > 0 {
		s.Warn("some keys stand more than once; the last weight of each counts, as in Python")
		var last foreign.EntryList
		list.Entries.Replay(true, last.Add)
		list.Entries = last
	}
	return terms, func() *core.Problem { return list.Build(terms, !list.AreIndices()) }
}

// ReadSample reads a dict from variables to values, and hands on each with its line.
func ReadSample(s *scan.Scanner, take func(line int, name string, value float64)) {
	in := &foreign.LiteralInput{S: s, In: bufio.NewReader(s), Line: 1}
	in.EachEntry(func(key foreign.Literal) {
		name := key.Text // JSON quotes even the numbers among its keys.
		if key.Nested {
			name = key.JSON()
		}
		take(in.Line, name, in.Number("the value"))
	})
	in.ExpectEnd()
}

// MarksSample reports whether the input is a dict, and not lines that start with a name in braces.
func MarksSample(s *scan.Scanner) bool {
	return sampleStart.Match(s.Start(wrapperBytes)) && bytes.HasSuffix(bytes.TrimSpace(s.Start(math.MaxInt)), []byte("}"))
}
