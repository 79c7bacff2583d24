package qubo

import (
	"bytes"
	"strings"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/foreign/array"
	"qpbf/format/internal/scan"
)

// OpenGraph reads a graph, whose cut is to be maximised, in whichever layout it has.
func OpenGraph(s *scan.Scanner, name string) func() *core.Problem {
	s.Meaning = scan.Edges
	if array.MarksNumPy(s) {
		return array.OpenNumPy(s, name)
	}
	return foreign.Once(s, name, graphReader(s))
}

// graphReader tells the layout from a copy of the input's start.
func graphReader(input *scan.Scanner) func(*scan.Scanner) *core.Problem {
	const enough = 1 << 20
	s := scan.New(bytes.NewReader(input.Start(enough)), input.Limits, nil)
	if array.MarksPython(s) {
		return array.ReadPython
	}
	otherwise := readCountedEdges
	if array.BeginsTermTable(s) {
		otherwise = array.ReadCSV
	}
	banner, rows := false, 0
	s.Comment = func(line []byte) bool {
		banner = banner || array.MarksMTX(string(line))
		return false
	}
	lines := 0
	for ; lines < scan.MostTitleLines && s.Next(); lines++ {
		switch words := s.Peek(); {
		case banner:
			return array.ReadMTX
		case BeginsDIMACSGraph(words):
			return readDIMACSGraph
		case len(words) > 3 && scan.Numbers(words[1:]):
			if rows++; rows > 1 { // One could be a title.
				return array.ReadCSV
			}
		case foreign.Numbers(2)(words) && (!s.Next() || len(s.Peek()) != 2):
			return readRudy
		case scan.Numbers(words):
			return otherwise
		}
	}
	if lines == 0 {
		return readRudy
	}
	return otherwise
}

// BeginsDIMACSGraph reports whether words are the line "p edge n m".
func BeginsDIMACSGraph(words []string) bool {
	return foreign.BeginsDIMACS("edge", words) || foreign.BeginsDIMACS("edges", words) || foreign.BeginsDIMACS("col", words)
}

func readDIMACSGraph(s *scan.Scanner) *core.Problem {
	s.Header(`the header "p edge n m"`, BeginsDIMACSGraph)
	s.Word("p")
	s.Word("edge")
	n, m := s.Count("the number of nodes"), s.Count("the number of edges")
	s.Claim(n, m)
	terms, edges, weighted := s.NewTerms(n), 0, false
	for edges <= m && s.Next() {
		switch key := s.Word("e"); strings.ToLower(string(key)) {
		case "e":
			terms.Product(s.Index(1, n), s.Index(1, n), edgeWeight(s))
			edges++
		case "n", "v":
			weighted = true
		default:
			s.Fail("expected e, found %s", scan.Quote(key))
		}
	}
	if edges != m {
		s.Fail("the header counts %d edges, but up to here there are %d", m, edges)
	}
	if weighted {
		s.Warn("the lines about nodes were left aside, since a cut has no use for them")
	}
	p := terms.Build()
	terms.WarnOfRepeats(p.Function)
	return p
}
