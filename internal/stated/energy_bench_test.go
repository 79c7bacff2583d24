package stated_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"qpbf/internal/stated"
)

func BenchmarkGridEnergy(b *testing.B) {
	const side = 512
	for _, scale := range []float64{1, 0.1} {
		for _, run := range []int{1, 64} {
			rng, values := rand.New(rand.NewPCG(1, 1)), make([]int64, side*side)
			draw := func(shape ...int) stated.Shaped {
				a := stated.Shaped{Shape: shape, Numbers: make([]float64, 2*side*side)}
				for k := range a.Numbers {
					a.Numbers[k] = scale * float64(rng.IntN(1000))
				}
				return a
			}
			for u := range values {
				values[u] = int64(u%side/run+u/side/run) % 2
			}
			p, err := stated.FromArrays(map[string]stated.Shaped{
				"unary": draw(side, side, 2), "offset_weights": draw(2, side, side), "offsets": {Shape: []int{2, 2}, Numbers: []float64{0, 1, 1, 0}},
			}, nil, stated.Limits{}.OrDefault())
			if err != nil {
				b.Fatal(err)
			}
			b.Run(fmt.Sprintf("scale %v, squares of %d", scale, run), func(b *testing.B) {
				for b.Loop() {
					stated.Of(p).Energy(values)
				}
			})
		}
	}
}
