// Package portable has functions that give the same bits on every processor, as those of package math do not.
package portable

import "math"

// The last bit of math.Log and math.Exp depends on the processor. These two give
// everywhere what those give on a current amd64. Each product is either fused by
// math.FMA or wrapped in float64, which keeps a compiler from fusing it.

// Log is the natural logarithm of a finite x that is not negative, by
// fdlibm's method: with x = 2^k·(1+f), ln(1+f) is a series in f/(2+f).
func Log(x float64) float64 {
	const ln2High, ln2Low = 0x1.62e42feep-1, 0x1.a39ef35793c76p-33
	if x == 0 {
		return math.Inf(-1)
	}
	fraction, exponent := math.Frexp(x)
	if fraction <= math.Sqrt2/2 {
		fraction, exponent = 2*fraction, exponent-1
	}
	f, k := fraction-1, float64(exponent)
	ratio := f / (2 + f)
	square := ratio * ratio
	fourth := square * square
	odd := polynomial(fourth, 0x1.2f112df3e5244p-3, 0x1.7466496cb03dep-3, 0x1.2492494229359p-2, 0x1.5555555555593p-1)
	even := polynomial(fourth, 0x1.39a09d078c69fp-3, 0x1.c71c51d8e78afp-3, 0x1.999999997fa04p-2)
	series := float64(square*odd) + float64(fourth*even)
	halfSquare := float64(f / 2 * f)
	small := float64(ratio*(halfSquare+series)) + float64(k*ln2Low)
	return float64(k*ln2High) - (halfSquare - small - f)
}

// polynomial takes its coefficients from the highest power down.
func polynomial(x float64, coefficients ...float64) (sum float64) {
	for _, c := range coefficients {
		sum = float64(sum*x) + c
	}
	return sum
}

// Exp is e^x for an x that is -Inf or at most 700 in size, by
// Shibata's method: with x = k·ln 2 + 16·r, a series gives e^r, which is squared four times.
func Exp(x float64) float64 {
	const ln2High = 0x1.62e42fefa3p-1
	if math.IsInf(x, -1) {
		return 0
	}
	k := math.RoundToEven(x * math.Log2E)
	r := math.FMA(-k, math.Ln2-ln2High, math.FMA(-k, ln2High, x)) / 16
	series := 0.0
	for _, factorial := range [...]float64{40320, 5040, 720, 120, 24, 6, 2, 1} {
		series = math.FMA(series, r, 1/factorial)
	}
	// Squaring the excess over 1 keeps its low digits.
	excess := float64(series * r)
	for range 3 {
		excess = float64(excess * (excess + 2))
	}
	return math.Ldexp(math.FMA(excess, excess+2, 1), int(k))
}
