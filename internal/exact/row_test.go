package exact

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

// rowOf takes pairs of a weight and a value.
func rowOf(upper float64, pairs ...float64) Row {
	return Row{Lower: math.Inf(-1), Upper: upper, Terms: func(yield func(w, value float64) bool) {
		for pair := range slices.Chunk(pairs, 2) {
			if !yield(pair[0], pair[1]) {
				return
			}
		}
	}}
}

func TestARowForgivesNoiseAndNoTerm(t *testing.T) {
	withConstant := rowOf(1, 1, 1)
	withConstant.Constants = []float64{5.551115123125783e-17}
	for name, c := range map[string]struct {
		row   Row
		holds bool
	}{
		"decimals":                          {rowOf(0.3, 0.1, 1, 0.2, 1), true},
		"a noisy side":                      {rowOf(2.9999999999999996, 1, 3), true},
		"a large noisy side":                {rowOf(299999999.99999994, 1e8, 3), true},
		"a side of 15 digits":               {rowOf(2999999.99999999, 1e6, 3), true},
		"weights of 12 digits":              {rowOf(2, 0.666666666667, 3), true},
		"large noisy weights":               {rowOf(2e9, 666666666.6666667, 3), true},
		"a constant that is noise":          {withConstant, true},
		"a decimal times a far value":       {rowOf(1e14, 0.1, 1e15), true},
		"a side that is plainly less":       {rowOf(2.9999, 1, 3), false},
		"a term beside an idle weight":      {rowOf(0, 0.001, 1, -1e18, 0), false},
		"a term beside an idle noisy one":   {rowOf(0, 1.00001, 1, -1, 1, -333333333333.3333, 0), false},
		"a term beside weights that cancel": {rowOf(0, 0.001, 1, 333333333333.3333, 1, -333333333333.3333, 1), false},
		"a tiny term":                       {rowOf(1, 1, 1, 1e-30, 1), false},
		"a term past 2^53":                  {rowOf(0x1p70, 0x1p70, 1, 1, 1), false},
		"a cent beside a far value":         {rowOf(1e14, 0.1, 1e15, 0.01, 1), false},
		"the last place of a long side":     {rowOf(12345678901.23455, 1.23456, 1, 12345678900, 1), false},
	} {
		mirrored := Row{Lower: -c.row.Upper, Upper: math.Inf(1), Terms: func(yield func(w, value float64) bool) {
			c.row.Terms(func(w, value float64) bool { return yield(w, -value) })
		}}
		for _, w := range c.row.Constants {
			mirrored.Constants = append(mirrored.Constants, -w)
		}
		if got, other := c.row.Excess(), mirrored.Excess(); (got == 0) != c.holds || other != got {
			t.Errorf("%s: the excess is %v, and %v when mirrored", name, got, other)
		}
	}
}

func TestPiecesAddUpToTheirDecimal(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		digits := new(big.Int).Lsh(big.NewInt(rng.Int64()), uint(rng.IntN(70)))
		digits.Rsh(digits.Add(digits, big.NewInt(rng.Int64N(1000))), uint(rng.IntN(60)))
		want := new(big.Rat).SetInt(digits)
		want.Quo(want, Value(math.Pow10(rng.IntN(23))*float64(1-2*rng.IntN(2))))
		sum := new(big.Rat)
		for _, piece := range Pieces(want) {
			if sum.Add(sum, Value(piece)); Noisy(piece) || Value(piece).Sign() != want.Sign() {
				t.Fatalf("%s has the piece %v", want.FloatString(22), piece)
			}
		}
		if sum.Cmp(want) != 0 {
			t.Fatalf("the pieces of %s add up to %s", want.FloatString(22), sum.FloatString(22))
		}
	}
}

func TestShiftingADecimalGivesItsDigits(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		numbers := []float64{float64(rng.Int64N(CleanLimit)) / math.Pow10(rng.IntN(9)), math.Ldexp(float64(rng.Int64N(1<<53)), rng.IntN(20)), 0.001}
		places, ok := Places(slices.Values(numbers))
		for _, w := range numbers {
			parts, want := Shifted(w, places), Value(w)
			if !ok || rational(parts[:]...).Cmp(want.Mul(want, Value(math.Pow10(places)))) != 0 {
				t.Fatalf("%v in %d places is %v", w, places, parts)
			}
		}
	}
	if _, ok := Places(slices.Values([]float64{0.5, 0.30000000000000004})); ok {
		t.Error("a noisy number has places")
	}
}
