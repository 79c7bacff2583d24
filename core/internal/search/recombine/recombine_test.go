package recombine

import (
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/brute"
)

func TestContractionKeepsEnergyDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 200 {
		const n, count = 14, 5
		f, base := brute.Function(rng, n, rng.Float64(), brute.Tied), random.Labeling(n, rng)
		block := make([]int32, n)
		for u := range block {
			block[u] = rng.Int32N(count+1) + Held
		}
		c := Contract(view.Of(f), base, block, count, &budget.Effort{Budget: budget.Until(budget.Never)})
		for y := range brute.Labelings(count) {
			if got, want := c.Graph.Energy(y), f.Energy(c.Expand(y))-f.Energy(base); got != want {
				t.Fatalf("round %d at %v: %v, want %v", round, y, got, want)
			}
		}
	}
}

func TestRecombinationIsAsGoodAsEveryParent(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for round := range 50 {
		f := brute.Function(rng, 40, 0.3, brute.Tied)
		parents := []core.Labeling{random.Labeling(40, rng), random.Labeling(40, rng), random.Labeling(40, rng)}
		child := Parents(view.Of(f), parents, nil, 20, &budget.Effort{Rand: rng, Budget: budget.Until(budget.Never)})
		for _, parent := range parents {
			if f.Energy(child) > f.Energy(parent) {
				t.Fatalf("round %d: child %v, parent %v", round, f.Energy(child), f.Energy(parent))
			}
		}
	}
}
