package maxflow

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/brute"
)

// deviation is the exact size of the difference between s and its function at x, in units.
func deviation(s *Scaled, x core.Labeling) *big.Float {
	sum := new(big.Float).SetPrec(4096)
	add := func(w float64, units int64) {
		sum.Add(sum, new(big.Float).Quo(big.NewFloat(w), big.NewFloat(s.Unit)))
		sum.Sub(sum, new(big.Float).SetInt64(units))
	}
	for u, a := range s.Graph.Linear() {
		add(a*float64(x[u]), s.Linear[u]*int64(x[u]))
		others, weights := s.Graph.Row(u)
		for k, v := range others {
			counts := x[u] ^ x[v]
			if s.Graph.Form() == core.Product {
				counts = x[u] & x[v]
			}
			add(weights[k]*float64(counts), s.Capacity(weights[k])*int64(x[u]^x[v]))
		}
	}
	return sum.Abs(sum)
}

func TestScaledIsWithinItsError(t *testing.T) {
	tiny := func(rng *rand.Rand) float64 { return brute.Mixed(rng) * 1e-310 }
	vast := func(rng *rand.Rand) float64 { return brute.Real(rng) * [...]float64{1e-300, 1e270}[rng.IntN(2)] }
	kinds := []brute.Weights{brute.Tied, brute.Decimal, brute.Real, brute.Mixed, brute.Extreme, tiny, vast}
	for seed := range 700 {
		rng := rand.New(rand.NewPCG(uint64(seed), 5))
		n := rng.IntN(6)
		s := Scale(view.Of(brute.Function(rng, n, rng.Float64(), kinds[seed%len(kinds)])), budget.Never)
		if seed%len(kinds) < 2 && s.Error != 0 {
			t.Fatalf("seed %d: small integer or decimal weights were rounded", seed)
		}
		for x := range brute.Labelings(n) {
			if off := deviation(s, x); off.Cmp(big.NewFloat(float64(s.Error))) > 0 {
				t.Fatalf("seed %d: off by %v units at %v, with an error of %d", seed, off, x, s.Error)
			}
		}
	}
}

// The pairs are multiples of the unit, and only the sum at the centre loses anything.
func TestTheErrorCountsWhatAnIndicatorLost(t *testing.T) {
	s := Scale(view.Of(brute.Star(core.Product, 0x1p-200, []float64{1, 0x1p-55})), budget.Never)
	if off := deviation(s, core.Labeling{1, 0, 0}); off.Cmp(big.NewFloat(float64(s.Error))) > 0 {
		t.Errorf("off by %v units, with an error of %d", off, s.Error)
	}
}

// The centre's capacities add up to just under 1 in floating point, and in truth to just over.
func TestNoVariableReachesTheLimit(t *testing.T) {
	weights := append([]float64{math.Nextafter(1, 0)}, slices.Repeat([]float64{0x1p-55}, 8)...)
	s := Scale(view.Of(brute.Star(core.Cut, 0, weights)), budget.Never)
	var total int64
	for _, w := range weights {
		total += s.Capacity(w)
	}
	if total >= Limit {
		t.Errorf("the capacities add up to %d", total)
	}
}

func TestSubmodularKeepsTheEdgesThatFlipsMakePositive(t *testing.T) {
	var g Graph
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 6))
		n := 1 + rng.IntN(20)
		s, flips := Scale(view.Of(brute.Function(rng, n, rng.Float64(), brute.Mixed)), budget.Never), random.Labeling(n, rng)
		net := network{terminals: s.Linear}
		for u := range n {
			others, weights := s.Graph.Row(u)
			for k, v := range others {
				if c := s.Capacity(weights[k]); c > 0 == (flips[u] == flips[v]) {
					net.edges = append(net.edges, edge{int32(u), v, max(c, -c)})
				}
			}
		}
		s.Submodular(&g, flips, budget.Never)
		net.setTerminals(&g)
		g.Solve(nil)
		net.checkSolved(t, &g)
	}
}
