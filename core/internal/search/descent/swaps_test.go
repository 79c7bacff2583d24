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

func TestSwapRaisesNeitherTheEnergyNorAViolation(t *testing.T) {
	rng := random.New(0, 0)
	for p := range brute.ConstrainedProblems(2000, 9) {
		start := random.Labeling(p.Function.N(), rng)
		x := slices.Clone(start)
		Swap(view.Of(p.Function), p.Constraints, func(u int) bool { return u == 0 }, x, budget.Never)
		worse := func(c core.Constraint) bool { return c.Excess(x) > c.Excess(start)*(1+1e-9) }
		if p.Function.Energy(x) > p.Function.Energy(start) || slices.ContainsFunc(p.Constraints, worse) || len(x) > 0 && x[0] != start[0] {
			t.Fatalf("%s: %v became %v", p.Name, start, x)
		}
	}
}

// In a submodular function a swap costs at least what its two flips do.
func TestSwapLeavesNoSwapOfACardinalityThatGains(t *testing.T) {
	const n = 12
	for seed := range uint64(200) {
		rng := random.New(seed, 0)
		f, _ := brute.Function(rng, n, 0.3, brute.Real).Decompose()
		x, row := make(core.Labeling, n), core.Exactly(n/2)
		for k, u := range rng.Perm(n) {
			x[u], row.Terms = uint8(k%2), append(row.Terms, core.Term{Variable: k, Weight: 1})
		}
		Swap(view.Of(f), []core.Constraint{row}, func(int) bool { return false }, x, budget.Never)
		for k := range n * n {
			y := slices.Clone(x)
			if y[k/n], y[k%n] = x[k%n], x[k/n]; f.Energy(y) < f.Energy(x)-1e-9 || row.Excess(x) != 0 {
				t.Fatalf("seed %d: it ended at %v, but %v is lower", seed, x, y)
			}
		}
	}
}
