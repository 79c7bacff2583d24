package model

import (
	"iter"
	"math"

	"qpbf/core"
	"qpbf/internal/exact"
)

const (
	// rowBits is the width of the total of weights that have to be rounded.
	rowBits = 60
	// beyond is a side that no sum reaches, and that can still be shifted by any.
	beyond = 1 << (rowBits + 2)
	// mostUnits is the largest total at which the rounding of decimals stays far below a unit.
	mostUnits = 0x1p46
	// A weight is a decimal, or a fraction of the smallest in up to mostParts, if it is within nearness of one.
	nearness, mostParts = 0x1p-51, 12
	// driftFactor covers the rounding of a drift's own sum, and of what is compared with it.
	driftFactor = 1.001
)

// Integer restates a valid constraint. The row is exact for integer weights, decimals
// and simple fractions, unless their total is huge or a side is at the very edge of the tolerance.
func Integer(c core.Constraint) IntegerRow {
	weights := func(yield func(float64) bool) {
		for _, t := range c.Terms {
			if !yield(t.Weight) {
				return
			}
		}
	}
	total, _ := sizes(weights)
	if places, ok := exact.Places(weights); ok && total*math.Pow10(places) < 1<<rowBits {
		terms := integerTerms(c, func(w float64) int64 { return inPlaces(w, places) })
		return NewIntegerRow(terms, Range{-decimalLimit(-c.Lower, weights, places), decimalLimit(c.Upper, weights, places)})
	}
	s := scaleOf(weights, total)
	r := IntegerRow{Terms: integerTerms(c, s.round)}
	var rounding float64
	for w := range weights {
		rounding += exact.Rounding(w, 1)
	}
	most := c.Tolerance()
	limits := func(side float64) (certain, possible int64) {
		least := 0.0
		if most > 0 {
			least = exact.Tolerance(weights, exact.Noise(side, 1)) - float64(2*(rounding+exact.Rounding(side, 1)))
		}
		return s.floor(-sumAbove(-side, -least), -1), s.floor(sumAbove(side, most), 1)
	}
	r.Certain.Upper, r.Possible.Upper = limits(c.Upper)
	certain, possible := limits(-c.Lower)
	r.Certain.Lower, r.Possible.Lower = -certain, -possible
	return r.normalised()
}

func integerTerms(c core.Constraint, scaled func(float64) int64) []Term {
	terms := make([]Term, 0, len(c.Terms))
	for _, t := range c.Terms {
		if t.Weight != 0 {
			terms = append(terms, Term{t.Variable, scaled(t.Weight)})
		}
	}
	return terms
}

func inPlaces(w float64, places int) int64 {
	if places == 0 {
		return int64(w)
	}
	parts := exact.Shifted(w, places)
	return int64(parts[0]) + int64(parts[1])
}

// decimalLimit is the greatest sum, in steps of 10^-places, that keeps to an upper side.
func decimalLimit(side float64, weights iter.Seq[float64], places int) int64 {
	power := math.Pow10(places)
	switch {
	case math.Abs(side*power) >= beyond:
		return int64(math.Copysign(beyond, side))
	case exact.IsInteger(side) && (places == 0 || exact.Tolerance(weights, 0)*power < 0.5):
		return inPlaces(side, places)
	}
	return exact.Limit(exact.Value(side), exact.Tolerance(weights, exact.Noise(side, 1)), places).Int64()
}

// sumAbove is a+b, rounded up.
func sumAbove(a, b float64) float64 {
	sum, lost := exact.TwoSum(a, b)
	if lost > 0 {
		return math.Nextafter(sum, math.Inf(1))
	}
	return sum
}

// Denominator is a factor that makes all weights integers but for the rounding of
// decimals or simple fractions, or 0 if it finds none.
func Denominator(weights iter.Seq[float64]) float64 {
	total, smallest := sizes(weights)
	for factor := 1.0; factor <= 1e22 && factor*total < mostUnits; factor *= 10 {
		if fits(weights, factor) {
			return factor
		}
	}
	for parts := 1.0; parts <= mostParts && parts/smallest*total < mostUnits; parts++ {
		if fits(weights, parts/smallest) {
			return parts / smallest
		}
	}
	return 0
}

func sizes(weights iter.Seq[float64]) (total, smallest float64) {
	smallest = math.Inf(1)
	for w := range weights {
		if w != 0 {
			total, smallest = total+math.Abs(w), min(smallest, math.Abs(w))
		}
	}
	return total, smallest
}

// fits reports whether every weight times factor is an integer, to within the nearness.
func fits(weights iter.Seq[float64], factor float64) bool {
	for w := range weights {
		scaled := float64(w * factor)
		if math.Abs(scaled-math.Round(scaled)) > nearness*math.Abs(scaled) {
			return false
		}
	}
	return true
}

// A scale multiplies by factor·2^exponent.
type scale struct {
	factor   float64
	exponent int
	// drift adds up what rounding the weights has changed.
	drift float64
}

func scaleOf(weights iter.Seq[float64], total float64) scale {
	if factor := Denominator(weights); factor != 0 {
		return scale{factor: factor}
	}
	_, top := math.Frexp(total)
	return scale{factor: 1, exponent: rowBits - top}
}

// shifted never underflows to zero, which would lose the sign.
func (s *scale) shifted(value float64) float64 {
	shifted := math.Ldexp(value, s.exponent)
	if shifted == 0 && value != 0 {
		return math.Copysign(math.SmallestNonzeroFloat64, value)
	}
	return shifted
}

func (s *scale) round(weight float64) int64 {
	weight = s.shifted(weight)
	rounded := math.Round(weight * s.factor)
	s.drift += math.Abs(math.FMA(weight, s.factor, -rounded))
	return int64(rounded)
}

// floor scales a value and rounds it down, after moving it in a direction by all that may have been lost.
func (s *scale) floor(value, direction float64) int64 {
	value = s.shifted(value)
	rough := math.Round(value * s.factor)
	if math.Abs(rough) >= beyond {
		return int64(math.Copysign(beyond, rough))
	}
	rest := math.FMA(value, s.factor, -rough)
	doubt := float64(driftFactor * s.drift)
	if doubt > 0 || rough == 0 && value != 0 {
		doubt += 0x1p-1000 // This covers what underflowed.
	}
	return int64(rough) + int64(math.Floor(rest+float64(direction*doubt)))
}
