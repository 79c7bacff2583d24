package tree

import (
	"slices"

	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/internal/exact"
)

// A SpinRow is a row as relaxations see it: a sum of the nodes' spins, whose size
// is at most the radius in every feasible labeling. A spin is 1 for the label 0, and -1 for the label 1.
//
// A row with a penalty is no constraint. Its radius is 0 or 1, as its sum is even
// or odd, and the function has penalty·(sum² - radius²) among its terms.
type SpinRow struct {
	Terms   []model.Term
	Radius  int64
	Penalty exact.Wide
}

// SpinForm restates a row for a graph in which variable u is node u+1. A sum is
// between two sides when twice its distance from their middle is at most their difference.
func SpinForm(row model.IntegerRow, penalty exact.Wide) SpinRow {
	sides := row.Possible
	terms := append(make([]model.Term, 0, 1+len(row.Terms)), model.Term{Variable: 0, Weight: -sides.Lower - sides.Upper})
	for _, t := range row.Terms {
		terms[0].Weight += t.Weight
		terms = append(terms, model.Term{Variable: t.Variable + 1, Weight: -t.Weight})
	}
	return SpinRow{terms, sides.Upper - sides.Lower, penalty}
}

// A Model is a function as relaxations see it: its rows, and what is left of it without their penalties.
type Model struct {
	// Graph has an edge from node 0 to each other node of a row.
	Graph *signed.Graph
	Rows  []SpinRow
}

func modelOf(g *signed.Graph, rows []SpinRow) Model {
	if len(rows) == 0 {
		return Model{Graph: g}
	}
	rest := g
	if slices.ContainsFunc(rows, func(row SpinRow) bool { return !row.Penalty.IsZero() }) {
		rest = withoutPenalties(g, rows)
	}
	// The edges from node 0 come first, so nothing needs sorting.
	edges := make([]signed.Edge, g.N-1, g.N-1+len(rest.Edges))
	for k := range edges {
		edges[k].V = int32(k + 1)
	}
	for _, e := range rest.Edges {
		if e.U == 0 {
			edges[e.V-1] = e
		} else if !e.Weight.IsZero() {
			edges = append(edges, e)
		}
	}
	return Model{&signed.Graph{N: g.N, Edges: edges, Constant: rest.Constant}, rows}
}

func withoutPenalties(g *signed.Graph, rows []SpinRow) *signed.Graph {
	b := signed.NewBuilder(g.N, len(g.Edges))
	b.Edges, b.Constant = append(b.Edges, g.Edges...), g.Constant
	for _, row := range rows {
		if row.Penalty.IsZero() {
			continue
		}
		// The square of a sum is that of the weights' sum, less four times the product of each two that are cut.
		var sum int64
		for k, t := range row.Terms {
			sum += t.Weight
			for _, other := range row.Terms[:k] {
				b.Add(model.LiteralOf(int32(t.Variable), 0), model.LiteralOf(int32(other.Variable), 0), row.Penalty.Times(4*t.Weight).Times(other.Weight))
			}
		}
		b.Constant = b.Constant.Sub(row.Penalty.Times(sum - row.Radius).Times(sum + row.Radius))
	}
	return b.Build()
}

// mapped keeps the rows in their places. g is the contraction of the whole function.
func (m Model) mapped(into model.Substitution, g *signed.Graph) Model {
	if len(m.Rows) == 0 {
		return Model{Graph: g}
	}
	rows, sums := slices.Clone(m.Rows), make([]int64, g.N)
	for k := range rows {
		rows[k].Terms = signed.MapTerms(into, nil, rows[k].Terms, sums)
	}
	return Model{m.Graph.Mapped(into, g.N), rows}
}

func (m Model) bytes() (bytes int) {
	for _, row := range m.Rows {
		bytes += 56 + 16*len(row.Terms)
	}
	return bytes + 24*cap(m.Graph.Edges)*min(2, 1+len(m.Rows))
}
