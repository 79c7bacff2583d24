package exact

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func rational(values ...float64) *big.Rat {
	sum := new(big.Rat)
	for _, w := range values {
		sum.Add(sum, new(big.Rat).SetFloat64(w))
	}
	return sum
}

func TestSumAgreesWithRationals(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 500 {
		var sum Sum
		var values []float64
		lowest := rng.IntN(2000) - 1100
		for range rng.IntN(20) {
			values = append(values, math.Ldexp(rng.NormFloat64(), lowest+rng.IntN(100)))
			sum.pending += round % 2 * maxPending // Odd rounds carry at every step.
			sum.Add(values[len(values)-1])
		}
		want := rational(values...)
		nearest, _ := want.Float64()
		below := sum.Below()
		if sum.Nearest() != nearest || rational(below).Cmp(want) > 0 || rational(math.Nextafter(below, math.Inf(1))).Cmp(want) <= 0 {
			t.Fatalf("%v: nearest %v and below %v, want %v", values, sum.Nearest(), below, nearest)
		}
	}
}

func TestWideKeepsEveryBit(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 1000 {
		const exponent = -80
		a, b := math.Ldexp(1+rng.Float64(), rng.IntN(70)-28), math.Ldexp(-1-rng.Float64(), rng.IntN(70)-28)
		wideA, exactA := ToWide(a, exponent)
		wideB, exactB := ToWide(b, exponent)
		pieces := wideA.Add(wideB).Pieces(exponent)
		if !exactA || !exactB || rational(pieces[:]...).Cmp(rational(a, b)) != 0 || wideA.Less(wideB.Abs()) != (a < -b) {
			t.Fatalf("%v + %v gave %v", a, b, pieces)
		}
	}
	if cut, exact := ToWide(-2.5, 0); exact || cut.Pieces(0)[2] != -2 {
		t.Fatalf("-2.5 became %v, exact %v", cut, exact)
	}
}

func TestWideArithmeticAgreesWithBigIntegers(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for range 2000 {
		a, b := Floor(math.Ldexp(rng.NormFloat64(), rng.IntN(90))).AddInt(rng.Int64N(1000)), rng.Int64N(1<<31)-1<<30
		var want big.Int
		want.Mul(a.Big(&want), big.NewInt(b))
		nearest, _ := want.Float64()
		if got := a.Times(b); got != FromBig(&want) || math.Abs(got.Float()-nearest) > 0x1p-51*math.Abs(nearest) {
			t.Fatalf("%v times %d is %v, want %v", a, b, got, &want)
		}
	}
	if Floor(-0.5) != Floor(0).AddInt(-1) || Floor(-3).Max(Floor(2)) != Floor(2) || Floor(-3).Min(Floor(2)) != Floor(-3) {
		t.Error("floors, maxima or minima are wrong")
	}
}
