package scan

import (
	"qpbf/core"
	"qpbf/internal/stated"
)

// Model holds the terms that are not pairs of bits. It is made at the first call.
func (t *Terms) Model() *stated.Model {
	if t.model == nil {
		t.model = stated.New(0, t.s.Limits)
	}
	t.model.GrowBits(t.n)
	return t.model
}

// Monomial adds w where all the factors hold. It stays out of the function.
func (t *Terms) Monomial(w float64, factors []core.Assignment) {
	if t.admitHigher(w, len(factors)) {
		stated.Terms[stated.Monomials](t.Model()).Add(w, factors)
	}
}

// SpinMonomial adds w times the product of the factors' variables, as spins.
func (t *Terms) SpinMonomial(w float64, factors []core.Assignment) {
	if len(factors) > stated.MostSpins {
		t.s.Fail("a product of %d spins is a sum of 2^%[1]d products of bits, and at most %d spins can be read", len(factors), stated.MostSpins)
	}
	if t.admitHigher(w, len(factors)) {
		stated.Terms[stated.Spins](t.Model()).Add(w, factors)
	}
}

// admitHigher counts a pair for each factor, and reports whether the term is worth keeping.
func (t *Terms) admitHigher(w float64, factors int) bool {
	if t.pairs += factors; t.pairs > t.s.Limits.Pairs {
		t.s.Fail("%v: %w", stated.ErrTooLarge, t.s.Limits.Check(0, uint64(t.pairs)))
	}
	return t.finite(w) != 0 && t.s.OK()
}

// Factors takes the rest of a line "i j ... w" as a weight on a product of variables below n.
func (s *Scanner) Factors(n int) (factors []core.Assignment, w float64) {
	word := s.Word("the index")
	for len(factors) < 2 && s.OK() || s.More() {
		factors = append(factors, core.Assignment{Variable: s.ParseIndex(word, 0, n), Value: 1})
		word = s.Word([...]string{"the index", "the weight"}[min(1, len(factors)-1)])
	}
	return factors, s.ParseFloat("the weight", word)
}

// HasMonomials reports whether there is a [Terms.Model].
func (t *Terms) HasMonomials() bool { return t.model != nil }

// Attach makes the problem that [Terms.Build] began a model, if there are terms beside its function, or that was rounded.
func (t *Terms) Attach(p *core.Problem) {
	if t.Unround(p); t.HasMonomials() {
		t.s.Attach(t.Model(), p)
	}
}

// Attach is [stated.Model.Attach] with the error in the scanner. It does nothing once that has failed.
func (s *Scanner) Attach(m *stated.Model, p *core.Problem) {
	if !s.OK() {
		return
	}
	if err := m.Attach(p); err != nil {
		s.FailAt(0, "%w", err)
	}
}

// Reduce adds the monomials to a problem that is stated on the bits of a lowering, and so can be no model.
func (t *Terms) Reduce(p *core.Problem) {
	if !t.s.OK() || !t.HasMonomials() {
		return
	}
	if err := t.Model().AddMonomialsTo(p); err != nil {
		t.s.FailAt(0, "%w", err)
	}
}
