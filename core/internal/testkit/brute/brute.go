// Package brute gives tests small random problems and their answers, found by
// trying every labeling.
package brute

import (
	"iter"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/random"
)

// Labelings yields all 2^n labelings in one reused slice.
func Labelings(n int) iter.Seq[core.Labeling] {
	return func(yield func(core.Labeling) bool) {
		x := make(core.Labeling, n)
		for code := range 1 << n {
			for u := range x {
				x[u] = uint8(code >> u & 1)
			}
			if !yield(x) {
				return
			}
		}
	}
}

// Minimum is the lowest energy of p, +Inf if no labeling is feasible.
func Minimum(p *core.Problem) float64 {
	return minimumWhere(p, func(core.Labeling) bool { return true })
}

func minimumWhere(p *core.Problem, allowed func(core.Labeling) bool) float64 {
	lowest := math.Inf(1)
	for x := range Labelings(p.Function.N()) {
		if allowed(x) {
			lowest = min(lowest, p.Energy(x))
		}
	}
	return lowest
}

// CheckClaims fails the test unless p is valid, its bound is at most the
// minimum, its fixings and merges together extend to a minimum, and it is
// marked infeasible only if it is.
func CheckClaims(t testing.TB, p *core.Problem) {
	t.Helper()
	if err := p.Validate(); err != nil {
		t.Fatal(err)
	}
	minimum := Minimum(p)
	if p.Infeasible && !math.IsInf(minimum, 1) {
		t.Fatalf("%s: it is marked infeasible, but the minimum is %v", p.Name, minimum)
	}
	if p.LowerBound != nil && *p.LowerBound > minimum {
		t.Fatalf("%s: the bound %v is above the minimum %v", p.Name, *p.LowerBound, minimum)
	}
	if reachable := minimumWhere(p, func(x core.Labeling) bool { return agrees(p, x) }); reachable != minimum {
		t.Fatalf("%s: the fixings allow %v, but the minimum is %v", p.Name, reachable, minimum)
	}
}

func agrees(p *core.Problem, x core.Labeling) bool {
	for _, a := range p.Fixed {
		if x[a.Variable] != a.Value {
			return false
		}
	}
	for _, m := range p.Merged {
		if (x[m.Variable] != x[m.Into]) != m.Opposite {
			return false
		}
	}
	return true
}

// Weights draw one coefficient.
type Weights func(*rand.Rand) float64

// Tied weights are small integers, so many labelings tie.
func Tied(rng *rand.Rand) float64 { return float64(rng.IntN(5) - 2) }

// Decimal weights tie on paper, but not in binary.
func Decimal(rng *rand.Rand) float64 { return float64(rng.IntN(7)-3) / 10 }

// Real weights are of one magnitude.
func Real(rng *rand.Rand) float64 { return rng.NormFloat64() }

// Mixed weights have sizes from 1e-6 to 1e10.
func Mixed(rng *rand.Rand) float64 {
	return (2*rng.Float64() - 1) * math.Pow10(rng.IntN(17)-6)
}

// Extreme weights are tied ones at either end of the mixed range.
func Extreme(rng *rand.Rand) float64 { return Tied(rng) * math.Pow10(16*rng.IntN(2)-6) }

var kinds = []Weights{Tied, Decimal, Real, Mixed, Extreme}

// Function draws a function of either form in which each pair is present with
// the given chance. One in four has no linear terms.
func Function(rng *rand.Rand, n int, density float64, weight Weights) *core.Function {
	b := core.NewBuilder(n)
	addPair, linear := b.AddProduct, rng.IntN(4) > 0
	if rng.IntN(2) == 0 {
		addPair = b.AddCut
	}
	b.AddConstant(weight(rng))
	for u := range n {
		if linear {
			b.AddLinear(u, weight(rng))
		}
		for v := range u {
			if rng.Float64() < density {
				addPair(u, v, weight(rng))
			}
		}
	}
	f, err := b.Build()
	if err != nil {
		panic(err)
	}
	return f
}

// Problems yields count seeded, feasible problems of up to maxN variables, with
// every kind of weight. Some have evidence, forbidden combinations or a labeling.
func Problems(count, maxN int) iter.Seq[*core.Problem] {
	return func(yield func(*core.Problem) bool) {
		for seed := range fewer(count) {
			rng := rand.New(rand.NewPCG(uint64(seed), uint64(maxN)))
			p := &core.Problem{Name: "seed " + strconv.Itoa(seed)}
			p.Function = Function(rng, rng.IntN(maxN+1), rng.Float64(), kinds[seed%len(kinds)])
			constrain(p, rng)
			if !yield(p) {
				return
			}
		}
	}
}

// fewer is for -short, under which the tests run again with the race detector and in an emulator.
func fewer(count int) int {
	if testing.Short() {
		return (count + 3) / 4
	}
	return count
}

// constrain adds only evidence and forbidden combinations that the hidden labeling meets.
func constrain(p *core.Problem, rng *rand.Rand) (hidden core.Labeling) {
	n := p.Function.N()
	hidden = random.Labeling(n, rng)
	if rng.IntN(2) == 0 {
		p.Labeling = random.Labeling(n, rng)
	}
	if n == 0 || rng.IntN(3) > 0 {
		return hidden
	}
	for _, u := range rng.Perm(n)[:rng.IntN(n/3+1)] {
		p.Evidence = append(p.Evidence, core.Assignment{Variable: u, Value: hidden[u]})
	}
	for range rng.IntN(n) {
		u, v := rng.IntN(n), rng.IntN(n)
		p.Forbidden = append(p.Forbidden, core.Combination{{Variable: u, Value: 1 - hidden[u]}, {Variable: v, Value: uint8(rng.IntN(2))}})
	}
	return hidden
}
