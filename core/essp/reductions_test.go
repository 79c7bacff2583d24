package essp_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
)

// sideBySide is the sum of functions that share no variable.
func sideBySide(functions ...*core.Function) *core.Function {
	return families.Build(0, 0, func(b *core.Builder, _ *rand.Rand) {
		first := 0
		for _, f := range functions {
			b.Grow(first + f.N())
			families.Copy(b, f, first)
			first += f.N()
		}
	})
}

// band joins each variable to those up to reach before it, and has no linear terms.
func band(n, reach int, weight brute.Weights) *core.Function {
	return families.Build(n, 0, func(b *core.Builder, rng *rand.Rand) {
		for u := range n {
			for v := max(0, u-reach); v < u; v++ {
				b.AddCut(u, v, weight(rng))
			}
		}
	})
}

// The search proves nothing about these, and each is out of the other reductions' reach.
func TestEachReductionProvesAProblemOfItsOwn(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	similar := func(rng *rand.Rand) float64 { return float64((4 + rng.IntN(2)) * (1 - 2*rng.IntN(2))) }
	flippedSubmodular := families.Random(100, 0.5, 0, 1, 1).Flip(random.Labeling(100, rng))
	for name, c := range map[string]struct {
		function *core.Function
		// fixes is set for the reductions that also report the values of variables.
		fixes bool
	}{
		"one cut":           {flippedSubmodular, true},
		"roof duality":      {families.Random(200, 0.5, 0.5, 150, 1), true},
		"probing":           {families.Random(200, 0.1, 0.002, 0.1, 0), true},
		"following":         {band(300, 2, similar), false},
		"star to triangle":  {band(300, 3, similar), false},
		"branch and bound":  {families.Random(24, 1, 0.5, 0.1, 1), false},
		"cuts of the parts": {sideBySide(flippedSubmodular, flippedSubmodular, families.Random(12, 1, 0.5, 0.1, 1)), false},
	} {
		p := solve(t, &core.Problem{Function: c.function}, essp.Options{Effort: 0.25})
		if !p.Optimal() || (len(p.Fixed) > 0) != c.fixes {
			t.Errorf("%s: stopped as %q, with %d variables fixed", name, p.Stages[0].Stop, len(p.Fixed))
		}
	}
}

// One search of the whole would need luck in every part at once.
func TestPartsAreSearchedApart(t *testing.T) {
	var parts []*core.Function
	var want float64
	for seed := range uint64(8) {
		f, planted := families.Wishart(40, 28, seed)
		parts, want = append(parts, f), want+f.Energy(planted)
	}
	var said []string
	p := solve(t, &core.Problem{Function: sideBySide(parts...)}, essp.Options{Effort: 0.2, Settings: core.Settings{Log: func(line string) { said = append(said, line) }}})
	if got := p.Stages[0].Energy; got != want || !slices.Contains(said, "reductions left 320 of 320 variables, in 8 parts") {
		t.Errorf("energy %v, want %v, after %q", got, want, said)
	}
}
