package core

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Hidden variable is one that [Problem.AddMonomials] adds to keep the function
// quadratic. It follows its factors: it is 1 when at least Least of them hold.
// The function then has the source's own energy, and no other label gives less.
//
// With y for the variable, d for the number of factors, S for how many of them
// hold and w for Weight, the function has these terms for it:
//
//	w < 0, Least = d      w·y·(S - d + 1), which stands for w times the product
//	                      of the factors (Freedman and Drineas 2005)
//	w > 0, Least < d      w·y·(c·(Least - S) - 1), where c is 1 if Least = d - 1
//	                      and else 2; with Least = 2, also w·S·(S - 1)/2. Those
//	                      with Least = 2, 4, ... together stand for w times the
//	                      product (Ishikawa 2011)
//	w > 0, Least = d = 2  w·(a·b - 2·a·y - 2·b·y + 3·y), so that other terms can
//	                      share y for the product of a and b (Rosenberg 1975)
//	w = 0                 none: its [Hidden.Constraints] tie it. Without factors it is
//	                      always 1, and holds a constant that no side could
type Hidden struct {
	// Factors are on earlier variables.
	Factors []Assignment
	Least   int
	Weight  float64
}

// Constraints tie the variable u to the factors.
func (h Hidden) Constraints(u int) []Constraint {
	var count []Term
	least := float64(h.Least)
	for _, a := range h.Factors {
		count, least = append(count, Term{a.Variable, sign(1 - a.Value)}), least-float64(1-a.Value)
	}
	return []Constraint{
		AtLeast(least-float64(h.Least), append(slices.Clone(count), Term{u, -float64(h.Least)})...),
		AtMost(least-1, append(count, Term{u, float64(h.Least - 1 - len(h.Factors))})...),
	}
}

func (h Hidden) label(x Labeling) uint8 {
	holding := 0
	for _, a := range h.Factors {
		holding += int(1 ^ a.Value ^ x[a.Variable])
	}
	if holding >= h.Least {
		return 1
	}
	return 0
}

func (h Hidden) shared() bool { return h.Weight > 0 && h.Least == len(h.Factors) }

// addTerms adds the terms of the hidden variable u, times a sign.
func (h Hidden) addTerms(b *Builder, u int, sign float64) {
	y, w, d := Assignment{u, 1}, sign*h.Weight, len(h.Factors)
	own, each, pairs := float64(1-d), 1.0, false
	switch {
	case h.shared():
		own, each, pairs = 3, -2, true
	case h.Weight > 0:
		c := min(2, d-h.Least)
		own, each, pairs = float64(c*h.Least-1), float64(-c), h.Least == 2
	}
	b.AddLinear(u, float64(w*own))
	for k, a := range h.Factors {
		b.addJoint(a, y, w*each)
		for j := 0; pairs && j < k; j++ {
			b.addJoint(h.Factors[j], a, w)
		}
	}
}

// addJoint adds w where both assignments hold.
func (b *Builder) addJoint(first, second Assignment, w float64) {
	if first.Value == 0 {
		b.AddUnary(second.Variable, w*float64(1-second.Value), w*float64(second.Value))
		w = -w
	}
	if second.Value == 0 {
		b.AddLinear(first.Variable, w)
		w = -w
	}
	b.AddProduct(first.Variable, second.Variable, w)
}

// Settle makes a labeling of the function stand for one of the source. A variable
// with a bit for each label gets exactly one, and hidden variables follow their
// factors. That never raises the energy. x is not changed, and comes back itself
// if it is settled already. The problem must be valid, and x must fit it.
func (p *Problem) Settle(x Labeling) Labeling {
	first, settled := len(x)-len(p.Source.Hidden), p.withOneLabelEach(x)
	for k, h := range p.Source.Hidden {
		if label := h.label(settled); label != settled[first+k] {
			settled = detached(settled, x)
			settled[first+k] = label
		}
	}
	// Rounding may break a tie the other way, and a caller may have changed the terms.
	if !slices.Equal(settled, x) && p.Energy(settled) > p.Energy(x) {
		return x
	}
	return settled
}

// detached is y, or a copy if y is still the original.
func detached(y, original Labeling) Labeling {
	if &y[0] == &original[0] {
		return slices.Clone(y)
	}
	return y
}

func (s Source) checkHidden(n int) error {
	first := n - len(s.Hidden)
	if first < 0 {
		return fmt.Errorf("there are %d hidden variables among %d", len(s.Hidden), n)
	}
	for k, h := range s.Hidden {
		if err := h.check(first + k); err != nil {
			return fmt.Errorf("hidden variable %d: %w", first+k, err)
		}
	}
	return nil
}

func (h Hidden) check(u int) error {
	d := len(h.Factors)
	switch {
	case slices.ContainsFunc(h.Factors, func(a Assignment) bool { return a.Variable < 0 || a.Variable >= u || a.Value > 1 }):
		return errors.New("each factor must give an earlier variable 0 or 1")
	case h.Least < min(1, d) || h.Least > d:
		return fmt.Errorf("it cannot need %d of its %d factors", h.Least, d)
	case !(math.Abs(h.Weight) <= maxMagnitude):
		return fmt.Errorf("the weight %v overflows", h.Weight)
	case h.Weight < 0 && h.Least < d || h.shared() && d != 2:
		return fmt.Errorf("no reduction with the weight %v needs %d of %d factors", h.Weight, h.Least, d)
	}
	return nil
}
