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

// Tolerance is by how much the sum may pass a side. It is 0 when all weights are
// integers. Otherwise it forgives the rounding of decimals, so that 0.1 + 0.2 is
// 0.3: it is 1e-9 of the smallest weight plus 2^-50 of all their sizes.
func (c Constraint) Tolerance() float64 {
	integral, smallest, total := true, math.Inf(1), 0.0
	for _, t := range c.Terms {
		if size := math.Abs(t.Weight); size != 0 {
			integral, smallest, total = integral && size == math.Trunc(size), min(smallest, size), total+size
		}
	}
	if integral {
		return 0
	}
	return float64(1e-9*smallest) + float64(0x1p-50*total)
}

// Excess is how far the sum at x is outside its sides, or 0 if that is within
// the tolerance. The sum is exact, and rounded once. It is NaN if x has no label for a term.
func (c Constraint) Excess(x Labeling) float64 {
	var sum exact.Running
	var lost float64
	for _, t := range c.Terms {
		if t.Variable < 0 || t.Variable >= len(x) || x[t.Variable] > 1 {
			return math.NaN()
		}
		if x[t.Variable] == 1 {
			lost += sum.Add(t.Weight)
		}
	}
	if lost != 0 {
		sum.High = c.longSum(x)
	}
	if excess := max(c.Lower-sum.High, sum.High-c.Upper); excess > 0 && excess > c.Tolerance() {
		return excess
	}
	return 0
}

func (c Constraint) longSum(x Labeling) float64 {
	var sum exact.Sum
	for _, t := range c.Terms {
		sum.Add(t.Weight * float64(x[t.Variable]))
	}
	return sum.Nearest()
}

// Broken lists the constraints that x breaks, by their numbers from 0.
func (p *Problem) Broken(x Labeling) (rows []int) {
	for k, c := range p.Constraints {
		if c.Excess(x) != 0 {
			rows = append(rows, k)
		}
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
