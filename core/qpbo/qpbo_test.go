package qpbo

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/brute"
	"qpbf/core/internal/run"
)

var modes = map[string]Options{
	"plain": {}, "probe": {Probe: true}, "improve": {Improve: true}, "both": {Probe: true, Improve: true},
}

var weights = map[string]brute.Weights{
	"tied": brute.Tied, "decimal": brute.Decimal, "real": brute.Real, "mixed": brute.Mixed, "extreme": brute.Extreme,
}

func solve(t testing.TB, p *core.Problem, o Options) {
	t.Helper()
	if err := Solve(context.Background(), p, o); err != nil {
		t.Fatal(err)
	}
}

func build(t testing.TB, b *core.Builder) *core.Problem {
	t.Helper()
	f, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return &core.Problem{Function: f}
}

func TestClaimsHoldAndEnergyNeverRises(t *testing.T) {
	for name, o := range modes {
		t.Run(name, func(t *testing.T) {
			for p := range brute.Problems(1000, 9) {
				before := math.MaxFloat64
				if p.Labeling != nil {
					before = min(before, p.Energy(p.Labeling))
				}
				// The second call starts from the first one's fixings and merges.
				for range 2 {
					solve(t, p, o)
					after := p.Energy(p.Labeling)
					if after > before {
						t.Fatalf("%s: the energy rose from %v to %v", p.Name, before, after)
					}
					before = after
				}
				if brute.CheckClaims(t, p); p.LowerBound == nil {
					t.Fatalf("%s: there is no bound", p.Name)
				}
			}
		})
	}
}

// hiddenSubmodular is submodular under some random flipping.
func hiddenSubmodular(t testing.TB, rng *rand.Rand, n int, density float64, weight brute.Weights) *core.Problem {
	b, flips := core.NewBuilder(n), run.RandomLabeling(n, rng)
	product, linear := rng.IntN(2) == 0, rng.IntN(3)
	for u := range n {
		if linear > 0 {
			b.AddLinear(u, weight(rng))
		}
		for v := range u {
			c := math.Abs(weight(rng)) * (1 - 2*float64(flips[u]^flips[v]))
			switch {
			case rng.Float64() >= density:
			case product:
				b.AddProduct(u, v, -2*c)
				b.AddLinear(u, c)
				b.AddLinear(v, c)
			default:
				b.AddCut(u, v, c)
			}
		}
	}
	return build(t, b)
}

func TestSubmodularFunctionsAreProven(t *testing.T) {
	for name, weight := range weights {
		for seed := range uint64(200) {
			rng := rand.New(rand.NewPCG(seed, 1))
			small := hiddenSubmodular(t, rng, 1+rng.IntN(9), rng.Float64(), weight)
			large := hiddenSubmodular(t, rng, 200, 0.05*rng.Float64(), weight)
			solve(t, small, Options{})
			solve(t, large, Options{})
			brute.CheckClaims(t, small)
			// Many ties at 1e10 that only 1e-6 breaks can need more bits than there are.
			if !small.Optimal() || !large.Optimal() && name != "extreme" {
				t.Errorf("%s weights, seed %d: not proven", name, seed)
			}
		}
	}
}
