package multilevel

import (
	"math"
	"math/rand/v2"
	"reflect"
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
// Each function is contracted whole, and then with some variables held.
func TestBlocksCostWhatTheirVariablesDo(t *testing.T) {
	for trial := range uint64(200) {
		seed := trial / 2
		effort := newEffort(seed)
		g := view.Of(brute.Function(effort.Rand, 20, 0.3, brute.Real))
		l, x := layOut(g, 1, effort), random.Labeling(g.N(), effort.Rand)
		if trial%2 == 1 {
			from := effort.Rand.IntN(g.N())
			l = l.within(from, from+1+effort.Rand.IntN(g.N()-from))
		}
		block, count := l.blocks(x, make([]uint16, g.N()), effort)
		coarse := l.contract(x, block, count, effort)
		for range 20 {
			y, merged := random.Labeling(count, effort.Rand), make(core.Labeling, count)
			gain, cost := coarse.merge(merged, y, nil, effort.Budget)
			rise := func(flips core.Labeling) float64 {
				z := slices.Clone(x)
				for place, b := range block {
					z[l.from+place] ^= flips[b]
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
	l := layOut(g, 1, effort)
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
		l, x := layOut(g, 1, effort), random.Labeling(g.N(), effort.Rand)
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
			if o := layOut(g, 1, effort).cycle(x, arms[seed%3].schedule, effort); !(o.gain >= 0) || math.IsNaN(g.Energy(x)) {
				t.Errorf("weights %d, seed %d: a gain of %v, to %v", k, seed, o.gain, g.Energy(x))
			}
			x = random.Labeling(g.N(), effort.Rand)
			turn := &turn{schedule: arms[seed%3].schedule, domains: true}
			if turn.run(layOut(g, 1, effort).within(int(seed), g.N()-int(seed)), x, effort); !(turn.gain >= 0) || math.IsNaN(g.Energy(x)) {
				t.Errorf("weights %d, seed %d: on a band, a gain of %v, to %v", k, seed, turn.gain, g.Energy(x))
			}
		}
	}
}

func TestTheLayoutIsTheSameOnAnyThreads(t *testing.T) {
	for seed := range uint64(6) {
		f := families.Curvature(40, seed)
		if seed%2 == 1 {
			f = families.Disguised(f, 0.37, seed)
		}
		if !reflect.DeepEqual(layOut(view.Of(f), 1, newEffort(seed)), layOut(view.Of(f), 2+int(seed), newEffort(seed))) {
			t.Errorf("seed %d: the levels differ", seed)
		}
	}
}

// Under curvature an octagon is a local minimum, though the linear terms are all against it.
func TestDomainsRemoveIslands(t *testing.T) {
	const side, pitch = 50, 10
	for seed := range uint64(5) {
		effort := newEffort(seed)
		g := view.Of(families.Build(side*side, seed, func(b *core.Builder, rng *rand.Rand) {
			families.Copy(b, families.CurvaturePrior(side), 0)
			for u := range side * side {
				b.AddLinear(u, float64(1+rng.IntN(10)))
			}
		}))
		l, x := layOut(g, 1, effort), make(core.Labeling, g.N())
		for u := range x {
			if dy, dx := 2*(u/side%pitch)-pitch+1, 2*(u%side%pitch)-pitch+1; dy*dy+dx*dx <= 10 {
				x[u] = 1
			}
		}
		before := g.Energy(x)
		if l.finish(x, l.everywhere(), effort); g.Energy(x) != before {
			t.Fatalf("seed %d: single flips lead from %v to %v", seed, before, g.Energy(x))
		}
		for _, turn := range []*turn{{number: 0}, {number: 1, domains: true}} {
			y := slices.Clone(x)
			if turn.run(l, y, effort); g.Energy(y) != 0 {
				t.Errorf("seed %d: turn %d ends at %v", seed, turn.number, g.Energy(y))
			}
		}
		// The first two rows of islands are held.
		held := slices.Clone(x)
		clear(held[2*pitch*side:])
		gain := energyUnit(g) * l.within(2*pitch*side, g.N()).flipDomains(x, effort)
		if !slices.Equal(x, held) || math.Abs(before-g.Energy(x)-gain) > 0.01*gain {
			t.Errorf("seed %d: from %v to %v, with a gain of %v; want %v", seed, before, g.Energy(x), gain, g.Energy(held))
		}
	}
}

func TestBandsNeedNeighboursWithNearNumbers(t *testing.T) {
	effort, f := newEffort(1), families.Curvature(100, 1)
	if bands := layOut(view.Of(families.Disguised(f, 1, 1)), 1, effort).bands(4, effort.Rand); len(bands) != 1 {
		t.Errorf("shuffled variables are in %d bands", len(bands))
	}
	bands := layOut(view.Of(f), 1, effort).bands(4, effort.Rand)
	// Four threads each get a band of their own.
	covered := make([]bool, f.N())
	for task := range 4 {
		b := nextBand(bands)
		from, to := b.widened(b.begin(task).number, f.N(), effort.Rand)
		if to-from > f.N()/2 {
			t.Errorf("task %d has the variables %d to %d", task, from, to)
		}
		for u := from; u < to; u++ {
			covered[u] = true
		}
	}
	if u := slices.Index(covered, false); u >= 0 {
		t.Errorf("no task has variable %d", u)
	}
	for k, b := range bands {
		b.note(&turn{arm: 1, outcome: outcome{gain: math.Pow10(9 * k)}, work: 1})
	}
	for k := 3; k >= 0; k-- {
		if b := nextBand(bands); b != bands[k] {
			t.Errorf("band %d is the best that is idle, but the next is from %d to %d", k, b.from, b.to)
		}
		bands[k].begin(0)
	}
}
