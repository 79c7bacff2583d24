package trws

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/gen"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/methodtest"
	"qpbf/internal/exact"
)

var solve methodtest.Solver = func(ctx context.Context, p *core.Problem, s core.Settings) error {
	return Solve(ctx, p, Options{Settings: s})
}

func TestPromises(t *testing.T)       { methodtest.Promises(t, "init trws", solve) }
func TestAnytime(t *testing.T)        { methodtest.Anytime(t, solve) }
func TestExactOnForests(t *testing.T) { methodtest.ExactOnForests(t, solve) }

func TestEveryRoundsBoundIsTrueAndNoLower(t *testing.T) {
	for p := range brute.Problems(500, 10) {
		minimum := brute.Minimum(&core.Problem{Function: p.Function})
		g := newChains(view.Of(p.Function), budget.Never)
		var last exact.Wide
		for round := range 30 {
			g.forward()
			bound := g.backward()
			if round > 0 && bound.Less(last) || g.certify(bound) > minimum {
				t.Fatalf("%s: the bound went from %v to %v, and the minimum is %v", p.Name, g.certify(last), g.certify(bound), minimum)
			}
			last = bound
		}
	}
}

func TestRoundingRaisesNoBound(t *testing.T) {
	for p := range brute.TieredProblems(3000, 5) {
		g := newChains(view.Of(p.Function), budget.Never)
		g.forward()
		if bound, least := g.certify(g.backward()), brute.LeastValue(&core.Problem{Function: p.Function}); big.NewFloat(bound).Cmp(least) > 0 {
			t.Fatalf("%s: the bound %v is above the minimum %.40g", p.Name, bound, least)
		}
	}
}

// relaxation is the roof dual: the minimum of the linear relaxation, which is
// reached where every variable is 0, a half or 1.
func relaxation(f *core.Function) float64 {
	f = f.In(core.Product)
	lowest, x := math.Inf(1), make([]float64, f.N())
	for code := range int(math.Pow(3, float64(f.N()))) {
		for u := range x {
			x[u], code = float64(code%3)/2, code/3
		}
		value := f.Constant()
		for u, a := range f.Linear() {
			value += a * x[u]
			others, weights := f.Row(u)
			for k, v := range others {
				value += min(weights[k]*min(x[u], x[v]), weights[k]*max(0, x[u]+x[v]-1))
			}
		}
		lowest = min(lowest, value)
	}
	return lowest
}

func TestTheBoundReachesTheRoofDual(t *testing.T) {
	for seed := range uint64(100) {
		p := &core.Problem{Function: brute.Function(rand.New(rand.NewPCG(seed, 0)), 7, 0.7, brute.Real)}
		if err := Solve(t.Context(), p, Options{Iterations: 5000}); err != nil {
			t.Fatal(err)
		}
		if want := relaxation(p.Function); math.Abs(*p.LowerBound-want) > 1e-9 {
			t.Errorf("seed %d: the bound is %v, want %v", seed, *p.LowerBound, want)
		}
	}
}

func TestASubmodularGridIsProven(t *testing.T) {
	p, err := gen.Grid(gen.GridOptions{Width: 30, Height: 30, Unary: 2})
	if err != nil {
		t.Fatal(err)
	}
	if !solve.Must(t, p).Optimal() {
		t.Errorf("the energy is %v and the bound %v", p.Energy(p.Labeling), *p.LowerBound)
	}
}
