package outlier

import (
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
)

func TestClampingKeepsTheLabelingsThatAvoidThePenalties(t *testing.T) {
	const n, heavy = 10, 1e9
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		light, hidden := brute.Function(rng, n, 1, func(rng *rand.Rand) float64 { return 1 + rng.Float64() }), random.Labeling(n, rng)
		f := families.Plus(light, func(b *core.Builder, _ *rand.Rand) {
			for range 1 + rng.IntN(6) {
				var table [2][2]float64
				ends := rng.Perm(n)
				table[1-hidden[ends[0]]][rng.IntN(2)] = heavy
				b.AddPairwise(ends[0], ends[1], table[0][0], table[0][1], table[1][0], table[1][1])
			}
		})
		g, bulk := Clamp(view.Of(f), budget.Never)
		largest, _, _ := f.PairSizes()
		if largest < heavy/4 {
			continue // The penalties' pairs cancelled.
		}
		if clamped, _, _ := g.PairSizes(); clamped > 1e5 || math.IsInf(bulk, 1) {
			t.Fatalf("seed %d: the largest weight is still %v", seed, clamped)
		}
		offset, minimum := g.Energy(hidden)-f.Energy(hidden), brute.Minimum(&core.Problem{Function: f})
		for x := range brute.Labelings(n) {
			want, got := f.Energy(x), g.Energy(x)-offset
			if want < heavy/2 && math.Abs(got-want) > 1e-5 || got < minimum-1e-5 {
				t.Fatalf("seed %d at %v: %v, want %v; the minimum is %v", seed, x, got, want, minimum)
			}
		}
	}
}

func TestHeavyTermsThatAreTheProblemStay(t *testing.T) {
	twoScales := func(rng *rand.Rand) float64 { return brute.Real(rng) * [2]float64{1, 1e9}[rng.IntN(2)] }
	for _, weights := range []brute.Weights{brute.Real, twoScales} {
		g := view.Of(brute.Function(rand.New(rand.NewPCG(1, 1)), 60, 0.5, weights))
		if clamped, _ := Clamp(g, budget.Never); clamped != g {
			t.Error("the function was clamped")
		}
	}
}
