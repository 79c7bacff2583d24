package meanfield

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/implicit/gaussian"
	"qpbf/core/internal/testkit/grids"
	"qpbf/internal/stated"
)

var seed = flag.Uint64("seed", 1, "picks the models")

// small has any mix of the terms that mean field takes, on a few variables.
func small(rng *rand.Rand, shape []int, labels int) grids.Arrays {
	var terms []string
	for _, name := range []string{"table", "offsets", "edges", "edge_tables", "features", "forbidden"} {
		if rng.IntN(2) == 0 {
			terms = append(terms, name)
		}
	}
	a := grids.Random(rng, rng.NormFloat64, shape, labels, terms...)
	if table := a["table"].Numbers; table != nil && a["features"].Numbers == nil && rng.IntN(2) == 0 {
		table[1] = math.Inf(1)
		for _, name := range []string{"offset_weights", "edge_weights"} {
			for k, w := range a[name].Numbers {
				a[name].Numbers[k] = math.Abs(w)
			}
		}
	}
	if tables := a["edge_tables"].Numbers; tables != nil {
		tables[rng.IntN(len(tables))] = math.Inf(1)
	}
	return a
}

func searchOf(m *stated.GridModel, labels []int64, rng *rand.Rand) *search {
	s := newSearch(m, gaussian.New(m, 1, budget.Never), labels, budget.Until(budget.Never), rng)
	s.evaluate(s.kept)
	return s
}

func TestCostsAndEnergiesFollowTheModelThroughMoves(t *testing.T) {
	rng, compared := rand.New(rand.NewPCG(*seed, 1)), 0
	for round := range 150 {
		a := small(rng, [][]int{{7}, {3, 4}, {2, 2, 3}}[round%3], []int{2, 2, 3, 9}[rng.IntN(4)])
		m := stated.Of(a.Problem(t)).OnGrid()
		m.Sign = float64(1 - 2*rng.IntN(2))
		s := searchOf(m, m.Cheapest(), rng)
		for range 8 {
			p, label := rng.IntN(s.n), rng.Int32N(int32(s.labels))
			before, energy := a.Energy(s.kept.values()), s.kept.energy
			foreseen := float64(s.cost(s.kept.costs, p, label) - s.cost(s.kept.costs, p, s.kept.labels[p]))
			if foreseen > heaviest {
				continue
			}
			s.move(s.kept, p, label, 0, s.n)
			updated := slices.Clone(s.kept.costs)
			s.evaluate(s.kept)
			for k, cost := range s.kept.costs {
				if !(math.Abs(float64(cost-updated[k])) <= 1e-3*(1+math.Abs(float64(cost)))) {
					t.Fatalf("round %d: a move leaves the cost %v, want %v", round, updated[k], cost)
				}
			}
			switch want, got := m.Sign*(a.Energy(s.kept.values())-before)/s.unit, s.kept.energy-energy; {
			case math.IsInf(before, 1):
			case math.IsInf(want, 0) && got < 1:
				t.Fatalf("round %d: a forbidden pair costs only %v", round, got)
			case math.IsInf(want, 0):
			case !(max(math.Abs(got-want), math.Abs(foreseen-want)) <= 2e-3*(1+math.Abs(want))):
				t.Fatalf("round %d: a move costs %v and was foreseen at %v, want %v", round, got, foreseen, want)
			default:
				compared++
			}
		}
	}
	if compared < 500 {
		t.Errorf("only %d moves were feasible", compared)
	}
}

// picture is a noisy image of some patches, with a bilateral kernel and a spatial one.
func picture(rng *rand.Rand, side, labels int) grids.Arrays {
	a, zero, n := grids.Arrays{}, func() float64 { return 0 }, side*side
	unary, features := a.Draw("unary", rng.NormFloat64, side, side, labels), a.Draw("features", zero, 2, side, side, 4)
	for p := range n {
		y, x := float64(p/side), float64(p%side)
		shade := math.Sin(7*y/float64(side)) * math.Cos(5*x/float64(side))
		unary[p*labels+int((shade+1)/2.01*float64(labels))] -= 0.7
		copy(features[4*p:], []float64{5 * y / float64(side), 5 * x / float64(side), 2*shade + 0.3*rng.NormFloat64(), 0.5 * rng.NormFloat64()})
		copy(features[4*(n+p):], []float64{y / 1.5, x / 1.5})
	}
	a.Set("feature_weights", 20/float64(n), 0.08)
	return a
}

// chain has a Potts weight between neighbours that no single variable can overcome.
func chain(t *testing.T, unary ...[3]float64) *stated.GridModel {
	const run = 6
	a, k := grids.Arrays{}, -1
	a.Draw("unary", func() float64 { k++; return unary[k/3/run][k%3] }, run*len(unary), 3)
	a.Draw("offsets", func() float64 { return 1 }, 1, 1)
	a.Set("offset_weights", 2)
	return stated.Of(a.Problem(t)).OnGrid()
}

