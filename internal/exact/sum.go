// Package exact has the arithmetic that energies, bounds and proofs rest on.
package exact

import (
	"math"
	"math/big"
)

// A Sum adds finite float64 values with no rounding at all. It is a fixed-point
// number wide enough for every float64, in 32-bit limbs whose carries wait in
// the spare bits. The zero value is 0.
type Sum struct {
	limbs   [68]int64
	pending int
}

const (
	limbBits   = 32
	limbMask   = 1<<limbBits - 1
	maxPending = 1 << 30
	// lowestExponent is the power of two of the first limb's lowest bit.
	lowestExponent = -1075
)

// split returns m and e with |w| = m·2^(e+lowestExponent).
func split(w float64) (m uint64, e uint) {
	raw := math.Float64bits(w)
	m, e = raw&(1<<52-1), uint(raw>>52)&0x7ff
	if e == 0 {
		return m, 1
	}
	return m | 1<<52, e
}

// Add adds w.
func (s *Sum) Add(w float64) {
	s.reserve(1)
	s.addMasked(w, math.MaxUint64)
}

// AddWhere adds each weights[k] for which x[index[k]] differs from idle.
func (s *Sum) AddWhere(weights []float64, index []int32, x []uint8, idle uint8) {
	s.reserve(len(weights))
	for k, v := range index {
		s.addMasked(weights[k], -uint64(x[v]^idle))
	}
}

func (s *Sum) addMasked(w float64, mask uint64) {
	m, e := split(w)
	m &= mask
	sign := int64(math.Float64bits(w))>>63 | 1
	limb, shift := e/limbBits, e%limbBits
	upper := m >> (limbBits - shift)
	s.limbs[limb] += sign * int64(m<<shift&limbMask)
	s.limbs[limb+1] += sign * int64(upper&limbMask)
	s.limbs[limb+2] += sign * int64(upper>>limbBits)
}

// reserve carries before count more additions could overflow a limb.
func (s *Sum) reserve(count int) {
	s.pending += count
	if s.pending < maxPending {
		return
	}
	for i := range len(s.limbs) - 1 {
		s.limbs[i+1] += s.limbs[i] >> limbBits
		s.limbs[i] &= limbMask
	}
	s.pending = count
}

// Nearest is the float64 nearest to the sum. Rounding keeps order, so the
// nearest value of a lower bound is a lower bound on energies rounded the same way.
func (s *Sum) Nearest() float64 {
	nearest, _ := s.value().Float64()
	return nearest
}

// Rat is the sum itself.
func (s *Sum) Rat() *big.Rat {
	sum, _ := s.value().Rat(nil)
	return sum
}

func (s *Sum) value() *big.Float {
	var total, limb big.Int
	lowest := 0
	for lowest < len(s.limbs) && s.limbs[lowest] == 0 {
		lowest++
	}
	for i := len(s.limbs) - 1; i >= lowest; i-- {
		total.Add(total.Lsh(&total, limbBits), limb.SetInt64(s.limbs[i]))
	}
	value := new(big.Float).SetInt(&total)
	return value.SetMantExp(value, lowest*limbBits+lowestExponent)
}

// Below is the largest float64 that is at most the sum.
func (s *Sum) Below() float64 {
	nearest := s.Nearest()
	if math.IsInf(nearest, 0) {
		return min(nearest, math.MaxFloat64)
	}
	rest := *s
	rest.Add(-nearest)
	if rest.Nearest() < 0 {
		return math.Nextafter(nearest, math.Inf(-1))
	}
	return nearest
}

// TwoSum returns a+b as rounded, and exactly what the rounding lost.
func TwoSum(a, b float64) (sum, lost float64) {
	sum = a + b
	fromB := sum - a
	return sum, (a - (sum - fromB)) + (b - fromB)
}

// SumBelow is a+b, rounded down.
func SumBelow(a, b float64) float64 {
	sum, lost := TwoSum(a, b)
	if lost < 0 {
		return math.Nextafter(sum, math.Inf(-1))
	}
	return sum
}

// A Running sum is High+Low, with about 106 bits, for where a [Sum] is too large.
type Running struct{ High, Low float64 }

// Add adds w and returns the size of what was lost, which is nearly always 0.
func (r *Running) Add(w float64) (lost float64) {
	high, low := TwoSum(r.High, w)
	low, lost = TwoSum(low, r.Low)
	r.High, r.Low = TwoSum(high, low)
	return math.Abs(lost)
}
