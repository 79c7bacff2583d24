package core

import (
	"fmt"
	"math"
	"slices"

	"qpbf/internal/exact"
)

// A Term is Weight·x[Variable].
type Term struct {
	Variable int
	Weight   float64
}

// A Constraint is a linear row: Lower ≤ the sum of the terms ≤ Upper. A side
// that is absent is infinite. Terms may come in any order, and repeats add up.
type Constraint struct {
	// Name is optional. Reports call a row without one by its number.
	Name         string
	Terms        []Term
	Lower, Upper float64
}

// Exactly is the constraint that the terms add up to sum.
func Exactly(sum float64, terms ...Term) Constraint {
	return Constraint{Terms: terms, Lower: sum, Upper: sum}
}

// AtMost is the constraint that the terms add up to no more than sum.
func AtMost(sum float64, terms ...Term) Constraint {
	return Constraint{Terms: terms, Lower: math.Inf(-1), Upper: sum}
}

// AtLeast is the constraint that the terms add up to no less than sum.
func AtLeast(sum float64, terms ...Term) Constraint {
	return Constraint{Terms: terms, Lower: sum, Upper: math.Inf(1)}
}

// Tolerance is the most by which the sum of the weights, as float64 values, may pass a
// side at a labeling that [Constraint.Excess] accepts. It is 0 when all numbers are integers.
func (c Constraint) Tolerance() float64 {
	var noise, rounding float64
	for w := range c.weights {
		noise, rounding = noise+exact.Noise(w, 1), rounding+exact.Rounding(w, 1)
	}
	if rounding += max(exact.Rounding(c.Lower, 1), exact.Rounding(c.Upper, 1)); rounding == 0 {
		return 0
	}
	return exact.Tolerance(c.weights, noise+max(exact.Noise(c.Lower, 1), exact.Noise(c.Upper, 1))) + float64(2*rounding)
}

func (c Constraint) weights(yield func(float64) bool) {
	for k := 0; k < len(c.Terms) && yield(c.Terms[k].Weight); k++ {
	}
}

// Excess is how far the sum at x is outside its sides, or 0 if the constraint
// holds. It is NaN if x has no label for a term.
//
// The sum is exact, and a number that is no integer stands for its shortest decimal, so
// 0.1 + 0.2 is 0.3. With u for the smallest weight, or 1 if that is less, the sum may pass a side
// by 1e-9·u. It may pass further by 2^-46 of each such decimal with 15 digits or more that is
// in the sum or is that side, but by no more than 0.005·u or 1e-4, and so never by a whole term.
func (c Constraint) Excess(x Labeling) float64 {
	var sum, size float64
	integers := exact.IsInteger(c.Lower) && exact.IsInteger(c.Upper)
	for _, t := range c.Terms {
		if t.Variable < 0 || t.Variable >= len(x) || x[t.Variable] > 1 {
			return math.NaN()
		}
		if x[t.Variable] == 1 {
			sum, size, integers = sum+t.Weight, size+math.Abs(t.Weight), integers && exact.IsInteger(t.Weight)
		}
	}
	excess := max(c.Lower-sum, sum-c.Upper)
	switch {
	case integers && size < 1<<53:
		return max(0, excess)
	case excess < -0x1p-51*float64(len(c.Terms))*size:
		return 0
	case math.IsNaN(excess) || size > maxMagnitude:
		return math.NaN()
	}
	return exact.Row{Lower: c.Lower, Upper: c.Upper, Terms: func(yield func(w, value float64) bool) {
		for k := 0; k < len(c.Terms) && yield(c.Terms[k].Weight, float64(x[c.Terms[k].Variable])); k++ {
		}
	}}.Excess()
}

// Broken lists the constraints that x breaks, by their numbers from 0.
func (p *Problem) Broken(x Labeling) (rows []int) {
	for k, c := range p.Constraints {
		if c.Excess(x) != 0 {
			rows = append(rows, k)
		}
	}
	if model := p.judge(); model != nil && p.Function.labels(x) {
		return slices.Compact(slices.Sorted(slices.Values(append(rows, model.ViolatedAt(p, x)...))))
	}
	return rows
}

func (c Constraint) check(n int) error {
	if math.IsNaN(c.Lower) || math.IsNaN(c.Upper) || math.IsInf(c.Lower, 1) || math.IsInf(c.Upper, -1) {
		return fmt.Errorf("the sides %v and %v are not a range", c.Lower, c.Upper)
	}
	return checkTerms(c.Terms, n)
}

func checkTerms(terms []Term, n int) error {
	var total float64
	for _, t := range terms {
		if t.Variable < 0 || t.Variable >= n {
			return fmt.Errorf("variable %d is out of range: there are %d, numbered from 0", t.Variable, n)
		}
		total += math.Abs(t.Weight)
	}
	if !(total <= maxMagnitude) {
		return fmt.Errorf("the weights overflow: they must be finite and their sizes add up to at most %g", maxMagnitude)
	}
	return nil
}

// equal ignores the names, which are no part of the question.
func (c Constraint) equal(other Constraint) bool {
	return c.Lower == other.Lower && c.Upper == other.Upper && slices.Equal(c.Terms, other.Terms)
}
