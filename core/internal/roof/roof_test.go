package roof

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/gen"
	"qpbf/core/internal/brute"
	"qpbf/core/internal/reduce"
	"qpbf/core/internal/run"
)

type step func(*run.Run, *reduce.Reduction) (*reduce.Reduction, error)

func reducing(work int64) step {
	return func(r *run.Run, free *reduce.Reduction) (*reduce.Reduction, error) {
		if err := Settle(r, free, work); err != nil {
			return nil, err
		}
		return reduce.Condition(r.Problem)
	}
}

func probing(work int64) step {
	return func(r *run.Run, free *reduce.Reduction) (*reduce.Reduction, error) {
		_, err := Probe(r, free, work)
		return nil, err
	}
}

func apply(t *testing.T, p *core.Problem, step step) (rest *reduce.Reduction) {
	t.Helper()
	err := run.Method(context.Background(), p, "test", core.Settings{}, func(r *run.Run) (core.Stop, error) {
		free, err := reduce.Condition(p)
		if err == nil {
			rest, err = step(r, free)
		}
		return core.StopDone, err
	})
	if err != nil {
		t.Fatal(err)
	}
	return rest
}

// relaxed is the linear relaxation of f, in Product form, at the mean of x and y.
func relaxed(f *core.Function, x, y core.Labeling) float64 {
	sum := f.Constant()
	for u, a := range f.Linear() {
		at := float64(x[u]+y[u]) / 2
		sum += a * at
		others, weights := f.Row(u)
		for k, v := range others {
			other := float64(x[v]+y[v]) / 2
			sum += min(weights[k]*min(at, other), weights[k]*max(0, at+other-1))
		}
	}
	return sum
}

// The roof dual is the minimum of the linear relaxation, whose corners have only
// the values 0, 1/2 and 1. A variable that is whole at some minimum can be fixed.
func TestBoundAndFixingsAreThoseOfTheLinearRelaxation(t *testing.T) {
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := rng.IntN(7)
		p := &core.Problem{Function: brute.Function(rng, n, 0.5+rng.Float64(), brute.Tied)}
		f, lowest, mostWhole := p.Function.In(core.Product), math.Inf(1), 0
		for x := range brute.Labelings(n) {
			for y := range brute.Labelings(n) {
				whole := n
				for u := range x {
					whole -= int(x[u] ^ y[u])
				}
				if value := relaxed(f, x, y); value < lowest || value == lowest && whole > mostWhole {
					lowest, mostWhole = value, whole
				}
			}
		}
		rest := apply(t, p, reducing(Unlimited))
		if *p.LowerBound != lowest || len(p.Fixed) != mostWhole {
			t.Fatalf("seed %d: bound %v with %d fixed, want %v with %d", seed, *p.LowerBound, len(p.Fixed), lowest, mostWhole)
		}
		if !p.Optimal() && rest.Function.N() != n-mostWhole {
			t.Fatalf("seed %d: %d variables are left, want %d", seed, rest.Function.N(), n-mostWhole)
		}
	}
}

// Ties among large weights leave the decision to weights that scaling rounds
// away. The constant cancels the large ones, so that energies show the small.
func TestRoundingFakesNoClaim(t *testing.T) {
	weight := func(rng *rand.Rand) float64 {
		return [...]float64{brute.Tied(rng) * 0x1p33, brute.Real(rng) * 0x1p-24}[rng.IntN(2)]
	}
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 2))
		f := brute.Function(rng, 2+rng.IntN(5), 0.5+rng.Float64(), weight)
		f = shifted(t, f, -brute.Minimum(&core.Problem{Function: f}))
		for _, step := range []step{reducing(Unlimited), probing(Unlimited), Submodular} {
			p := &core.Problem{Function: f, Labeling: make(core.Labeling, f.N())}
			apply(t, p, step)
			brute.CheckClaims(t, p)
		}
	}
}

func shifted(t *testing.T, f *core.Function, by float64) *core.Function {
	t.Helper()
	start, other, weight := []int{0}, []int32{}, []float64{}
	for u := range f.N() {
		others, weights := f.Row(u)
		other, weight = append(other, others...), append(weight, weights...)
		start = append(start, len(other))
	}
	g, err := core.NewFunction(f.Form(), f.Constant()+by, f.Linear(), start, other, weight)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestAShortBudgetClaimsLessButNothingFalse(t *testing.T) {
	whole, err := gen.Grid(gen.GridOptions{Width: 60, Height: 60, Supermodular: 0.5, Unary: 2})
	if err != nil {
		t.Fatal(err)
	}
	if apply(t, whole, probing(Unlimited)); !whole.Optimal() {
		t.Fatal("probing did not prove the minimum")
	}
	for _, step := range []func(int64) step{reducing, probing} {
		bounds := map[float64]bool{}
		for work := int64(0); work < 400_000; work += 20_000 {
			p := &core.Problem{Function: whole.Function}
			if apply(t, p, step(work)); p.LowerBound == nil {
				continue
			}
			bounds[*p.LowerBound] = true
			if *p.LowerBound > *whole.LowerBound {
				t.Fatalf("with %d work the bound is above the minimum", work)
			}
			if apply(t, p, probing(Unlimited)); p.Energy(p.Labeling) != *whole.LowerBound {
				t.Fatalf("with %d work the fixings exclude the minimum", work)
			}
		}
		if len(bounds) < 2 {
			t.Errorf("the budget made no difference to the bound: %v", bounds)
		}
	}
}

func TestSubmodularLeavesAFrustratedFunctionAlone(t *testing.T) {
	p, err := gen.Grid(gen.GridOptions{Width: 5, Height: 5, Supermodular: 0.5, Unary: 5})
	if err != nil {
		t.Fatal(err)
	}
	if rest := apply(t, p, Submodular); rest.Function != p.Function || p.LowerBound != nil {
		t.Errorf("%d variables were fixed", len(p.Fixed))
	}
}
