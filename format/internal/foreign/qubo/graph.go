package qubo

import (
	"slices"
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
	s := copyOfStart(input)
	if s.Meaning = scan.Edges; array.MarksPython(s) {
		return array.ReadPython
	}
	table := array.BeginsTermTable(s)
	if read := markedReader(s, table); read != nil {
		return read
	} else if table {
		return array.ReadCSV
	}
	m := takeSample(input)
	matrix, doubt := m.isMatrix()
	return func(s *scan.Scanner) *core.Problem {
		if doubt && matrix {
			s.Warn("the rows were read as an adjacency matrix; if each is an edge, say --from edges")
		} else if doubt {
			s.Warn("each row was read as an edge; if they are an adjacency matrix, make it symmetric, with zeros on its diagonal")
		}
		if matrix {
			return array.ReadCSV(s)
		}
		return readEdges(s, m, false)
	}
}

// markedReader knows the layouts that their first line of data tells, and is nil for any other.
func markedReader(s *scan.Scanner, table bool) func(*scan.Scanner) *core.Problem {
	banner, edgesAbove := false, false
	s.Comment = func(line []byte) bool {
		banner = banner || array.MarksMTX(string(line))
		return false
	}
	for lines := 0; lines < scan.MostTitleLines && s.Next(); lines++ {
		switch words := s.Peek(); {
		case banner:
			return array.ReadMTX
		case BeginsDIMACSGraph(words):
			return readDIMACSGraph
		case foreign.Numbers(2)(words) && beginsRudy(s, words, edgesAbove || table):
			return readRudy
		case scan.Numbers(words) || scan.Numbers(words[:min(2, len(words))]):
			return nil
		default:
			edgesAbove = edgesAbove || len(words) == 2 || len(words) > 2 && isWeight([]byte(words[2]))
		}
	}
	return nil
}

// beginsRudy reports whether two numbers are counts above weighted edges, or counts that nothing follows.
func beginsRudy(s *scan.Scanner, counts []string, mayBeEdge bool) bool {
	n, m := index([]byte(counts[0])), index([]byte(counts[1]))
	if !s.Next() {
		return !mayBeEdge && (m <= 0 || n < 0)
	}
	words := s.Peek()
	if len(words) < 3 || !scan.Numbers(words[:3]) || n == 0 && m > 0 || strings.Contains(strings.Join(counts, ""), ",") {
		return false
	}
	// Two numbers may also name the columns of a matrix, whose first row then repeats one and has a loop of no weight.
	return len(words) > 3 || words[0] != counts[0] || index([]byte(words[1])) != 0 || !s.Next() || !slices.Equal(s.Peek(), []string{counts[1], words[2], words[1]})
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
	// An edge without a weight is a member of a set, however often it is listed.
	var plain, weighted foreign.EntryList
	lines, aboutNodes := 0, false
	for lines <= 2*m && s.Next() {
		switch key := s.Word("e"); strings.ToLower(string(key)) {
		case "e":
			if u, v := s.Index(1, n), s.Index(1, n); s.More() {
				weighted.Add(u, v, s.Float("the weight"))
			} else {
				plain.Add(u, v, 1)
			}
			s.End()
			lines++
		case "n", "v":
			aboutNodes = true
		default:
			s.Fail("expected e, found %s", scan.Quote(key))
		}
	}
	edges := distinctEdges(s, plain, weighted)
	if lines != m && len(edges) != m {
		s.Fail("the header counts %d edges, but up to here there are %d", m, lines)
	}
	if aboutNodes {
		s.Warn("the lines about nodes were left aside, since a cut has no use for them")
	}
	terms := s.NewTerms(n)
	for k := 0; k < len(edges) && s.OK(); k++ {
		terms.Product(int(edges[k].U), int(edges[k].V), edges[k].W)
	}
	p := terms.Build()
	terms.WarnOfRepeats(p.Function)
	return p
}

func distinctEdges(s *scan.Scanner, plain, weighted foreign.EntryList) (edges foreign.EntryList) {
	if plain.IsMirrored() {
		plain = plain.OneWay()
	}
	for k, e := range plain {
		plain[k].U, plain[k].V = min(e.U, e.V), max(e.U, e.V)
	}
	foreign.WarnOfRepeat(s, plain.Replay(true, edges.Add), 1, "the edge counts once; if it should count more, give it a weight")
	if weighted.IsMirrored() {
		weighted = weighted.OneWay()
	}
	return append(edges, weighted...)
}
