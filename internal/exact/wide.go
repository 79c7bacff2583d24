package exact

import (
	"math"
	"math/big"
	"math/bits"
)

// A Wide is a signed 128-bit integer. As a fixed-point number it holds weights
// twenty powers of ten apart with every bit of each.
type Wide struct {
	high int64
	low  uint64
}

// ToWide is w/2^exponent, cut towards zero, and whether that was exact. It must fit.
func ToWide(w float64, exponent int) (value Wide, exact bool) {
	m, e := split(w)
	switch shift := int(e) + lowestExponent - exponent; {
	case shift >= 64:
		value, exact = Wide{high: int64(m << (shift - 64))}, true
	case shift >= 0:
		value, exact = Wide{int64(m >> (64 - shift)), m << shift}, true
	default:
		value, exact = Wide{low: m >> -shift}, m>>-shift<<-shift == m
	}
	if w < 0 {
		value = value.Neg()
	}
	return value, exact
}

// Pieces are three values whose exact sum is a·2^exponent, largest first.
// exponent is at least -1074.
func (a Wide) Pieces(exponent int) [3]float64 {
	const mask = 1<<43 - 1
	size, unit := a.Abs(), math.Ldexp(1, exponent)
	if a.Negative() {
		unit = -unit
	}
	return [3]float64{
		float64(size.high>>22) * (1 << 86) * unit,
		float64((uint64(size.high)<<21|size.low>>43)&mask) * (1 << 43) * unit,
		float64(size.low&mask) * unit,
	}
}

// Add is a+b.
func (a Wide) Add(b Wide) Wide {
	low, carry := bits.Add64(a.low, b.low, 0)
	return Wide{a.high + b.high + int64(carry), low}
}

// AddInt is a+b.
func (a Wide) AddInt(b int64) Wide { return a.Add(Wide{b >> 63, uint64(b)}) }

// Low is the lowest 64 bits of a.
func (a Wide) Low() int64 { return int64(a.low) }

// Sub is a-b.
func (a Wide) Sub(b Wide) Wide {
	low, borrow := bits.Sub64(a.low, b.low, 0)
	return Wide{a.high - b.high - int64(borrow), low}
}

// Neg is -a.
func (a Wide) Neg() Wide { return Wide{}.Sub(a) }

// Abs is the size of a.
func (a Wide) Abs() Wide {
	if a.Negative() {
		return a.Neg()
	}
	return a
}

// NegativePart is min(a, 0).
func (a Wide) NegativePart() Wide {
	mask := a.high >> 63
	return Wide{a.high & mask, a.low & uint64(mask)}
}

// Half is a/2, and whether that is exact.
func (a Wide) Half() (half Wide, exact bool) {
	return Wide{a.high >> 1, a.low>>1 | uint64(a.high)<<63}, a.low&1 == 0
}

// Negative reports whether a < 0.
func (a Wide) Negative() bool { return a.high < 0 }

// IsZero reports whether a = 0.
func (a Wide) IsZero() bool { return a == Wide{} }

// Less reports whether a < b. Their difference must fit.
func (a Wide) Less(b Wide) bool { return a.Sub(b).Negative() }

// Float is a, within two roundings.
func (a Wide) Float() float64 {
	size := a.Abs()
	value := float64(float64(size.high)*(1<<64)) + float64(size.low)
	if a.Negative() {
		return -value
	}
	return value
}

// Floor is the greatest integer that is at most w, which must fit.
func Floor(w float64) Wide {
	value, _ := ToWide(math.Floor(w), 0)
	return value
}

// Big sets z to a, and returns it.
func (a Wide) Big(z *big.Int) *big.Int {
	var low big.Int
	return z.Add(z.Lsh(z.SetInt64(a.high), 64), low.SetUint64(a.low))
}

// FromBig is z, which must fit.
func FromBig(z *big.Int) Wide {
	var high, low big.Int
	high.Rsh(z, 64)
	return Wide{high.Int64(), low.Sub(z, low.Lsh(&high, 64)).Uint64()}
}

// Times is a·b, which must fit.
func (a Wide) Times(b int64) Wide {
	high, low := bits.Mul64(a.low, uint64(b))
	return Wide{int64(high) + a.high*b + int64(a.low)*(b>>63), low}
}

// Min is the lesser of a and b.
func (a Wide) Min(b Wide) Wide { return a.Add(b.Sub(a).NegativePart()) }

// Max is the greater of a and b.
func (a Wide) Max(b Wide) Wide { return a.Sub(a.Sub(b).NegativePart()) }

// And has the bits that both have.
func (a Wide) And(b Wide) Wide { return Wide{a.high & b.high, a.low & b.low} }
