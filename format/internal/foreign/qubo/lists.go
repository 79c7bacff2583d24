package qubo

import (
	"strings"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// A list has an edge or a term on each line. Its first line may be the counts "n m", which
// look like an edge without a weight, or like a field, and are told by whether they are right.
type list struct {
	*foreign.NamedTerms
	// first is that line, if it has two whole numbers.
	first *countsLine
	// short counts the other lines of two words.
	short int
}

type countsLine struct {
	line  int
	words [2]string
	n, m  int
}

// takeCounts sets the first line aside if it could be the counts.
func (l *list) takeCounts() {
	s := l.S
	if !s.NextWithNames() {
		s.Fail("the input has no entries")
		return
	}
	if words := s.Peek(); len(words) == 2 {
		if n, m := (foreign.TermEnd{Name: words[0]}).Index(), (foreign.TermEnd{Name: words[1]}).Index(); n >= 0 && m >= 0 {
			l.first = &countsLine{s.Line(), [2]string(words), n, m}
			return
		}
	}
	s.Again()
}

// counted reports whether the first line counts the others, and whether it at least bounds their indices.
func (l *list) counted() (right, bounds bool) {
	if l.first == nil {
		return false, false
	}
	lowest, highest := l.Span()
	bounds = l.first.n > 0 && lowest >= 0 && (highest < l.first.n || highest == l.first.n && lowest > 0)
	return bounds && l.first.m == len(l.Entries), bounds
}

func (l *list) word(what string) int { return l.End(l.S.Line(), l.S.Word(what)) }

func (l *list) firstEnd(k int) int { return l.End(l.first.line, []byte(l.first.words[k])) }

// ReadEdges reads a graph as a line for each edge, without counts above them.
func ReadEdges(s *scan.Scanner) *core.Problem { return readEdges(s, false) }

func readCountedEdges(s *scan.Scanner) *core.Problem { return readEdges(s, true) }

func readEdges(s *scan.Scanner, mayBeCounted bool) *core.Problem {
	s.Meaning = scan.Edges
	l := list{NamedTerms: foreign.NewNamedTerms(s)}
	if mayBeCounted {
		l.takeCounts()
	}
	for s.NextWithNames() {
		l.Add(l.word("the first node"), l.word("the second node"), edgeWeight(s))
	}
	terms := s.NewTerms(0)
	right, bounds := l.counted()
	switch lowest, _ := l.Span(); {
	case right:
		s.Warn("line %d was taken for the counts of nodes and edges; if it is an edge, say --from edges", l.first.line)
		terms.Grow(l.first.n)
		l.Base = min(lowest, 1)
	case bounds && l.first.m >= l.first.n:
		s.FailAt(l.first.line, "this line counts %d edges, but %d follow; if it is an edge itself, say --from edges", l.first.m, len(l.Entries))
	case l.first != nil:
		if bounds {
			s.Warn("line %d was taken for an edge, since as the counts \"n m\" it would be wrong", l.first.line)
		}
		l.Add(l.firstEnd(0), l.firstEnd(1), 1)
	}
	p := l.Build(terms, l.HasText() || !l.AreIndices())
	terms.WarnOfRepeats(p.Function)
	return p
}

// edgeWeight reads the rest of a line: nothing, a weight, or networkx's dict of attributes.
func edgeWeight(s *scan.Scanner) float64 {
	w := 1.0
	switch words := s.Peek(); {
	case len(words) == 0:
	case strings.HasPrefix(words[0], "{"):
		in := foreign.LiteralsIn(s, s.Rest(), s.Line())
		in.EachEntry(func(key foreign.Literal) {
			if key.Text == "weight" {
				w = in.Number("the weight")
			} else {
				in.Value()
			}
		})
		in.ExpectEnd()
	default:
		w = s.Float("the weight")
		s.End()
	}
	return w
}

// ReadIsing reads couplings "i j J" and fields "i i h" or "i h", perhaps under Qubist's counts "n m".
func ReadIsing(s *scan.Scanner) *core.Problem {
	s.Meaning = scan.Spins
	l := list{NamedTerms: foreign.NewNamedTerms(s)}
	l.takeCounts()
	for s.NextWithNames() {
		u := l.word("the spin")
		v := u
		if len(s.Peek()) > 1 {
			v = l.word("the second spin")
		} else {
			l.short++
		}
		l.Add(u, v, s.Float("the weight"))
		s.End()
	}
	terms := s.NewTerms(0)
	right, bounds := l.counted()
	switch _, highest := l.Span(); {
	case right:
		if l.short > 0 {
			s.Warn("line %d was taken for the counts of spins and lines; if it is a field, write it as \"i i h\"", l.first.line)
		}
		if terms.Grow(l.first.n); highest == l.first.n {
			l.Base = 1
		}
	case l.first != nil && l.short == 0 && (bounds || l.first.m == len(l.Entries) && l.first.n > 1):
		s.FailAt(l.first.line, "this line counts %d spins and %d lines, but %d lines follow, with indices up to %d; if it is a field, write it as \"i i h\"",
			l.first.n, l.first.m, len(l.Entries), highest)
	case l.first != nil:
		l.Add(l.firstEnd(0), l.firstEnd(0), float64(l.first.m))
	}
	return l.Build(terms, l.HasText())
}
