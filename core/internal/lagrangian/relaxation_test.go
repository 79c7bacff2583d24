package lagrangian

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/flipping"
	"qpbf/core/internal/testkit/brute"
)

// switched draws a function that some flips make submodular, with its pairs at a few distances or at any.
func switched(rng *rand.Rand, n int, weight brute.Weights) *core.Function {
	b, flips, reach, product := core.NewBuilder(n), random.Labeling(n, rng), 2+rng.IntN(2)*n, rng.IntN(2) == 0
	b.AddConstant(weight(rng))
	for u := range n {
		b.AddLinear(u, weight(rng))
		for range 2 {
			if v := u + 1 + rng.IntN(reach); v < n && product {
				b.AddProduct(u, v, math.Abs(weight(rng))*(2*float64(flips[u]^flips[v])-1))
			} else if v < n {
				b.AddCut(u, v, math.Abs(weight(rng))*(1-2*float64(flips[u]^flips[v])))
			}
		}
	}
	f, _ := b.Build()
	return f
}

func relaxed(f *core.Function, rows []core.Constraint) *relaxation {
	g := view.Of(f)
	return newRelaxation(g, flipping.Exact(g, budget.Never), rows, 1, budget.Until(budget.Never))
}

func TestNoBoundPassesAFeasibleLabeling(t *testing.T) {
	var raised int
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 0))
		p := &core.Problem{Function: switched(rng, 8, []brute.Weights{brute.Tied, brute.Real, brute.Decimal, brute.Mixed}[seed%4])}
		for x := random.Labeling(8, rng); len(p.Constraints) <= int(seed%3); {
			if p.Constraints = append(p.Constraints, brute.Row(rng, x)); seed%5 == 0 {
				p.Constraints[0] = brute.AwkwardRow(rng, 8)
			}
		}
		least := brute.LeastValue(p)
		if l := relaxed(p.Function, p.Constraints); least != nil && !least.IsInf() && len(l.sides) > 0 {
			var bounds []*big.Float
			l.maximise(make([]float64, len(l.sides)), nil, exactly, func(c cut) { bounds = append(bounds, new(big.Float).SetRat(c.bound.Rat())) })
			for _, bound := range bounds {
				if bound.Cmp(least) > 0 {
					t.Fatalf("seed %d: the bound %v is above the minimum %v", seed, bound, least)
				}
				if bound.Cmp(bounds[0]) > 0 {
					raised++
				}
			}
		}
	}
	if raised < 100 {
		t.Errorf("the multipliers raised only %d bounds", raised)
	}
}

// The dual is concave, so it is highest where no step in any direction raises it.
func TestTheMultipliersAreTheBest(t *testing.T) {
	const n = 9
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 1))
		f, x := switched(rng, n, brute.Real), random.Labeling(n, rng)
		var rows []core.Constraint
		for range 1 + seed%4 {
			rows = append(rows, brute.Row(rng, x))
		}
		l := relaxed(f, rows)
		if len(l.sides) == 0 {
			continue
		}
		var all []cut
		for y := range brute.Labelings(n) {
			all = append(all, cut{value: f.Energy(y), sums: l.sums(y)})
		}
		dual := func(multipliers []float64) float64 {
			least := math.Inf(1)
			for _, c := range all {
				least = min(least, l.dual(c, multipliers))
			}
			return least
		}
		best, _ := l.maximise(make([]float64, len(l.sides)), nil, exactly, func(cut) {})
		for range 100 {
			var other []float64
			for k, s := range l.sides {
				other = append(other, max(s.least, best[k]+0.02*s.usual*rng.NormFloat64()))
			}
			if dual(other) > dual(best)+1e-4*l.load {
				t.Fatalf("seed %d: the dual is %v at %v, and %v at %v", seed, dual(best), best, dual(other), other)
			}
		}
	}
}
