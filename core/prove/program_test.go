package prove

import (
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/testkit/families"
	"qpbf/internal/stated"
)

func TestProgramsAreProvenWithoutTheirBits(t *testing.T) {
	for seed := range uint64(3) {
		for name, p := range map[string]*core.Problem{
			"facilities": families.Facilities(20, 60, 100, seed), "a job shop": families.JobShop(4, 4, seed), "lot sizing": families.LotSizing(2, 10, seed),
		} {
			// The prover on bits would need far more nodes.
			if !provenWithin(t, p, 20_000) {
				t.Errorf("%s, seed %d: got %v and the bound %v", name, seed, stated.Energy(p), p.LowerBound)
			}
		}
	}
}

// Whatever its size, a cost that is never paid leaves the cheapest of the others.
func TestAHugeCostBesideSmallOnesIsProven(t *testing.T) {
	const n, chosen = 200, 7
	for _, huge := range []float64{1e6, 1e12, 1e15, 1e20, math.Pi * 1e9} {
		row := core.AtLeast(chosen)
		p := &core.Problem{Function: families.Build(n, 1, func(b *core.Builder, rng *rand.Rand) {
			for u, rank := range rng.Perm(n) {
				if b.AddLinear(u, float64(1+rank)); rank == n-1 {
					b.AddLinear(u, huge)
				}
				row.Terms = append(row.Terms, core.Term{Variable: u, Weight: 1})
			}
		})}
		if p.Constraints = []core.Constraint{row}; !provenWithin(t, p, 500) || p.Energy(p.Labeling) != chosen*(chosen+1)/2 {
			t.Errorf("with the cost %v: got %v, and optimal is %v", huge, p.Energy(p.Labeling), p.Optimal())
		}
	}
}
