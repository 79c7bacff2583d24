package stated

import (
	"slices"

	"qpbf/core"
)

// A Program is a model of bits and integers whose objective and rows have terms of a degree of at most two. It must not be changed.
type Program struct {
	// Domains keep to the evidence.
	Domains   []Domain
	Objective []Product
	// In Rows, a variable stands for its [Program.Factors].
	Rows []core.Constraint
	// Distance bounds how far the problem's energy is from the objective.
	Distance float64

	products  [][2]Factor
	constants RowConstants
}

// A Factor is the value of a variable, or 1 less that if it is Negated. With the variable [None] it is 1.
type Factor struct {
	Variable int32
	Negated  bool
}

var one = Factor{Variable: None}

// Offset is the factor where its variable is 0.
func (f Factor) Offset() int64 { return int64(mark(f.Negated || f == one)) }

// Slope is what a step of its variable adds.
func (f Factor) Slope() int64 { return int64(mark(f != one) - 2*mark(f.Negated)) }

// A Product is a weight times two factors.
type Product struct {
	Weight  float64
	Factors [2]Factor
}

// Constant reports whether the product has no variable.
func (t Product) Constant() bool { return t.Factors == [2]Factor{one, one} }

// Quadratic reports whether it has two.
func (t Product) Quadratic() bool { return t.Factors[0] != one && t.Factors[1] != one }

// Factors are what the variable of a term in a row stands for.
func (g *Program) Factors(variable int) [2]Factor {
	if variable < len(g.Domains) {
		return [2]Factor{{Variable: int32(variable)}, one}
	}
	return g.products[variable-len(g.Domains)]
}

// Constants are further terms of a row.
func (g *Program) Constants(row int) []float64 { return g.constants.of(row) }

// ProgramOf is nil unless the problem is valid, and is a program or the lowering of one. A function with labels or without rows is none.
func ProgramOf(p *core.Problem) *Program {
	m, ours := p.Model.(*Model)
	switch {
	case ours && (m.shape != nil || slices.Contains(m.labels, 1)) || p.Validate() != nil:
		return nil
	case !ours:
		return programOfBits(p)
	case m.Judges(p) && m.link.judge.numbers != nil && m.link.judge.numbers.places > 0:
		return nil // The energy is that of the decimals which the numbers stand for.
	}
	current := *p
	current.Refresh()
	unlowered := Of(Unlowered(&current))
	if unlowered == nil {
		return nil
	}
	g := unlowered.program()
	if g != nil && p.Function != nil && !m.link.exact && (m.link.judge == nil || m.link.judge.numbers == nil) {
		g.follow(p, m)
	}
	return g
}

func programOfBits(p *core.Problem) *Program {
	if len(p.Constraints) == 0 || len(p.Source.Hidden)+len(p.Source.Encoding) > 0 {
		return nil
	}
	rows := slices.Clip(p.Constraints)
	for _, c := range p.Forbidden {
		rows = append(rows, clause(c[:]))
	}
	g := ProgramOn(p.Function, rows)
	for _, a := range p.Evidence {
		g.Domains[a.Variable] = Domain{Lowest: int64(a.Value), Highest: int64(a.Value)}
	}
	return g
}

// ProgramOn is the program of a function of bits, and some rows.
func ProgramOn(f *core.Function, rows []core.Constraint) *Program {
	m := New(f.N(), Limits{})
	m.Function, m.Rows = f, rows
	return m.program()
}

func (m *Model) program() *Program {
	g := &Program{Domains: make([]Domain, m.n), Rows: m.Rows, constants: m.RowConstants, products: m.RowProducts.factors()}
	if len(g.products) < m.RowProducts.Len() || !g.addTerms(m) {
		return nil
	}
	for k := range m.RowPairs.Len() {
		g.products = append(g.products, [2]Factor{{Variable: m.RowPairs.first[k]}, {Variable: m.RowPairs.second[k]}})
	}
	for u := range g.Domains {
		g.Domains[u] = m.Domain(u)
	}
	for k, u := range m.evidence.variables {
		g.Domains[u] = Domain{Lowest: int64(m.evidence.values[k]), Highest: int64(m.evidence.values[k])}
	}
	return g
}

// addTerms reports whether all are of a kind that a program has.
func (g *Program) addTerms(m *Model) bool {
	add := func(w float64, a, b Factor) {
		if w != 0 {
			g.Objective = append(g.Objective, Product{w * float64(1-2*len(m.negated)), [2]Factor{a, b}})
		}
	}
	if f := m.Function; f != nil {
		add(f.Constant(), one, one)
		for t := range termsOf(f) {
			switch u, v := int32(t.u), int32(t.v); {
			case u == v:
				add(t.w, Factor{Variable: u}, one)
			case f.Form() == core.Cut:
				add(t.w, Factor{Variable: u}, Factor{v, true})
				add(t.w, Factor{u, true}, Factor{Variable: v})
			default:
				add(t.w, Factor{Variable: u}, Factor{Variable: v})
			}
		}
	}
	for _, t := range m.terms {
		switch t := t.(type) {
		case *Products:
			for k, w := range t.weights {
				add(w, Factor{Variable: t.first[k]}, Factor{Variable: t.second[k]})
			}
		case *Monomials:
			if t.degree() > 2 {
				return false
			}
			for k, factors := range t.factors.factors() {
				add(t.weights[k], factors[0], factors[1])
			}
		default:
			return false
		}
	}
	return true
}

// factors lists the conjunctions up to the first that has more than two.
func (c *Conjunctions) factors() (all [][2]Factor) {
	at := 0
	for _, degree := range c.degrees {
		if degree > 2 {
			break
		}
		factors := [2]Factor{one, one}
		for k := range degree {
			factors[k], at = Factor{c.variables[at], c.values[at] == 0}, at+1
		}
		all = append(all, factors)
	}
	return all
}

// HasRowProducts reports whether the problem is a model with products in its rows, or the lowering of one.
func HasRowProducts(p *core.Problem) bool {
	m, ours := p.Model.(*Model)
	return ours && m.RowProducts.Len()+m.RowPairs.Len() > 0
}

// PairsOfBits reports whether the objective has products, and most of them are of two bits.
func (g *Program) PairsOfBits() bool {
	var balance int
	for _, t := range g.Objective {
		if t.Quadratic() {
			a, b := g.Domains[t.Factors[0].Variable], g.Domains[t.Factors[1].Variable]
			balance += 2*int(mark(max(a.Highest-a.Lowest, b.Highest-b.Lowest) <= 1)) - 1
		}
	}
	return balance > 0
}