func runs(labels ...int64) (all []int64) {
	for _, label := range labels {
		all = append(all, slices.Repeat([]int64{label}, 6)...)
	}
	return all
}

func TestRegionsMoveWhereNoVariableWould(t *testing.T) {
	rng := rand.New(rand.NewPCG(*seed, 2))
	m, start, best := chain(t, [3]float64{1, 9, 0}, [3]float64{9, 1, 0}, [3]float64{9, 1, 0}), runs(0, 1, 1), runs(2, 2, 2)
	for name, try := range map[string]func(s *search){
		"descend": func(s *search) { s.descend(math.MaxInt) },
		"relabel": func(s *search) { s.relabel(); s.fuse() },
		"regroup": func(s *search) { s.regroup(0); s.fuse() },
		"expand": func(s *search) {
			s.attempt(func() bool { return s.expand(banned/2, turn{time: s.budget, until: math.MaxInt64}) })
		},
	} {
		s := searchOf(m, start, rng)
		for range 60 {
			try(s)
		}
		if got := s.kept.values(); slices.Equal(got, best) == (name == "descend") {
			t.Errorf("%s ends at %v", name, got)
		}
	}
}

func TestAFusionTakesTheBetterRegionsOfEach(t *testing.T) {
	m := chain(t, [3]float64{0, 1, 9}, [3]float64{9, 9, 0}, [3]float64{1, 0, 9})
	s := searchOf(m, runs(0, 2, 0), rand.New(rand.NewPCG(*seed, 3)))
	s.trial = s.newState(runs(1, 2, 1))
	if s.fuse(); !slices.Equal(s.kept.values(), runs(0, 2, 1)) {
		t.Errorf("the fusion is %v", s.kept.values())
	}
}

func TestACorrectionMakesDoubtfulCostsExact(t *testing.T) {
	for _, labels := range []int{2, 3} {
		rng := rand.New(rand.NewPCG(*seed, 4))
		m := stated.Of(picture(rng, 30, labels).Problem(t)).OnGrid()
		s := searchOf(m, m.Cheapest(), rng)
		// A second correction must replace the first.
		s.correct(1e9)
		s.correct(1e9)
		x, corrected := s.kept, 0
		for p := 0; p < s.n && corrected < 20; p++ {
			if s.corrections[p*s.width] == 0 {
				continue
			}
			want := m.Unaries.Costs.At(p*labels+1) - m.Unaries.Costs.At(p*labels)
			for q, label := range x.labels {
				if q != p && label < 2 {
					want += m.Gaussians.Coupling(p, q) * float64(1-2*label)
				}
			}
			if got := s.unit * float64(s.cost(x.costs, p, 1)-s.cost(x.costs, p, 0)); !(math.Abs(got-want) < 2e-3) {
				t.Fatalf("%d labels: variable %d has the cost %v, want %v", labels, p, got, want)
			}
			corrected++
		}
		if corrected < 20 {
			t.Errorf("%d labels: only %d variables were corrected", labels, corrected)
		}
	}
}

func TestACorrectionFromASampleIsNearTheWholeOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(*seed, 5))
	m := stated.Of(picture(rng, 100, 2).Problem(t)).OnGrid()
	whole, sampled := searchOf(m, m.Cheapest(), rng), searchOf(m, m.Cheapest(), rng)
	whole.correct(1e9)
	sampled.correct(1e6)
	var shared, size float64
	for p, got := range sampled.corrections {
		if want := whole.corrections[p]; got != 0 {
			shared, size = shared+float64(got*want), size+float64(want*want)
		}
	}
	if slope := shared / size; sampled.filter.WidestStride() < 3 || !(slope > 0.6 && slope < 1.4) {
		t.Errorf("the sample has %v of the correction, at the stride %d", slope, sampled.filter.WidestStride())
	}
}

func TestMeanFieldLeansToNeitherOfTwoLabels(t *testing.T) {
	rng := rand.New(rand.NewPCG(*seed, 6))
	a := picture(rng, 40, 2)
	a.Draw("unary", rng.NormFloat64, 40, 40, 2)
	s := searchOf(stated.Of(a.Problem(t)).OnGrid(), nil, rng)
	s.anneal(schedule{steps: 1, heat: 1}, s.budget)
	if count := len(slices.DeleteFunc(s.trial.labels, func(label int32) bool { return label == 0 })); count < 640 || count > 960 {
		t.Errorf("%d of 1600 variables take the second label", count)
	}
}
