package brute

import (
	"iter"
	"math"
	"math/rand/v2"

	"qpbf/core"
	"qpbf/core/internal/base/random"
)

// Vast weights have sizes from 1e-270 to 1e270, in a few tiers.
func Vast(rng *rand.Rand) float64 {
	return Tied(rng) * []float64{1e-270, 0.1, 0.1, 0.1, 1e15, 1e30, 1e270}[rng.IntN(7)]
}

// AwkwardRow draws a constraint on n variables whose weights need not be integers or
// decimal, and whose sides are within a rounding or a tolerance of some labeling's sum.
func AwkwardRow(rng *rand.Rand, n int) core.Constraint {
	thirds := func(rng *rand.Rand) float64 { return Tied(rng) / 3 }
	huge := func(rng *rand.Rand) float64 { return Tied(rng) * []float64{1, 0x1p52, 1e18, 1e30}[rng.IntN(4)] }
	subnormal := func(rng *rand.Rand) float64 { return Tied(rng) * math.SmallestNonzeroFloat64 }
	weight := []Weights{Decimal, Real, Mixed, Extreme, Vast, thirds, huge, subnormal}[rng.IntN(8)]
	var c core.Constraint
	var sum float64
	x := random.Labeling(n, rng)
	for range rng.IntN(2*n + 1) {
		t := core.Term{Variable: rng.IntN(n), Weight: weight(rng)}
		c.Terms, sum = append(c.Terms, t), sum+float64(t.Weight*float64(x[t.Variable]))
	}
	side := func(outwards float64) float64 {
		near := sum - float64(outwards*c.Tolerance()*float64(rng.IntN(2)))
		return []float64{near, near, math.Nextafter(near, math.Inf(1)), math.Nextafter(near, math.Inf(-1)), math.Inf(int(outwards))}[rng.IntN(5)]
	}
	c.Lower, c.Upper = side(-1), side(1)
	return c
}

// TangledProblems are [ConstrainedProblems] of which some also have an awkward
// row, and some have fixings and merges. Those are arbitrary, and not proven:
// hold an answer against [MinimumAsFixed].
func TangledProblems(count, maxN int) iter.Seq[*core.Problem] {
	return func(yield func(*core.Problem) bool) {
		rng := rand.New(rand.NewPCG(uint64(count), uint64(maxN)))
		for p := range ConstrainedProblems(count, maxN) {
			if rng.IntN(3) == 0 {
				p.Constraints[0] = AwkwardRow(rng, p.Function.N())
			}
			if rng.IntN(3) == 0 {
				tie(p, rng)
			}
			if !yield(p) {
				return
			}
		}
	}
}

func tie(p *core.Problem, rng *rand.Rand) {
	observed := map[int]bool{}
	for _, a := range p.Evidence {
		observed[a.Variable] = true
	}
	var free []int
	for _, u := range rng.Perm(p.Function.N()) {
		switch choice := rng.IntN(8); {
		case observed[u]:
		case choice == 0:
			p.Fixed = append(p.Fixed, core.Assignment{Variable: u, Value: uint8(rng.IntN(2))})
		case choice <= 2 && len(free) > 0:
			p.Merged = append(p.Merged, core.Merge{Variable: u, Into: free[rng.IntN(len(free))], Opposite: choice == 1})
		default:
			free = append(free, u)
		}
	}
}

// Allows reports whether x is feasible, and agrees with p's fixings and merges.
func Allows(p *core.Problem, x core.Labeling) bool {
	return p.Energy(x) < math.Inf(1) && agrees(p, x)
}
