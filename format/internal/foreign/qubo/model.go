package qubo

import (
	"iter"
	"math"

	"qpbf/core"
	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// A model is a function as dimod and bqpjson state it: an offset, and
// monomials of either bits or spins.
type model struct {
	f      *core.Function
	spins  bool
	offset float64
}

// modelOf states p in the kind of variable that its source has.
func modelOf(p *core.Problem) model {
	if !p.Source.Spins {
		f := p.Function.In(core.Product)
		return model{f: f, offset: f.Constant()}
	}
	// x = (1+s)/2, and two labels differ by (1-s·s')/2.
	f := p.Function.In(core.Cut)
	sum := core.NewBuilder(0)
	sum.AddConstant(f.Constant())
	for _, terms := range []iter.Seq[foreign.Term]{foreign.Linears(f), foreign.Pairs(f)} {
		for t := range terms {
			sum.AddConstant(t.W / 2)
		}
	}
	m := model{f: f, spins: true}
	// An offset within the rounding of f's constant is what that rounding left.
	if total, err := sum.Build(); err == nil && math.Abs(total.Constant()) > math.Abs(f.Constant())*0x1p-53 {
		m.offset = total.Constant()
	}
	return m
}

func (m model) field(u int) float64 {
	if m.spins {
		return m.f.Linear()[u] / 2
	}
	return m.f.Linear()[u]
}

func (m model) coupling(t foreign.Term) float64 {
	if m.spins {
		return -t.W / 2
	}
	return t.W
}

// either picks the word for the model's kind of variable.
func (m model) either(spins, bits string) string {
	if m.spins {
		return spins
	}
	return bits
}

// monomials is how to add a product of two variables, or one alone when they are the same.
func monomials(terms *scan.Terms, spins bool) func(u, v int, w float64) {
	if spins {
		return terms.Ising
	}
	return terms.Product
}
