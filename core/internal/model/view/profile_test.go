package view_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/brute"
)

func TestIndicatorsAreWithinWhatTheyLost(t *testing.T) {
	subnormal := func(rng *rand.Rand) float64 { return brute.Tied(rng) * math.SmallestNonzeroFloat64 }
	fourSizes := func(rng *rand.Rand) float64 { return math.Ldexp(brute.Real(rng), -70*rng.IntN(4)) }
	for seed := range uint64(1000) {
		rng := rand.New(rand.NewPCG(seed, 1))
		g := view.Of(brute.Function(rng, 4, 1, []brute.Weights{subnormal, fourSizes}[seed%2]))
		indicators, lost := g.Indicators(budget.Never)
		for x := range brute.Labelings(g.N()) {
			terms := []float64{g.Constant()}
			for u, sum := range indicators {
				terms = append(terms, sum.High*float64(x[u]), sum.Low*float64(x[u]))
			}
			value := brute.Sum(terms...)
			for u := range g.N() {
				others, weights := g.Row(u)
				for k, v := range others {
					capacity := brute.Sum(weights[k] * float64(x[u]^x[v]))
					value.Add(value, capacity.Mul(capacity, big.NewFloat(g.Capacity(1))))
				}
			}
			if !brute.Within(value, brute.Value(g.Function, x), lost) {
				t.Fatalf("seed %d at %v: more than %v was lost", seed, x, lost)
			}
		}
	}
}
