package descent

import (
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/brute"
)

func TestRepairMakesNoRowWorseAndFlipsNothingHeld(t *testing.T) {
	rng, broken, mended := random.New(0, 0), 0, 0
	for p := range brute.ConstrainedProblems(2000, 9) {
		start := random.Labeling(p.Function.N(), rng)
		x := slices.Clone(start)
		Repair(view.Of(p.Function), p.Constraints, func(u int) bool { return u == 0 }, x, budget.Never)
		for k, c := range p.Constraints {
			if c.Excess(x) > c.Excess(start)*(1+1e-9) || len(x) > 0 && x[0] != start[0] {
				t.Fatalf("%s: %v became %v, against row %d", p.Name, start, x, k)
			}
		}
		broken, mended = broken+len(p.Broken(start)), mended+len(p.Broken(start))-len(p.Broken(x))
	}
	if 4*mended < broken {
		t.Errorf("only %d of %d rows were mended", mended, broken)
	}
}

func TestRepairTakesTheCheapestFlipEvenOnceStopped(t *testing.T) {
	for seed := range uint64(200) {
		rng := random.New(seed, 0)
		f := brute.Function(rng, 8, 0.5, brute.Tied)
		x, row := make(core.Labeling, f.N()), core.AtLeast(1)
		var energies []float64
		for u := range x {
			row.Terms, x[u] = append(row.Terms, core.Term{Variable: u, Weight: 1}), 1
			energies, x[u] = append(energies, f.Energy(x)), 0
		}
		Repair(view.Of(f), []core.Constraint{row}, func(int) bool { return false }, x, func() bool { return seed%2 == 0 })
		if got, want := f.Energy(x), slices.Min(energies); got != want || row.Excess(x) != 0 {
			t.Fatalf("seed %d: got %v at %v, want %v", seed, got, x, want)
		}
	}
}
