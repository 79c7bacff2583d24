package qubo

import (
	"slices"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// readRudy reads a graph as "n m", then "i j w". Its nodes are numbered from 1, unless there is a node 0.
func readRudy(s *scan.Scanner) *core.Problem {
	n, m := foreign.ReadCounts(s)
	terms := s.NewTerms(n)
	// The numbering is not known before the end, so the edges wait.
	var edges foreign.EntryList
	base, sawLast := 1, false
	for k := 0; k < m && s.OK(); k++ {
		u, v, w, plain := s.PlainTriple("", base, n)
		if !plain {
			foreign.NextEntry(s, k, m)
			if words := s.Peek(); base == 1 && !sawLast && slices.Contains(words[:min(2, len(words))], "0") {
				s.Warn("line %d: there is a node 0, so the nodes were numbered from 0", s.Line())
				base = 0
			}
			u, v, w = s.RestOfTriple(base, n)
		}
		sawLast = sawLast || max(u, v)+base == n
		edges.Add(u+base, v+base, w)
	}
	foreign.ExpectEnd(s, m, "entries")
	edges = edges.EachEdgeOnce(s)
	for k := 0; k < len(edges) && s.OK(); k++ {
		terms.Product(int(edges[k].U)-base, int(edges[k].V)-base, edges[k].W)
	}
	p := terms.Build()
	terms.WarnOfRepeats(p.Function)
	return p
}

// WriteMaxCut writes linear terms as edges to one more node, the indicator.
func WriteMaxCut(out foreign.Output, p *core.Problem) error {
	f := p.Function.In(core.Cut)
	out.WarnOfLosses(p, foreign.HoldsMaximum)
	out.WarnOfConstant(-f.Constant())
	nodes, spokes := f.N(), foreign.CountLinears(f)
	if spokes > 0 {
		nodes++
		out.Warnf("cannot hold linear terms: they became edges to a new node %d, whose side of the cut is the label 0", nodes)
	}
	out.Int(nodes).Int(f.M() + spokes).End()
	for t := range foreign.Pairs(f) {
		out.Triple(t, 1, -1)
	}
	for t := range foreign.Linears(f) {
		out.Triple(foreign.Term{U: t.U, V: f.N(), W: t.W}, 1, -1)
	}
	return nil
}
