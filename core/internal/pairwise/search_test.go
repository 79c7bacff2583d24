package pairwise

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/run"
	"qpbf/core/internal/testkit/grids"
	"qpbf/internal/stated"
)

// solved runs a search on the arrays, which it never lowers.
func solved(t *testing.T, a grids.Arrays, seed uint64, search func(*run.Run, *stated.Pairwise) core.Stop) (*core.Problem, core.Stage) {
	t.Helper()
	p := a.Problem(t)
	err := run.AsStated(t.Context(), p, "", core.Settings{Seed: seed}, func(r *run.Run) (core.Stop, error) { return search(r, stated.PairwiseOf(p)), nil })
	if err != nil {
		t.Fatal(err)
	}
	return p, p.Stages[0]
}

func withEffort(effort float64) func(*run.Run, *stated.Pairwise) core.Stop {
	return func(r *run.Run, source *stated.Pairwise) core.Stop { return Solve(r, source, effort) }
}

func proving(r *run.Run, source *stated.Pairwise) core.Stop { return Prove(r, source, 0, func() {}) }

// chain has random costs along one axis, and its minimum by dynamic programming.
func chain(rng *rand.Rand, next func() float64) (a grids.Arrays, minimum float64) {
	const length, labels = 300, 6
	a = grids.Random(rng, next, []int{length}, labels, "table")
	a.Draw("offsets", func() float64 { return 1 }, 1, 1)
	weights, least := a.Draw("offset_weights", next, 1, length), slices.Clone(a["unary"].Numbers[:labels])
	for u := 1; u < length; u++ {
		following := slices.Repeat([]float64{math.Inf(1)}, labels)
		for k, cost := range a["table"].Numbers {
			following[k%labels] = min(following[k%labels], least[k/labels]+weights[u-1]*cost+a["unary"].Numbers[u*labels+k%labels])
		}
		least = following
	}
	return a, slices.Min(least) + a["constant"].Numbers[0]
}

func TestAChainIsProvenInIntegersAndInFloats(t *testing.T) {
	for seed := range uint64(10) {
		rng := rand.New(rand.NewPCG(seed, 10))
		a, minimum := chain(rng, []func() float64{grids.Integers(rng, 30), rng.NormFloat64}[seed%2])
		if _, stage := solved(t, a, seed, withEffort(1)); stage.Stop != core.StopOptimal || math.Abs(stage.Energy-minimum) > 1e-9 {
			t.Errorf("seed %d: got %v (%s), want %v, proven", seed, stage.Energy, stage.Stop, minimum)
		}
	}
}

func TestAMarginBoundsTheOtherLabelings(t *testing.T) {
	above := 0
	for seed := range uint64(400) {
		c, m, rng := drawCase(t, seed)
		var best []int64
		lowest, second := math.Inf(1), math.Inf(1)
		for x := range c.Labelings() {
			energy := c.Energy(x)
			if second = min(second, max(lowest, energy)); energy < lowest {
				lowest, best = energy, slices.Clone(x)
			}
		}
		if best == nil {
			continue
		}
		p, x := passers(m)[0], byNode(m, best)
		for range 10 {
			p.iterate(nil, unlimited())
		}
		f, sum := m.fixedPoint(score{broken: 1}, 0), m.constant
		pieces, _ := m.certify(p, f, x, f.of(2*rng.Float64()*min(second-lowest+c.noise, m.total)), unlimited())
		for _, piece := range pieces {
			sum.Add(piece)
		}
		if above += mark(sum.Nearest() > lowest); sum.Nearest() > second {
			t.Fatalf("seed %d: the bound %v is above the second best, %v", seed, sum.Nearest(), second)
		}
	}
	if above < 50 {
		t.Errorf("only %d bounds were above the minimum", above)
	}
}

