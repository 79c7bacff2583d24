package stated

import (
	"iter"
	"slices"

	"qpbf/core"
)

// An Algebraic is a model as a file for a mixed-integer solver can hold it.
type Algebraic struct {
	*Model
	products *Products
}

// NeedsAlgebra reports whether the problem has a model of which bits would say too little: it has continuous variables, bounds that
// cut off feasible points, or pairs in rows. Its only terms are products.
func NeedsAlgebra(p *core.Problem) bool {
	m, ours := p.Model.(*Model)
	return ours && (m.RowPairs.Len() > 0 || m.origins.weakest() >= Dominated) && m.Function == nil && m.RowProducts.Len() == 0 && m.shape == nil &&
		len(m.terms) == 1 && m.terms[0].kind() == "products" && !slices.Contains(m.labels, 1)
}

// AlgebraicOf is for a problem that [NeedsAlgebra], and has not been lowered.
func AlgebraicOf(p *core.Problem) Algebraic { return Algebraic{Of(p), Of(p).terms[0].(*Products)} }

// EachTerm visits those of the energy. Either variable may be [None].
func (a Algebraic) EachTerm(visit func(u, v int, w float64)) {
	for k, w := range a.products.weights {
		visit(int(a.products.first[k]), int(a.products.second[k]), w*float64(1-2*len(a.negated)))
	}
}

// Constants are the terms of a row that have no variable.
func (a Algebraic) Constants(row int) []float64 { return a.RowConstants.of(row) }

// HasOwnBounds reports whether the author stated each bound of u.
func (a Algebraic) HasOwnBounds(u int) (lower, upper bool) {
	return a.origins.lower == nil || Origin(a.origins.lower[u]) == Stated, a.origins.upper == nil || Origin(a.origins.upper[u]) == Stated
}

// Evidence yields each observed variable with its value.
func (a Algebraic) Evidence() iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for k, u := range a.evidence.variables {
			if !yield(int(u), a.evidence.values[k]) {
				return
			}
		}
	}
}
