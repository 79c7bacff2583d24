package ssp

import (
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/brute"
)

func never() bool { return false }

func TestBoundIsAboveExactOnPrefixesAndMinimised(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 150 {
		n := 1 + round%10
		if round == 0 {
			n = 16
		}
		f, flips := brute.Function(rng, n, rng.Float64(), brute.Tied), random.Labeling(n, rng)
		flipped := f.Flip(flips)
		submodular, _ := flipped.Decompose()
		p := Decompose(view.Of(f), flips, never)
		// Later orders reuse the flow of the earlier ones.
		for range 3 {
			order := p.randomPermutation(random.Labeling(n, rng), rng)
			modular := p.modApproximation(order)
			bound := func(z core.Labeling) float64 {
				value := submodular.Energy(z)
				for u, label := range z {
					value += float64(label) * (float64(modular[u])*p.scaled.Unit - flipped.Linear()[u])
				}
				return value
			}
			prefix := make(core.Labeling, n)
			for _, u := range order {
				prefix[u] = 1
				if bound(prefix) != flipped.Energy(prefix) {
					t.Fatalf("round %d: the bound is %v on the prefix %v of energy %v", round, bound(prefix), prefix, flipped.Energy(prefix))
				}
			}
			cut := p.Step(order, uint8(round%2))
			for u := range cut {
				cut[u] ^= flips[u]
			}
			lowest := bound(cut)
			for z := range brute.Labelings(n) {
				if value := bound(z); value < flipped.Energy(z) || value < lowest {
					t.Fatalf("round %d at %v: bound %v, energy %v, bound at the cut %v", round, z, value, flipped.Energy(z), lowest)
				}
			}
		}
	}
}

func TestUnchangedApproximationSkipsTheCut(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	p := Decompose(view.Of(brute.Function(rng, 20, 0.5, brute.Real)), make(core.Labeling, 20), never)
	order := p.randomPermutation(random.Labeling(20, rng), rng)
	if first := p.Step(order, 0); !slices.Equal(first, p.Step(order, 0)) || p.Cuts != 1 || p.Skipped != 1 {
		t.Fatalf("%d cuts and %d skipped, want one of each and the same labeling", p.Cuts, p.Skipped)
	}
}
