package descent

import (
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/brute"
)

func TestGreedyIsAsGoodAsTheMeanLabeling(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 200 {
		f, total := brute.Function(rng, 8, rng.Float64(), brute.Tied), 0.0
		for x := range brute.Labelings(8) {
			total += f.Energy(x)
		}
		if got := f.Energy(Greedy(view.Of(f), budget.Never)); got > total/256 {
			t.Fatalf("round %d: %v, but the mean is %v", round, got, total/256)
		}
	}
}

func TestADescentEndsWhereNoAllowedFlipImproves(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for round := range 200 {
		f, x := brute.Function(rng, 25, rng.Float64(), []brute.Weights{brute.Tied, brute.Real}[round%2]), random.Labeling(25, rng)
		held := x[0]
		Descent{Graph: view.Of(f), Barred: func(_ core.Labeling, u int) bool { return u == 0 }}.Run(x, budget.Never)
		energy := f.Energy(x)
		for u := 1; u < len(x); u++ {
			x[u] ^= 1
			if f.Energy(x) < energy || x[0] != held {
				t.Fatalf("round %d: flipping %d improves, or the held variable moved", round, u)
			}
			x[u] ^= 1
		}
	}
}
