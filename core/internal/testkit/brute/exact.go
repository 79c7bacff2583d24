package brute

import (
	"iter"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"

	"qpbf/core"
)

// Sum does not round, and nor does adding to its result.
func Sum(values ...float64) *big.Float {
	const enoughBits = 4096
	sum := new(big.Float).SetPrec(enoughBits)
	for _, value := range values {
		if value != 0 {
			sum.Add(sum, big.NewFloat(value))
		}
	}
	return sum
}

// Terms are those of f that count at x, with its constant first.
func Terms(f *core.Function, x core.Labeling) []float64 {
	terms := []float64{f.Constant()}
	for u, a := range f.Linear() {
		terms = append(terms, a*float64(x[u]))
		others, weights := f.Row(u)
		for k, v := range others {
			counts := x[u] & x[v]
			if f.Form() == core.Cut {
				counts = x[u] ^ x[v]
			}
			terms = append(terms, weights[k]*float64(counts))
		}
	}
	return terms
}

// Value is the energy of f at x, before it is rounded.
func Value(f *core.Function, x core.Labeling) *big.Float { return Sum(Terms(f, x)...) }

// LeastValue is the minimum of p before it is rounded, +Inf if no labeling is feasible.
func LeastValue(p *core.Problem) *big.Float {
	least := big.NewFloat(math.Inf(1))
	for x := range Labelings(p.Function.N()) {
		if value := Value(p.Function, x); value.Cmp(least) < 0 && Allows(p, x) {
			least = value
		}
	}
	return least
}

// Within reports whether a and b differ by at most the distance.
func Within(a, b *big.Float, distance float64) bool {
	difference := Sum().Sub(a, b)
	return difference.Abs(difference).Cmp(big.NewFloat(distance)) <= 0
}

// Tiered draws a kind of weight with three sizes, which lie about where a float64, an int64,
// two float64s and 128 bits run out. The large ones often cancel, and then the small ones show.
func Tiered(rng *rand.Rand) Weights {
	ends := []int{52, 60, 106, 118, 170}
	tiers := []int{0, ends[rng.IntN(2)] + rng.IntN(4), ends[rng.IntN(len(ends))] + rng.IntN(4)}
	return func(rng *rand.Rand) float64 {
		return math.Ldexp(float64(rng.IntN(7)-3), -tiers[rng.IntN(len(tiers))])
	}
}

// TieredProblems are feasible and have [Tiered] weights. Most have fixings and merges, which make terms
// add up. Those are arbitrary, so hold an answer against [LeastValue].
func TieredProblems(count, maxN int) iter.Seq[*core.Problem] {
	return func(yield func(*core.Problem) bool) {
		for seed := range fewer(count) {
			rng := rand.New(rand.NewPCG(uint64(seed), uint64(maxN)))
			p := &core.Problem{Name: "seed " + strconv.Itoa(seed), Function: Function(rng, 1+rng.IntN(maxN), rng.Float64(), Tiered(rng))}
			if seed%4 > 0 {
				tie(p, rng)
			}
			if !yield(p) {
				return
			}
		}
	}
}

// Star has a linear term at variable 0, and a pair from there to one more variable for each weight.
func Star(form core.Form, linear float64, weights []float64) *core.Function {
	b := core.NewBuilder(1 + len(weights))
	addPair := b.AddProduct
	if form == core.Cut {
		addPair = b.AddCut
	}
	b.AddLinear(0, linear)
	for k, w := range weights {
		addPair(0, 1+k, w)
	}
	f, err := b.Build()
	if err != nil {
		panic(err)
	}
	return f
}
