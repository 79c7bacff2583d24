package dual

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/matching"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
)

func unlimited() *budget.Budget { return budget.Until(budget.Never) }

func ascended(m *matching.Model, passes int) *Dual {
	d := New(m, unlimited())
	for range passes {
		d.Pass(unlimited())
	}
	return d
}

func TestNoMatchingIsBelowTheBoundOrTheFloorsOfItsLabels(t *testing.T) {
	tight, all := 0, 0
	for p, feasible := range brute.Matchings(500, 5) {
		m := matching.Of(p.Function, p.Constraints, budget.Never)
		if m == nil || feasible == nil {
			continue
		}
		all++
		d := ascended(m, 1+all%40)
		floors, least := d.floors(unlimited()), math.Inf(1)
		for _, x := range feasible {
			value, claim := brute.Sum(append(brute.Terms(p.Function, x), -p.Function.Constant())...), d.Bound()
			for _, label := range m.Matching(x) {
				claim = max(claim, floors[slices.Index(d.origin, label)])
			}
			if big.NewFloat(claim).Cmp(value) > 0 {
				t.Fatalf("%s: %v has the value %v, below %v", p.Name, x, value, claim)
			}
			least = min(least, p.Energy(x)-p.Function.Constant())
		}
		if least-d.Bound() <= 1e-4*math.Abs(least) {
			tight++
		}
	}
	if 2*tight < all {
		t.Errorf("only %d of %d bounds are tight", tight, all)
	}
}

// Without pairs this is the assignment problem, whose dual is tight. The best greedy choice of each point alone is not.
func TestTheRightPointsRaiseTheBound(t *testing.T) {
	const points = 12
	for seed := range uint64(20) {
		p := families.Points(points, 4, 0.5, seed).Stated()
		p.Function = families.Build(p.Function.N(), seed, func(b *core.Builder, rng *rand.Rand) {
			for u := range p.Function.N() {
				b.AddLinear(u, -float64(rng.IntN(1000)))
			}
		})
		m := matching.Of(p.Function, p.Constraints, budget.Never)
		// least has the best matching of the points so far, by the set of right points that it takes.
		least := make([]float64, 1<<points)
		for point := range m.Points() {
			for set := len(least) - 1; set > 0; set-- {
				for a := m.First[point]; a < m.Unmatched(point); a++ {
					if bit := 1 << m.Right[a]; set&bit != 0 {
						least[set] = min(least[set], least[set^bit]+p.Function.Linear()[m.Variable[a]])
					}
				}
			}
		}
		if got, want := ascended(m, 100).Bound(), slices.Min(least); got > want || got < 1.01*want {
			t.Errorf("seed %d: the bound is %v, for a minimum of %v", seed, got, want)
		}
	}
}

func BenchmarkPass(b *testing.B) {
	p := families.Points(500, 24, 0.3, 1).Stated()
	d := ascended(matching.Of(p.Function, p.Constraints, budget.Never), 0)
	for b.Loop() {
		d.Pass(unlimited())
	}
}
