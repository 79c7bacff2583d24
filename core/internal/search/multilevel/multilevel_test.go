package multilevel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search/descent"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
)

func newEffort(seed uint64) *budget.Effort {
	return &budget.Effort{Budget: budget.Until(budget.Never), Rand: random.New(seed, 0)}
}

// energyUnit is what a level's gains are multiplied by.
func energyUnit(g *view.Graph) float64 {
	largest, _, _ := g.PairSizes()
	return math.Abs(g.Capacity(largest))
}

// Each labeling of the blocks is merged into their origin, so each region's cost is held against the function's own energies.
func TestBlocksCostWhatTheirVariablesDo(t *testing.T) {
	for seed := range uint64(100) {
		effort := newEffort(seed)
		g := view.Of(brute.Function(effort.Rand, 20, 0.3, brute.Real))
		l, x := layOut(g, effort), random.Labeling(g.N(), effort.Rand)
		block, count := l.blocks(x, make([]uint16, g.N()), effort)
		coarse := l.contract(x, block, count, effort)
		for range 20 {
			y, merged := random.Labeling(count, effort.Rand), make(core.Labeling, count)
			gain, cost := coarse.merge(merged, y, nil, effort.Budget)
			rise := func(flips core.Labeling) float64 {
				z := slices.Clone(x)
				for u, b := range block {
					z[u] ^= flips[b]
				}
				return (g.Energy(z) - g.Energy(x)) / energyUnit(g)
			}
			if math.Abs(cost-rise(y)) > 1e-3 || math.Abs(gain+rise(merged)) > 1e-3 || gain < -cost-1e-3 {
				t.Fatalf("seed %d: the cost is %v for %v, and the gain %v for %v", seed, cost, rise(y), gain, -rise(merged))
			}
		}
	}
}

// A band around a torus has no corner at which single flips could begin to wear it away.
func TestACycleFlipsAWholeCluster(t *testing.T) {
	const side, from, to = 60, 20, 40
	x := make(core.Labeling, side*side)
	g := view.Of(families.Build(side*side, 0, func(b *core.Builder, _ *rand.Rand) {
		for u := range side * side {
			row, column := u/side, u%side
			b.AddLinear(u, 1)
			for _, v := range []int{row*side + (column+1)%side, (u + side) % (side * side)} {
				b.AddCut(u, v, 100)
			}
			if row >= from && row < to {
				x[u] = 1
			}
		}
	}))
	effort := newEffort(1)
	l := layOut(g, effort)
	for range 10 {
		l.cycle(x, schedule{}, effort)
	}
	if energy := g.Energy(x); energy != 0 {
		t.Errorf("got %v, want 0", energy)
	}
}

func TestACycleEndsAtALocalMinimumThatIsNoWorse(t *testing.T) {
	for seed := range uint64(12) {
		effort := newEffort(seed)
		g := view.Of(families.Disguised(families.Curvature(24, seed), math.Pow10(45*int(seed)-250), seed))
		l, x := layOut(g, effort), random.Labeling(g.N(), effort.Rand)
		l.descend(x, l.everywhere(), effort.Budget)
		before := g.Energy(x)
		gain := energyUnit(g) * l.cycle(x, arms[seed%3].schedule, effort).gain
		after := g.Energy(x)
		descent.Descent{Graph: g}.Run(x, budget.Never)
		if after >= before || math.Abs(before-after-gain) > 1e-3*gain || after-g.Energy(x) > 1e-3*energyUnit(g) {
			t.Errorf("seed %d: from %v to %v, with a gain of %v, and then by single flips to %v", seed, before, after, gain, g.Energy(x))
		}
	}
}

// Rounding may then mislead a cycle, but it must end, and with labels.
func TestACycleCopesWithWeightsOfAnySize(t *testing.T) {
	for k, weights := range []brute.Weights{brute.Tied, brute.Decimal, brute.Mixed, brute.Extreme, brute.Vast} {
		for seed := range uint64(10) {
			effort := newEffort(seed)
			g := view.Of(brute.Function(effort.Rand, 150, 0.03, weights))
			x := random.Labeling(g.N(), effort.Rand)
			if o := layOut(g, effort).cycle(x, arms[seed%3].schedule, effort); !(o.gain >= 0) || math.IsNaN(g.Energy(x)) {
				t.Errorf("weights %d, seed %d: a gain of %v, to %v", k, seed, o.gain, g.Energy(x))
			}
		}
	}
}
