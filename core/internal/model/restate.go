package model

import (
	"iter"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/internal/exact"
)

// Meets reports whether the expansion of y meets c. Only the labels of c's
// variables matter, and it writes them to scratch, which has room for all.
func (s Substitution) Meets(c core.Constraint, y, scratch core.Labeling) bool {
	for _, t := range c.Terms {
		scratch[t.Variable] = s[t.Variable].At(y)
	}
	return c.Excess(scratch) == 0
}

// Apply substitutes in r, and takes over its terms.
func (s Substitution) Apply(r IntegerRow) IntegerRow {
	terms := r.Terms[:0]
	var constant int64
	for _, t := range r.Terms {
		l := s[t.Variable]
		if l.Opposite() == 1 {
			constant, t.Weight = constant+t.Weight, -t.Weight
		}
		if !l.Fixed() {
			terms = append(terms, Term{int(l.Variable()), t.Weight})
		}
	}
	return IntegerRow{terms, r.Possible.Shifted(-constant), r.Certain.Shifted(-constant)}.normalised()
}

// Rows yields p's constraints by their numbers, substituted, and then its
// forbidden combinations with the numbers that follow.
func (s Substitution) Rows(p *core.Problem) iter.Seq2[int, IntegerRow] {
	return func(yield func(int, IntegerRow) bool) {
		for k, c := range p.Constraints {
			if !yield(k, s.Apply(Integer(c))) {
				return
			}
		}
		for k, c := range p.Forbidden {
			if !yield(len(p.Constraints)+k, s.Apply(Integer(Forbidding(c)))) {
				return
			}
		}
	}
}

// Constraint substitutes in c. It keeps c's own weights, and moves what is fixed to its
// sides. That rounds, and changes the tolerance, so where the result is not the same
// row in integers, that row takes its place. If neither will do, same is false, and
// the result allows a little more than c.
func (s Substitution) Constraint(c core.Constraint) (rest core.Constraint, same bool) {
	rest = core.Constraint{Name: c.Name, Terms: make([]core.Term, 0, len(c.Terms))}
	var moved exact.Sum
	renamed := true
	for _, t := range c.Terms {
		l := s[t.Variable]
		if l.Opposite() == 1 {
			moved.Add(-t.Weight)
			t.Weight = -t.Weight
		}
		if !l.Fixed() {
			rest.Terms = append(rest.Terms, core.Term{Variable: int(l.Variable()), Weight: t.Weight})
		}
		renamed = renamed && l.Opposite() == 0 && !l.Fixed()
	}
	if rest.Lower, rest.Upper = c.Lower, c.Upper; renamed {
		return rest, true
	}
	var lowerLost, upperLost float64
	rest.Lower, lowerLost = shifted(c.Lower, moved)
	rest.Upper, upperLost = shifted(c.Upper, moved)
	tolerance := c.Tolerance()
	if tolerance+lowerLost+upperLost == 0 {
		return rest, true
	}
	want, got := s.Apply(Integer(c)), Integer(rest)
	switch span := want.Span(); {
	case got.Exact() && want.Exact() && got.Possible == want.Possible && slices.Equal(got.Terms, want.Terms):
		return rest, true
	case want.Exact() && span.Upper-span.Lower < 1<<53:
		return want.Constraint(c.Name), true
	}
	// Twice the tolerance also covers how far the weights are from the decimals that they stand for.
	rest.Lower, rest.Upper = -widened(-rest.Lower, 2*tolerance+lowerLost), widened(rest.Upper, 2*tolerance+upperLost)
	return rest, false
}

// shifted also gives the size of what its rounding lost.
func shifted(side float64, by exact.Sum) (sum, lost float64) {
	if math.IsInf(side, 0) {
		return side, 0
	}
	by.Add(side)
	sum = by.Nearest()
	by.Add(-sum)
	return sum, math.Abs(by.Nearest())
}

func widened(upper, by float64) float64 {
	return sumAbove(upper, by+float64(2*exact.Rounding(upper, 1)))
}

// Impossible is a constraint that nothing meets.
func Impossible(name string) core.Constraint {
	return core.Constraint{Name: name, Lower: 1, Upper: math.Inf(1)}
}

// Constraint restates an exact row, without a side that cannot be passed.
func (r IntegerRow) Constraint(name string) core.Constraint {
	if r.Possible.Empty() {
		return Impossible(name)
	}
	c := core.Constraint{Name: name, Lower: float64(r.Possible.Lower), Upper: float64(r.Possible.Upper)}
	for _, t := range r.Terms {
		c.Terms = append(c.Terms, core.Term{Variable: t.Variable, Weight: float64(t.Weight)})
	}
	switch span := r.Span(); {
	case r.Possible.Lower == span.Lower:
		c.Lower = math.Inf(-1)
	case r.Possible.Upper == span.Upper:
		c.Upper = math.Inf(1)
	}
	return c
}
