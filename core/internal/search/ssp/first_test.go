package ssp

import (
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/brute"
)

func TestFirstMinimisesAllButTheNegativeEdgesIfThoseAreLight(t *testing.T) {
	const n = 10
	for seed := range uint64(100) {
		rng, whole, positive := rand.New(rand.NewPCG(seed, 0)), core.NewBuilder(n), core.NewBuilder(n)
		var load float64
		for u := range n {
			linear, v, w := float64(rng.IntN(41)-20), (u+1+rng.IntN(3))%n, float64(1+rng.IntN(15))
			for _, b := range []*core.Builder{whole, positive} {
				b.AddLinear(u, linear)
				b.AddCut(u, v, w)
			}
			load += w
		}
		light := seed%2 == 0
		whole.AddCut(0, 5, -math.Floor(load*map[bool]float64{true: 0.1, false: 0.3}[light]))
		f, _ := whole.Build()
		bound, _ := positive.Build()
		x := First(view.Of(f), 1, budget.Until(budget.Never))
		if (x != nil) != light || light && bound.Energy(x) != brute.Minimum(&core.Problem{Function: bound}) {
			t.Fatalf("seed %d: got %v", seed, x)
		}
	}
}
