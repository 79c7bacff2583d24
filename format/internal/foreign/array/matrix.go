package array

import (
	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// buildMatrix is Build for a matrix. A graph's adjacency matrix has each edge in one triangle or in both.
func buildMatrix(s *scan.Scanner, terms *scan.Terms) *core.Problem {
	p := terms.Build()
	if !s.OK() || s.Meaning != scan.Edges || terms.Listed() == p.Function.M() {
		return p
	}
	if terms.Listed() != 2*p.Function.M() {
		s.FailAt(0, "as a graph, the matrix must have every edge in both triangles, or every edge in only one")
	}
	means := s.NewTerms(p.Function.N())
	for t := range foreign.Pairs(p.Function) {
		means.Cut(t.U, t.V, t.W/2)
	}
	return means.Build()
}
