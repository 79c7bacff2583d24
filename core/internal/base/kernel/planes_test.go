package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestKernelsOnPlanesGiveTheBitsOfTheirTwins(t *testing.T) {
	const n = 3 * PlaneBlock
	rng := rand.New(rand.NewPCG(1, 21))
	// A tenth of the numbers are special.
	draw := func(count int, special float64) []float32 {
		numbers := make([]float32, count)
		for k := range numbers {
			if numbers[k] = float32(rng.NormFloat64()); rng.IntN(10) == 0 {
				numbers[k] = float32(special)
			}
		}
		return numbers
	}
	for round := range 60 {
		a, b, c, up, down := draw(4*n, 0), draw(4*n, 0), draw(4*n, 0), draw(4*n, math.Inf(1)), draw(4*n, math.Inf(1))
		sizes, taps := slices.Clone(c), make([]Tap, round%5)
		for k, x := range c {
			sizes[k] = max(x, -x)
		}
		for k := range taps {
			taps[k] = Tap{int32(40*k + rng.IntN(40)), a[k]}
		}
		starts := []int32{3, 80, 155, 231}[:1+round%4]
		for name, run := range map[string]func(out []float32){
			"Accumulate": func(out []float32) { Accumulate(out[:n+round], 0.7, b, taps) },
			"Descend":    func(out []float32) { Descend(out[:n], out[n:], b, c, 1.1, 0.5) },
			"Ascend":     func(out []float32) { Ascend(out[:n], b, sizes) },
			"AddStencil": func(out []float32) { AddStencil(out, b, starts, StencilBlock*(1+round%9), -0.3) },
			"Lowest":     func(out []float32) { out[0] = Lowest(up[:n], b, a[round]) },
			"Screen": func(out []float32) {
				masks := make([]uint16, len(starts))
				Screen(masks, starts, b, up, down, sizes, taps, 0.4)
				for k, mask := range masks {
					out[k] = float32(mask)
				}
			},
		} {
			var want []float32
			ForEach(func(set Set) {
				got := slices.Clone(a)
				if run(got); want == nil {
					want = got
				}
				if !slices.EqualFunc(got, want, func(x, y float32) bool { return math.Float32bits(x) == math.Float32bits(y) }) || slices.Equal(got, a) {
					t.Fatalf("round %d: %s on %v changes nothing, or differs from its twin", round, name, set)
				}
			})
		}
	}
}

func TestCorrelateWeighsWhatLiesAhead(t *testing.T) {
	out := []float32{7, 7}
	if Correlate(out, []float32{1, 2, 4, 8}, []Tap{{0, 1}, {2, -3}}); !slices.Equal(out, []float32{-11, -22}) {
		t.Errorf("got %v", out)
	}
}
