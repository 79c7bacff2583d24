package enumeration

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/testkit/brute"
	"qpbf/internal/exact"
)

func unlimited() *budget.Budget { return budget.Until(budget.Never) }

// lead is f(x) - f(y) without rounding on the way, since energies hide the small terms.
func lead(f *core.Function, x, y core.Labeling) float64 {
	var sum exact.Sum
	for u, a := range f.Linear() {
		sum.Add(a * (float64(x[u]) - float64(y[u])))
		others, weights := f.Row(u)
		for k, v := range others {
			if f.Form() == core.Cut {
				sum.Add(weights[k] * (float64(x[u]^x[v]) - float64(y[u]^y[v])))
			} else {
				sum.Add(weights[k] * (float64(x[u]&x[v]) - float64(y[u]&y[v])))
			}
		}
	}
	return sum.Nearest()
}

func check(t *testing.T, p *core.Problem) {
	t.Helper()
	x, finished := Minimum(p, unlimited())
	if !finished || x != nil && !brute.Allows(p, x) {
		t.Fatalf("%s: got %v, %v", p.Name, x, finished)
	}
	for y := range brute.Labelings(p.Function.N()) {
		if brute.Allows(p, y) && (x == nil || lead(p.Function, y, x) < 0) {
			t.Fatalf("%s: %v is better than %v", p.Name, y, x)
		}
	}
}

func TestAgainstBruteForce(t *testing.T) {
	for p := range brute.Problems(200, 9) {
		check(t, p)
	}
	for p := range brute.TangledProblems(500, 10) {
		check(t, p)
	}
}

// spread weights have every bit of their mantissas, at any of 200 exponents.
func spread(rng *rand.Rand) float64 { return math.Ldexp(rng.NormFloat64(), rng.IntN(200)) }

// nearlyTied weights differ only in their last bits, and some are as small as those.
func nearlyTied(rng *rand.Rand) float64 {
	return float64(brute.Tied(rng)*0x1p70)*float64(rng.IntN(2)) + float64(brute.Tied(rng)*float64(rng.IntN(1<<rng.IntN(20))))
}

func scaled(f *core.Function, factor float64) *core.Function {
	b := core.NewBuilder(f.N())
	add := map[core.Form]func(int, int, float64){core.Cut: b.AddCut, core.Product: b.AddProduct}[f.Form()]
	for u, a := range f.Linear() {
		b.AddLinear(u, a*factor)
		others, weights := f.Row(u)
		for k, v := range others {
			add(u, int(v), weights[k]*factor)
		}
	}
	g, _ := b.Build()
	return g
}

func TestWeightsOfAnyRangeAndScale(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for k := range 400 {
		weights := []brute.Weights{brute.Vast, spread, nearlyTied, brute.Decimal, brute.Extreme}[k%5]
		p := &core.Problem{Function: brute.Function(rng, 4+rng.IntN(6), rng.Float64(), weights)}
		check(t, p)
		x, _ := Minimum(p, unlimited())
		if y, _ := Minimum(&core.Problem{Function: scaled(p.Function, 0x1p-37)}, unlimited()); !slices.Equal(x, y) {
			t.Fatalf("problem %d: scaling turned %v into %v", k, x, y)
		}
	}
}

// Blocks have their full size only beyond brute force, so the minimum is held against those of the parts.
func TestWholeAgreesWithItsParts(t *testing.T) {
	const n, given = 22, 6
	rng := rand.New(rand.NewPCG(3, 4))
	for k, weights := range []brute.Weights{brute.Tied, brute.Decimal, brute.Mixed, brute.Extreme, brute.Vast, nearlyTied} {
		p := &core.Problem{Function: brute.Function(rng, n, rng.Float64(), weights)}
		hidden := random.Labeling(n, rng)
		for range k {
			p.Constraints = append(p.Constraints, brute.Row(rng, hidden))
		}
		x, _ := Minimum(p, unlimited())
		if !brute.Allows(p, x) {
			t.Fatalf("problem %d: %v is not feasible", k, x)
		}
		for values := range brute.Labelings(given) {
			p.Evidence = nil
			for u, value := range values {
				p.Evidence = append(p.Evidence, core.Assignment{Variable: u, Value: value})
			}
			if y, _ := Minimum(p, unlimited()); y != nil && lead(p.Function, y, x) < 0 {
				t.Fatalf("problem %d: %v is better than %v", k, y, x)
			}
		}
	}
}

func TestOnlyFreeVariablesCount(t *testing.T) {
	p := &core.Problem{Function: brute.Function(rand.New(rand.NewPCG(5, 6)), 100, 0.5, brute.Real)}
	if x, finished := Minimum(p, unlimited()); x != nil || finished {
		t.Errorf("with all free: got %v, %v", x, finished)
	}
	for u := 10; u < 100; u++ {
		p.Merged = append(p.Merged, core.Merge{Variable: u, Into: u % 10, Opposite: u%3 == 0})
	}
	if x, finished := Minimum(p, unlimited()); !finished || !brute.Allows(p, x) {
		t.Errorf("with ten free: got %v, %v", x, finished)
	}
}

// partition is the square of a sum of weights less half their total, on which bounds are of no use.
func partition(weight func() float64) *core.Builder {
	b := core.NewBuilder(Largest)
	var weights [Largest]float64
	var half float64
	for u := range weights {
		weights[u] = weight()
		half += weights[u] / 2
	}
	for u, a := range weights {
		b.AddLinear(u, a*(a-2*half))
		for v, other := range weights[:u] {
			b.AddProduct(u, v, 2*a*other)
		}
	}
	return b
}

// Beside 1e30, the small weights of a row are all rounded to 0.
func TestHugeWeightInARow(t *testing.T) {
	const n = 22
	for _, sign := range []float64{1, -1} {
		b, terms := core.NewBuilder(n), []core.Term{{Variable: 0, Weight: -1e30 * sign}}
		b.AddLinear(0, 1000)
		for u := 1; u < n; u++ {
			b.AddLinear(u, -float64(u))
			terms = append(terms, core.Term{Variable: u, Weight: sign})
		}
		f, _ := b.Build()
		row := map[float64]core.Constraint{1: core.AtMost(3, terms...), -1: core.AtLeast(-3, terms...)}[sign]
		p := &core.Problem{Function: f, Constraints: []core.Constraint{row}}
		if x, finished := Minimum(p, unlimited().Allowing(2e7)); !finished || p.Energy(x) != -60 {
			t.Errorf("got %v, %v", x, finished)
		}
	}
}

func TestBudgetLeavesTheBestSoFar(t *testing.T) {
	f, _ := partition(rand.New(rand.NewPCG(7, 8)).Float64).Build()
	b := unlimited().Allowing(1e6)
	if x, finished := Minimum(&core.Problem{Function: f}, b); x == nil || finished || b.Spent() > 2e6 {
		t.Errorf("got %v, %v after %d", x, finished, b.Spent())
	}
}
