package model

import (
	"iter"

	"qpbf/core"
)

// A Literal is a variable or its opposite. The variable [None] is always 0, so a
// fixed value is a literal too.
type Literal struct {
	Variable int32
	Opposite uint8
}

// None is the variable of a fixed literal.
const None = -1

// At is the literal's value in x.
func (l Literal) At(x core.Labeling) uint8 {
	if l.Variable == None {
		return l.Opposite
	}
	return l.Opposite ^ x[l.Variable]
}

// A Substitution has a literal for each of a problem's variables. A free variable is its own.
type Substitution []Literal

// SubstitutionOf follows the evidence, fixings and merges of a valid problem.
func SubstitutionOf(p *core.Problem) Substitution {
	s := make(Substitution, p.Function.N())
	for u := range s {
		s[u].Variable = int32(u)
	}
	for _, fixings := range [][]core.Assignment{p.Evidence, p.Fixed} {
		for _, a := range fixings {
			s[a.Variable] = Literal{None, a.Value}
		}
	}
	for _, m := range p.Merged {
		s[m.Variable] = s[m.Into]
		if m.Opposite {
			s[m.Variable].Opposite ^= 1
		}
	}
	return s
}

// Renumber renames the free variables from 0, in their order, and counts them.
func (s Substitution) Renumber() (n int) {
	numbers := make([]int32, len(s))
	for u, l := range s {
		if int(l.Variable) == u {
			numbers[u] = int32(n)
			n++
		}
	}
	s.Rename(numbers)
	return n
}

// Rename gives the variable of each literal its new name.
func (s Substitution) Rename(names []int32) {
	for u, l := range s {
		if l.Variable != None {
			s[u].Variable = names[l.Variable]
		}
	}
}

// Expand labels every variable, from the labels of those that the literals name.
func (s Substitution) Expand(y core.Labeling) core.Labeling {
	x := make(core.Labeling, len(s))
	for u, l := range s {
		x[u] = l.At(y)
	}
	return x
}

// Meets reports whether the expansion of y meets c. Only the labels of c's
// variables matter, and it writes them to scratch, which has room for all.
func (s Substitution) Meets(c core.Constraint, y, scratch core.Labeling) bool {
	for _, t := range c.Terms {
		scratch[t.Variable] = s[t.Variable].At(y)
	}
	return c.Excess(scratch) == 0
}

// Apply substitutes in r, and takes over its terms.
func (s Substitution) Apply(r Row) Row {
	terms := r.Terms[:0]
	var constant int64
	for _, t := range r.Terms {
		l := s[t.Variable]
		if l.Opposite == 1 {
			constant, t.Weight = constant+t.Weight, -t.Weight
		}
		if l.Variable != None {
			terms = append(terms, Term{int(l.Variable), t.Weight})
		}
	}
	return Row{terms, r.Possible.Shifted(-constant), r.Certain.Shifted(-constant)}.normalised()
}

// Rows yields p's constraints by their numbers, substituted, and then its
// forbidden combinations as exact rows with the numbers that follow.
func (s Substitution) Rows(p *core.Problem) iter.Seq2[int, Row] {
	return func(yield func(int, Row) bool) {
		for k, c := range p.Constraints {
			if !yield(k, s.Apply(Of(c))) {
				return
			}
		}
		for k, c := range p.Forbidden {
			if !yield(len(p.Constraints)+k, s.Apply(Forbidding(c))) {
				return
			}
		}
	}
}

// Forbidding is the row that only the combination breaks.
func Forbidding(c core.Combination) Row {
	terms, most := make([]Term, len(c)), int64(1)
	for k, a := range c {
		terms[k] = Term{a.Variable, 2*int64(a.Value) - 1}
		most -= 1 - int64(a.Value)
	}
	return NewRow(terms, Range{-2, most})
}
