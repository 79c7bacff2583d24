package cuts

import (
	"math"
	"slices"

	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
)

const (
	// The side must be at least leastFraction of the divisor away from a multiple of it.
	leastFraction = 0.01
	// The weights of a cut are in steps of at least one part in mostSteps.
	mostSteps = 1000
	// Multipliers become integers of up to finestBits past the point, and need coarsestBits.
	finestBits, coarsestBits = 40, 16
	// A weight within 2^-noiseBits of an integer is taken for that.
	noiseBits = 20
	// A row is tried with so many divisors, and so many of its terms from their other bound.
	mostDivisors, mostComplements = 8, 8
)

// A rounding is the superadditive function of mixed-integer rounding (Nemhauser and Wolsey 1990), for one side and divisor.
type rounding struct{ divisor, remainder, steps int64 }

func newRounding(side, divisor int64) (r rounding, useful bool) {
	r = rounding{divisor: divisor, remainder: side - divisor*model.FloorDivide(side, divisor)}
	r.steps = min(mostSteps, divisor-r.remainder)
	fraction := float64(r.remainder) / float64(divisor)
	return r, fraction >= leastFraction && divisor < 1<<52
}

func (r rounding) of(w int64) int64 {
	whole := model.FloorDivide(w, r.divisor)
	return whole*r.steps + max(0, w-whole*r.divisor-r.remainder)*r.steps/(r.divisor-r.remainder)
}

func (s *Separator) keepRounded(side, divisor int64) {
	r, useful := newRounding(side, divisor)
	huge := func(w int64) bool { return max(w, -w)/divisor > mostWeight }
	if useful && !huge(side) && !slices.ContainsFunc(s.terms, func(t term) bool { return huge(t.weight) }) {
		s.budget.Spend(int64(30 * len(s.terms)))
		s.keep(func(t term) int64 { return r.of(t.weight) }, r.of(side))
	}
}

// Gomory rounds the sum of the rows times some multipliers, which should be a row of the tableau (Gomory 1960).
func (s *Separator) Gomory(multipliers []float64) {
	var size, spread float64
	for i, y := range multipliers {
		if y != 0 {
			size, spread = size+float64(math.Abs(y)*s.sizes[i]), spread+s.sizes[i]
		}
	}
	s.budget.Spend(int64(4 * len(multipliers)))
	_, bits := math.Frexp(program.MostReach / 8 / size)
	if bits = min(finestBits, bits); !(size > 0 && spread < program.MostReach/8) || bits < coarsestBits {
		return
	}
	var side int64
	s.terms = s.terms[:0]
	for i, y := range multipliers {
		if times := int64(math.Round(y * float64(int64(1)<<bits))); times != 0 {
			s.addRow(int32(i), times)
			side -= s.addTerm(int32(s.p.N()+i), -times)
		}
	}
	s.takeDense(func(u int32, w int64) { side -= s.addTerm(u, w) })
	// Rounding a weight that is a trace below an integer would lose a whole step. Raising it costs the side far less.
	divisor := int64(1) << bits
	for k, t := range s.terms {
		if short := -t.weight & (divisor - 1); float64(short)*float64(t.span) < float64(divisor>>(noiseBits/2)) && short <= max(16, divisor>>noiseBits) {
			s.terms[k].weight, side = t.weight+short, side+short*t.span
		}
	}
	if side&(divisor-1) < divisor-int64(leastFraction*float64(divisor)) {
		s.keepRounded(side, divisor)
	}
}

// Rows tries each side of each of the first rows that is nearly tight, for a cover and for a rounding.
func (s *Separator) Rows(count int) {
	for i := 0; i < count && !s.budget.Poll(); i++ {
		for _, sign := range [...]int64{1, -1} {
			side := s.p.Sides[i].Upper
			if sign < 0 {
				side = -s.p.Sides[i].Lower
			}
			if side < program.Infinite && s.takeRow(int32(i), sign, &side) {
				s.roundRow(side)
				s.cover(side)
			}
		}
	}
}

// takeRow makes the terms those of a row, and reports whether it may give a cut.
func (s *Separator) takeRow(row int32, sign int64, side *int64) bool {
	entries, slack := s.p.Rows.At(row), float64(*side)-float64(float64(sign)*s.x[s.p.N()+int(row)])
	s.budget.Spend(int64(10 + 3*len(entries)))
	promising := func(e program.Entry) bool {
		x := s.x[e.Index]
		return float64(max(e.Weight, -e.Weight)) > max(1, slack) && math.Abs(x-math.Round(x)) > atBound
	}
	if !slices.ContainsFunc(entries, promising) {
		return false
	}
	s.terms = s.terms[:0]
	for _, e := range entries {
		*side -= s.addTerm(e.Index, sign*e.Weight)
	}
	return true
}

// roundRow chooses the divisor, and the bounds to measure from, as Marchand and Wolsey (2001) do. The terms are as before afterwards.
func (s *Separator) roundRow(side int64) {
	var inside []int
	var divisors []int64
	for k, t := range s.terms {
		if size := max(t.weight, -t.weight); t.distance > atBound {
			if inside = append(inside, k); size > 1 && len(divisors) < mostDivisors && !slices.Contains(divisors, size) {
				divisors = append(divisors, size)
			}
		}
	}
	best, deepest := int64(0), leastEfficacy
	try := func(divisor int64) bool {
		efficacy := s.efficacy(side, divisor)
		better := efficacy > deepest
		if better {
			best, deepest = divisor, efficacy
		}
		return better
	}
	for _, divisor := range divisors {
		try(divisor)
	}
	if best == 0 {
		return
	}
	for divisor, k := best/2, 0; k < 3 && divisor > 1; divisor, k = divisor/2, k+1 {
		try(divisor)
	}
	given := slices.Clone(s.terms)
	complement := func(t *term) { side, *t = side-t.weight*t.span, t.complemented() }
	for _, k := range inside[:min(len(inside), mostComplements)] {
		if complement(&s.terms[k]); !try(best) {
			complement(&s.terms[k])
		}
	}
	s.keepRounded(side, best)
	copy(s.terms, given)
}

// efficacy is about that of a rounding of the terms.
func (s *Separator) efficacy(side, divisor int64) float64 {
	r, useful := newRounding(side, divisor)
	if !useful {
		return 0
	}
	inverse, fraction := 1/float64(divisor), float64(r.remainder)/float64(divisor)
	excess, length := -float64(model.FloorDivide(side, divisor)), 0.0
	for _, t := range s.terms {
		quotient := float64(float64(t.weight) * inverse)
		whole := math.Floor(quotient)
		w := whole + max(0, quotient-whole-fraction)/(1-fraction)
		excess, length = excess+float64(w*t.distance), length+float64(w*w)
	}
	s.budget.Spend(int64(6 * len(s.terms)))
	return excess / math.Sqrt(length)
}