func TestAnImageComesNearItsBoundWhateverItsNumbers(t *testing.T) {
	for seed := range uint64(24) {
		// On the smaller image the messages of tied neighbours are far above the whole energy.
		rng, side := rand.New(rand.NewPCG(seed, 11)), 32-16*int(seed/12)
		a := grids.Denoising(rng, side, 20, 1+int(seed%3)*2, []float64{1, 1e-9, 1e12, 0.3}[seed%4])
		if unary := a["unary"].Numbers; seed >= 6 {
			// Some labels are all but forbidden, and some neighbours all but tied.
			weight := a["offset_weights"].Numbers[0]
			a.Draw("offset_weights", func() float64 { return weight * math.Pow10(12*mark(rng.IntN(100) == 0)) }, 2, side, side)
			for range side * side / 5 {
				unary[rng.IntN(len(unary))] = 1e15 * weight
			}
		}
		if p, stage := solved(t, a, seed, withEffort(6)); stage.Energy > 1.003**p.LowerBound {
			t.Errorf("seed %d: the energy %v is far above the bound %v", seed, stage.Energy, *p.LowerBound)
		}
	}
}

func TestTiersOfHugeWeightsAreWeighedWhereSomeMustBePaid(t *testing.T) {
	for seed := range uint64(10) {
		rng := rand.New(rand.NewPCG(seed, 14))
		a, _ := chain(rng, func() float64 { return float64(rng.IntN(20)) })
		// Each of some paths of three edges has ends that are held apart, and its cheapest edge must break.
		const labels = 6
		copy(a["table"].Numbers, grids.Table(rng, func() float64 { return 1 }, "Potts", labels, labels))
		minimum := 0.0
		for u := 0; u < 290; u += 30 {
			for k, tier := range rng.Perm(3) {
				a["offset_weights"].Numbers[u+k] = math.Pow10(8 + 2*tier)
			}
			for label := 1; label < labels; label++ {
				a["unary"].Numbers[u*labels+label], a["unary"].Numbers[(u+3)*labels+label-1] = math.Inf(1), math.Inf(1)
			}
			minimum += 1e8
		}
		afterTurns(t, a, 6, func(s *search) {
			if best, rounded := a.Energy(s.byVariable(nil, s.best)), a.Energy(s.byVariable(nil, s.trial)); max(best, rounded) > 1.001*minimum {
				t.Errorf("seed %d: got %v, and %v from the messages, want about %v", seed, best, rounded, minimum)
			}
		})
	}
}

// afterTurns shows a search after so many turns of the messages, with their rounding as its trial.
func afterTurns(t *testing.T, a grids.Arrays, turns int, look func(*search)) {
	solved(t, a, 1, func(r *run.Run, source *stated.Pairwise) core.Stop {
		s := newSearch(r, source, 0)
		for range turns {
			s.passMessages()
		}
		s.passer.round(s.trial, 0, nil, unlimited())
		look(s)
		return core.StopDone
	})
}

func TestTheFirstTurnLeansAheadOfTRWSAndLeavesLittleToExpansion(t *testing.T) {
	var lead float64
	// What a cycle of expansions gains on the best labeling, and on the rounding.
	var gains [2]float64
	for seed := range uint64(20) {
		a := grids.Denoising(rand.New(rand.NewPCG(seed, 15)), 48, 12, 2, 1).Smooth(40)
		_, plain := solved(t, a, 1, func(r *run.Run, source *stated.Pairwise) core.Stop { return Reweight(r, source, firstIterations) })
		afterTurns(t, a, 1, func(s *search) {
			lead += plain.Energy - a.Energy(s.byVariable(nil, s.trial))
			for k, x := range [][]int32{s.best, s.trial} {
				before := s.score(x)
				s.cutter.expand(x, make([]int32, len(x)), s.near, s.fixedPoint(before, 0), s.rng, unlimited())
				gains[k] += before.energy - s.score(x).energy
			}
		})
	}
	if lead <= 0 || gains[0] > 0.5*gains[1] {
		t.Errorf("the lean gains %v on TRW-S, and expansions gain %v", lead, gains)
	}
}

