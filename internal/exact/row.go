package exact

import (
	"iter"
	"math"
	"math/big"
)

// The rule for when a row holds. Its unit is its smallest weight, or 1 if that is less.
const (
	// Every row may be off by leastShare of its unit, and through noise by up to mostShare more.
	leastShare, mostShare = 1e-9, 0.005
	// MostNoise is the most that is ever taken for noise.
	MostNoise = 1e-4
	// Where no weight is noisy, noise must also stay within a quarter of their last decimal place, or else within usualShare.
	usualShare = 1e-6
	// noiseShare of a noisy number is in doubt, which is about one in its 15th digit.
	noiseShare = 0x1p-46
	// A float64 is within halfStep of the decimal that it stands for.
	halfStep = 0x1p-53
)

// A Row is Lower ≤ Σ weight·value + Σ Constants ≤ Upper. Each number stands for its [Value].
type Row struct {
	// Terms yields weights and the integer values of their variables.
	Terms        iter.Seq2[float64, float64]
	Constants    []float64
	Lower, Upper float64
}

// Noise is how much of w·value is in doubt.
func Noise(w, value float64) float64 {
	if value == 0 || !Noisy(w) {
		return 0
	}
	return noiseShare * math.Abs(float64(w*value))
}

// Rounding bounds how far w·value is from what it stands for.
func Rounding(w, value float64) float64 {
	if IsInteger(w) {
		return 0
	}
	return float64(max(halfStep*math.Abs(w), math.SmallestNonzeroFloat64) * math.Abs(value))
}

// Tolerance is by how much the sum of a row with these weights may pass a side, given the [Noise] of its terms and that side.
func Tolerance(weights iter.Seq[float64], noise float64) float64 {
	unit := 1.0
	for w := range weights {
		if w != 0 {
			unit = min(unit, math.Abs(w))
		}
	}
	if noise > usualShare*unit {
		if places, clean := Places(weights); clean {
			noise = min(noise, max(usualShare*unit, math.Pow10(-places)/4))
		}
	}
	return float64(leastShare*unit) + min(noise, mostShare*unit, MostNoise)
}

// BoundTolerance is by how much an integer may pass a bound, which is as much as if that were a row.
func BoundTolerance(bound float64) float64 {
	return Tolerance(func(func(float64) bool) {}, Noise(bound, 1))
}

func (r Row) weights(yield func(float64) bool) {
	for w := range r.Terms {
		if !yield(w) {
			return
		}
	}
}

// Excess is how far the sum is outside the sides, or 0 if that is within the [Tolerance].
func (r Row) Excess() float64 {
	var sum Running
	var doubt float64
	unit := 1.0
	add := func(w, value float64) {
		parts := TwoProduct(w, value)
		doubt += sum.Add(parts[0]) + sum.Add(parts[1]) + Rounding(w, value)
	}
	for w, value := range r.Terms {
		if w != 0 {
			unit = min(unit, math.Abs(w))
		}
		if value != 0 {
			add(w, value)
		}
	}
	for _, w := range r.Constants {
		add(w, 1)
	}
	return max(r.beyond(r.Upper, 1, sum, doubt, unit), r.beyond(r.Lower, -1, sum, doubt, unit))
}

// beyond is the excess over one side. Floating point decides, unless that is near the tolerance.
func (r Row) beyond(side, direction float64, sum Running, doubt, unit float64) float64 {
	if math.IsInf(side, 0) {
		return 0
	}
	doubt += sum.Add(-side) + Rounding(side, 1)
	excess := direction * sum.High
	margin := float64(2*doubt) + float64(4*halfStep*math.Abs(excess))
	switch {
	case excess+margin <= leastShare*unit:
		return 0
	case excess-margin > float64(leastShare*unit)+min(2*noiseShare/halfStep*doubt, mostShare*unit):
		return excess
	}
	exact, noise := new(big.Rat).Neg(Value(side)), Noise(side, 1)
	for w, value := range r.Terms {
		if value != 0 {
			product := Value(w)
			exact.Add(exact, product.Mul(product, Value(value)))
			noise += Noise(w, value)
		}
	}
	for _, w := range r.Constants {
		exact.Add(exact, Value(w))
		noise += Noise(w, 1)
	}
	if exact.Mul(exact, Value(direction)).Cmp(Value(Tolerance(r.weights, noise))) <= 0 {
		return 0
	}
	excess, _ = exact.Float64()
	return max(excess, math.SmallestNonzeroFloat64)
}

// Limit is the greatest sum, in steps of 10^-places, that passes an upper side by no more than the tolerance.
func Limit(side *big.Rat, tolerance float64, places int) *big.Int {
	limit := Value(tolerance)
	return RoundDown(limit.Mul(limit.Add(limit, side), Value(math.Pow10(places))))
}
