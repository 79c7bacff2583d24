package core

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"qpbf/internal/exact"
)

// A Monomial adds Weight to the energy where all its factors hold. With the
// value 1 in each, that is Weight times the product of the variables.
type Monomial struct {
	Weight  float64
	Factors []Assignment
}

// AddMonomials adds terms of any degree to the problem's function. It stays
// quadratic, since [Hidden] variables are added after the source's own: reports
// and solutions leave those out. The labeling is kept, and what was proven is dropped.
//
// It lowers the problem first. Each call reduces all such terms afresh, so give many at once. A cubic function
// that is submodular stays so, and so does any in which each pair outweighs the
// positive terms, of degree up to 8, that hold it.
func (p *Problem) AddMonomials(terms ...Monomial) error {
	if err := p.Lower(); err != nil {
		return err
	}
	if err := p.Validate(); err != nil {
		return err
	}
	for k, t := range terms {
		if err := t.check(p.Function.N() - len(p.Source.Hidden)); err != nil {
			return fmt.Errorf("monomial %d: %w", k, err)
		}
	}
	if len(terms) == 0 {
		return nil
	}
	whole := p.polynomial()
	whole.higher = append(whole.higher, terms...)
	return p.reduceFrom(whole)
}

func (t Monomial) check(n int) error {
	if !(math.Abs(t.Weight) <= maxMagnitude) {
		return fmt.Errorf("the weight %v overflows", t.Weight)
	}
	for _, a := range t.Factors {
		if err := a.check(n); err != nil {
			return err
		}
	}
	return nil
}

// reduceFrom replaces the function, and fits the other fields to its hidden variables.
func (p *Problem) reduceFrom(whole polynomial) error {
	f, hidden, err := whole.reduce()
	if err != nil {
		return err
	}
	kept := whole.quadratic.N()
	p.Function, p.Source.Hidden = f, slices.Concat(whole.tied, hidden)
	p.Constraints = append(slices.Clip(p.Constraints), whole.ties...)
	p.Fixed, p.Merged, p.LowerBound, p.Flips, p.proven = nil, nil, nil, nil, nil
	p.Refresh()
	if p.Source.Names != nil {
		p.Source.Names = slices.Clone(p.Source.Names[:kept])
		for u := kept; u < f.N(); u++ {
			p.Source.Names = append(p.Source.Names, "hidden"+strconv.Itoa(u))
		}
	}
	if p.Labeling != nil {
		p.Labeling = p.Settle(slices.Concat(p.Labeling[:kept], make(Labeling, len(hidden))))
	}
	return nil
}

// collect adds the terms of low degree to b, and returns the others: in order,
// each once, and with their factors in order. Cubic ones have only factors of the
// value 1, since then they add up to the one form that shows whether they are submodular.
func collect(terms []Monomial, b *Builder) (higher []Monomial) {
	var add func(w float64, factors []Assignment)
	add = func(w float64, factors []Assignment) {
		zero := slices.IndexFunc(factors, func(a Assignment) bool { return a.Value == 0 })
		switch d := len(factors); {
		case d == 0:
			b.AddConstant(w)
		case d <= 2:
			b.addJoint(factors[0], factors[d-1], w)
		case d == 3 && zero >= 0:
			add(w, slices.Concat(factors[:zero], factors[zero+1:]))
			factors[zero].Value = 1
			add(-w, factors)
		default:
			higher = append(higher, Monomial{w, factors})
		}
	}
	for _, t := range terms {
		if factors, possible := distinct(t.Factors); possible {
			add(t.Weight, factors)
		}
	}
	return withoutRepeats(higher)
}

func compareAssignments(a, b Assignment) int {
	return cmp.Or(cmp.Compare(a.Variable, b.Variable), cmp.Compare(a.Value, b.Value))
}

// distinct sorts a copy of the factors, and reports whether they can hold together.
func distinct(given []Assignment) (factors []Assignment, possible bool) {
	factors = slices.Clone(given)
	slices.SortFunc(factors, compareAssignments)
	factors = slices.Compact(factors)
	for k := 1; k < len(factors); k++ {
		if factors[k].Variable == factors[k-1].Variable {
			return nil, false
		}
	}
	return factors, true
}

func withoutRepeats(terms []Monomial) []Monomial {
	slices.SortFunc(terms, func(a, b Monomial) int {
		return cmp.Or(slices.CompareFunc(a.Factors, b.Factors, compareAssignments), cmp.Compare(a.Weight, b.Weight))
	})
	kept := terms[:0]
	for k := 0; k < len(terms); {
		factors, sum := terms[k].Factors, exact.Running{}
		for ; k < len(terms) && slices.Equal(terms[k].Factors, factors); k++ {
			sum.Add(terms[k].Weight)
		}
		if sum.High != 0 {
			kept = append(kept, Monomial{sum.High, factors})
		}
	}
	return kept
}