func TestAProofTakesFinerNumbersWhereItMust(t *testing.T) {
	// Without a cap the relaxation is tight. The noise is far below a unit of int16, and leaves one minimum.
	rng := rand.New(rand.NewPCG(1, 12))
	a := grids.Denoising(rng, 32, 8, 8, 1000)
	for k := range a["unary"].Numbers {
		a["unary"].Numbers[k] += float64(rng.IntN(8))
	}
	if modelOf(a.Problem(t)).scales().shortScale() == 0 {
		t.Fatal("it starts in float32")
	}
	if p, stage := solved(t, a, 1, proving); stage.Stop != core.StopOptimal {
		t.Errorf("got %v (%s), with the bound %v", stage.Energy, stage.Stop, *p.LowerBound)
	}
}

// colouring has edges that one labeling leaves unequal, each of which costs 1 if its ends are equal.
func colouring(rng *rand.Rand, n, edges int) grids.Arrays {
	const colours = 4
	a := grids.Arrays{}
	a.Draw("unary", func() float64 { return 0 }, n, colours)
	a.Draw("edge_weights", func() float64 { return -1 }, edges)
	a.Draw("constant", func() float64 { return float64(edges) })
	for ends := range slices.Chunk(a.Draw("edges", rng.Float64, edges, 2), 2) {
		u := rng.IntN(n)
		ends[0], ends[1] = float64(u), float64(rng.IntN(n/colours)*colours+(u+1+rng.IntN(colours-1))%colours)
	}
	return a
}

func TestAnnealingFindsWhatTheMessagesCannot(t *testing.T) {
	for seed := range uint64(3) {
		a := colouring(rand.New(rand.NewPCG(seed, 13)), 400, 1400)
		_, alone := solved(t, a, seed, func(r *run.Run, source *stated.Pairwise) core.Stop { return Reweight(r, source, 100) })
		if _, stage := solved(t, a, seed, withEffort(4)); stage.Energy != 0 || stage.Stop != core.StopOptimal || alone.Energy == 0 {
			t.Errorf("seed %d: got %v (%s), and TRW-S alone %v", seed, stage.Energy, stage.Stop, alone.Energy)
		}
	}
}

func TestForbiddenLabelsThatMeetAlongAChainProveInfeasibility(t *testing.T) {
	// Neighbours may differ by 1, and the ends must differ by the length, or in the feasible model by 1 less.
	const length = 12
	for _, last := range []int{length, length - 1} {
		a := grids.Arrays{}
		unary, table := a.Draw("unary", func() float64 { return 0 }, length, length+1), a.Draw("table", func() float64 { return math.Inf(1) }, length+1, length+1)
		for label := range length + 1 {
			table[label*(length+2)], table[min(label*(length+2)+1, len(table)-1)] = 1, 1
			unary[label], unary[(length-1)*(length+1)+label] = math.Inf(1), math.Inf(1)
		}
		unary[0], unary[(length-1)*(length+1)+last] = 0, 0
		a.Draw("offsets", func() float64 { return 1 }, 1, 1)
		a.Set("offset_weights", 1)
		if p, stage := solved(t, a, 1, withEffort(1)); p.Infeasible != (last == length) || !p.Infeasible && stage.Energy != length-1 {
			t.Errorf("with the last label %d: got %v (%s)", last, stage.Energy, stage.Stop)
		}
	}
}

func BenchmarkIteration(b *testing.B) {
	for name, shape := range map[string][2]int{"Potts16": {16, 1}, "linear16": {16, 2}, "linear64": {64, 12}, "linear256": {256, 40}} {
		b.Run(name, func(b *testing.B) {
			m := modelOf(grids.Denoising(rand.New(rand.NewPCG(1, 1)), 256, shape[0], shape[1], 1).Problem(b))
			p := newPasser(m, m.scales(), 1, unlimited())
			for b.Loop() {
				p.iterate(nil, unlimited())
			}
		})
	}
}
