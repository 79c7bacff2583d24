package core

import (
	"math"
	"slices"
)

// A polynomial is a function as its source states it, before it is made quadratic.
type polynomial struct {
	quadratic *Function
	higher    []Monomial
	// tied has the hidden variables that constraints tie. They are the last of quadratic's.
	tied []Hidden
	// ties has those of these constraints that the problem lacks.
	ties []Constraint
}

func (whole polynomial) negated() polynomial {
	whole.quadratic = whole.quadratic.Negate()
	for k := range whole.higher {
		whole.higher[k].Weight *= -1
	}
	return whole
}

// polynomial undoes the reduction of a valid problem's terms.
func (p *Problem) polynomial() polynomial {
	hidden := p.Source.Hidden
	tied := slices.IndexFunc(hidden, func(h Hidden) bool { return h.Weight != 0 })
	if tied < 0 {
		return polynomial{quadratic: p.Function, tied: hidden}
	}
	u := unfolder{first: p.Function.N() - len(hidden) + tied, hidden: hidden[tied:]}
	if f := u.unfold(p.Function); f != nil && !p.restricts(u.first) {
		return polynomial{quadratic: f, higher: u.terms, tied: hidden[:tied]}
	}
	return p.tiedPolynomial()
}

// tiedPolynomial is for a problem that has been changed at its hidden variables,
// so that their terms cannot be taken out. Constraints keep their meaning.
func (p *Problem) tiedPolynomial() polynomial {
	whole := polynomial{quadratic: p.Function, tied: slices.Clone(p.Source.Hidden)}
	for k, h := range whole.tied {
		if h.Weight != 0 {
			whole.ties, whole.tied[k].Weight = append(whole.ties, h.Constraints(p.Function.N()-len(whole.tied)+k)...), 0
		}
	}
	return whole
}

// restricts reports whether the evidence, a forbidden combination or a constraint names a variable from first on.
func (p *Problem) restricts(first int) bool {
	late := func(a Assignment) bool { return a.Variable >= first }
	return slices.ContainsFunc(p.Evidence, late) ||
		slices.ContainsFunc(p.Forbidden, func(c Combination) bool { return late(c[0]) || late(c[1]) }) ||
		slices.ContainsFunc(p.Constraints, func(c Constraint) bool {
			return slices.ContainsFunc(c.Terms, func(t Term) bool { return t.Variable >= first })
		})
}

// An unfolder restates a function without its variables from first on, which are hidden.
type unfolder struct {
	first  int
	hidden []Hidden
	terms  []Monomial
	// changed is set once a term does not fit the hidden variables.
	changed bool
}

// unfold returns the quadratic part, or nil if f is not a reduction with these hidden variables.
func (u *unfolder) unfold(f *Function) *Function {
	b := builderOf(f.In(Product), f.N())
	for k, h := range u.hidden {
		h.addTerms(b, u.first+k, -1)
		if h.Weight < 0 || h.Least == 2 && !h.shared() {
			u.addTerm(h.Weight, h.Factors...)
		}
		u.changed = u.changed || h.Weight == 0
	}
	rest, err := b.Build()
	if err != nil {
		return nil
	}
	b = NewBuilder(u.first)
	b.AddConstant(rest.constant)
	for v, a := range rest.linear {
		u.place(b, v, v, a)
		others, weights := rest.Row(v)
		for k, other := range others {
			u.place(b, v, int(other), weights[k])
		}
	}
	if f, err = b.Build(); err != nil || u.changed {
		return nil
	}
	return f
}

// place files what is left of a term on low ≤ high. At a hidden variable, that may be only rounding.
func (u *unfolder) place(b *Builder, low, high int, w float64) {
	if high < u.first {
		b.AddProduct(low, high, w)
		return
	}
	h := u.hidden[high-u.first]
	if w != 0 && (h.shared() || math.Abs(w) > 0x1p-44*math.Abs(h.Weight)*float64(len(h.Factors))) {
		u.addTerm(w, Assignment{low, 1}, Assignment{high, 1})
	}
}

// addTerm spells out the shared products among the factors.
func (u *unfolder) addTerm(w float64, factors ...Assignment) {
	term, seen := Monomial{Weight: w}, map[int]bool{}
	for open := slices.Clone(factors); len(open) > 0; open = open[1:] {
		switch a := open[0]; {
		case a.Variable < u.first:
			term.Factors = append(term.Factors, a)
		case a.Value == 0 || !u.hidden[a.Variable-u.first].shared():
			u.changed = true
		case !seen[a.Variable]:
			seen[a.Variable], open = true, append(open, u.hidden[a.Variable-u.first].Factors...)
		}
	}
	u.terms = append(u.terms, term)
}

// builderOf starts a function of n variables with the terms of f.
func builderOf(f *Function, n int) *Builder {
	b := NewBuilder(n)
	b.AddConstant(f.constant)
	for u, a := range f.linear {
		if a != 0 {
			b.AddLinear(u, a)
		}
		others, weights := f.Row(u)
		for k, v := range others {
			b.addPair(f.form, u, int(v), weights[k])
		}
	}
	return b
}
