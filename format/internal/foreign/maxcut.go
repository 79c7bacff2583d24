package foreign

import (
	"qpbf/core"
	"qpbf/format/internal/scan"
)

// readCounts reads the header "n m" of maxcut, biqmac and mqlib.
func readCounts(s *scan.Scanner) (n, m int) {
	if !s.Header(`the header "n m"`, numbers(2)) {
		return 0, 0
	}
	n, m = s.Count("the number of variables"), s.Count("the number of entries")
	s.Claim(n, m)
	return n, m
}

// ReadMaxCut reads a graph in rudy's format, whose cut is to be maximised.
func ReadMaxCut(s *scan.Scanner) *core.Problem {
	n, m := readCounts(s)
	terms := s.NewTerms(n)
	readTriples(s, n, m, func(u, v int, w float64) { terms.Cut(u, v, -w) })
	expectEnd(s, m, "entries")
	p := terms.Build()
	terms.WarnOfRepeats(p.Function)
	p.Source.Maximize = true
	return p
}

// WriteMaxCut writes linear terms as edges to one more node, the indicator.
func WriteMaxCut(out Output, p *core.Problem) error {
	f := p.Function.In(core.Cut)
	out.warnOfLosses(p, holdsMaximum)
	out.warnOfConstant(-f.Constant())
	nodes, spokes := f.N(), countLinears(f)
	if spokes > 0 {
		nodes++
		out.Warnf("cannot hold linear terms: they became edges to a new node %d, whose side of the cut is the label 0", nodes)
	}
	out.Int(nodes).Int(f.M() + spokes).End()
	for t := range pairs(f) {
		out.triple(t, 1, -1)
	}
	for t := range linears(f) {
		out.triple(term{t.u, f.N(), t.w}, 1, -1)
	}
	return nil
}
