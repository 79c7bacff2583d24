package pairwise

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core/internal/testkit/grids"
)

// bestFusion tries every mix of two labelings.
func bestFusion(energy func([]int64) float64, x, y []int64) float64 {
	least, mix := math.Inf(1), make([]int64, len(x))
	for set := range 1 << len(x) {
		for u := range mix {
			mix[u] = [2][]int64{x, y}[set>>u&1][u]
		}
		least = min(least, energy(mix))
	}
	return least
}

func fused(m *model, c *cutter, x, y []int64) []int64 {
	kept, offered := byNode(m, x), byNode(m, y)
	c.fuse(kept, offered, differences(nil, kept, offered), m.fixedPoint(m.score(kept), 0), unlimited())
	return m.byVariable(nil, kept)
}

func TestFusionIsNoWorseThanEitherLabeling(t *testing.T) {
	gains := 0
	for seed := range uint64(900) {
		c, m, rng := drawCase(t, seed)
		cuts := cutter{model: m}
		for range 10 {
			var x, y []int64
			for _, count := range c.Labels {
				x, y = append(x, rng.Int64N(int64(count))), append(y, rng.Int64N(int64(count)))
			}
			got, want := c.Energy(fused(m, &cuts, x, y)), min(c.Energy(x), c.Energy(y))
			scale := m.score(byNode(m, x)).energy
			if math.IsInf(c.Energy(x), 1) {
				scale = m.total
			}
			if gains += mark(got < want); got > want+1e-10*(scale+math.Abs(m.constant.Nearest()))+c.noise {
				t.Fatalf("seed %d: %v and %v give %v, and one of them has %v", seed, x, y, got, want)
			}
		}
	}
	if gains < 1000 {
		t.Errorf("only %d fusions were better than both", gains)
	}
}

// metric has a table that meets the triangle inequality, so that each expansion is submodular.
func metric(rng *rand.Rand, labels int) grids.Arrays {
	a := grids.Random(rng, grids.Integers(rng, 20), []int{2, 4}, labels, "table", "forbidden").Smooth(0)
	copy(a["table"].Numbers, grids.Table(rng, grids.Integers(rng, 3), []string{"Potts", "linear"}[rng.IntN(2)], labels, labels))
	a.Draw("offset_weights", func() float64 { return float64(rng.IntN(6)) }, 2, 2, 4)
	return a
}

func TestAnExpansionOfAMetricIsTheBest(t *testing.T) {
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 7))
		a := metric(rng, 5)
		m := modelOf(a.Problem(t))
		cuts := cutter{model: m}
		for label := range int64(5) {
			x, y := a.Labeling(rng), slices.Repeat([]int64{label}, 8)
			if got, want := a.Energy(fused(m, &cuts, x, y)), bestFusion(a.Energy, x, y); got != want {
				t.Fatalf("seed %d, label %d: got %v, want %v", seed, label, got, want)
			}
		}
	}
}

func TestCyclesOfExpansionsEndWhereNoneGains(t *testing.T) {
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 8))
		labels := []int{4, 6, 70}[seed%3]
		a := metric(rng, labels)
		m := modelOf(a.Problem(t))
		x, cuts, near := byNode(m, a.Labeling(rng)), cutter{model: m}, m.newCandidates()
		near.labeling, near.slack = x, 1e6
		passers(m)[seed%2].iterate(near, unlimited())
		for moved := 1; moved > 0; {
			moved = cuts.expand(x, make([]int32, len(x)), near, m.fixedPoint(m.score(x), 0), rng, unlimited())
		}
		values := m.byVariable(nil, x)
		for label := range int64(labels) {
			if got, want := a.Energy(values), bestFusion(a.Energy, values, slices.Repeat([]int64{label}, 8)); got != want {
				t.Fatalf("seed %d: label %d would lower %v to %v", seed, label, got, want)
			}
		}
	}
}

func TestFewCandidatesGiveNearlyAllThatExpansionGains(t *testing.T) {
	var gains, offers [2]float64
	for seed := range uint64(6) {
		rng := rand.New(rand.NewPCG(seed, 9))
		m := modelOf(grids.Denoising(rng, 48, 12, 2, 1).Problem(t))
		for k, slack := range []float64{leastSlack, 1e6} {
			p, x, near, b := passers(m)[1], make([]int32, m.nodes()), m.newCandidates(), unlimited()
			for range 6 {
				p.iterate(nil, b)
			}
			p.round(x, 0, nil, b)
			near.labeling, near.slack = x, slack
			p.iterate(near, b)
			before, spent := m.score(x), b.Spent()
			(&cutter{model: m}).expand(x, make([]int32, len(x)), near, m.fixedPoint(before, 0), rng, b)
			gains[k], offers[k] = gains[k]+before.energy-m.score(x).energy, offers[k]+float64(b.Spent()-spent)
		}
	}
	if gains[0] < 0.7*gains[1] || offers[0] > 0.25*offers[1] {
		t.Errorf("the candidates gain %v of %v, for %v of the work", gains[0], gains[1], offers[0]/offers[1])
	}
}
