package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/brute"
	"qpbf/core/internal/heat"
	"qpbf/core/internal/kernel"
	"qpbf/core/internal/run"
)

func running() bool { return false }

func TestContractionKeepsEnergyDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 200 {
		const n, count = 14, 5
		f, base := brute.Function(rng, n, rng.Float64(), brute.Tied), run.RandomLabeling(n, rng)
		block := make([]int32, n)
		for u := range block {
			block[u] = rng.Int32N(count+1) + held
		}
		c := contract(f, base, block, count, &heat.Effort{Stopped: running})
		for y := range brute.Labelings(count) {
			if got, want := c.function.Energy(y), f.Energy(c.expand(y))-f.Energy(base); got != want {
				t.Fatalf("round %d at %v: %v, want %v", round, y, got, want)
			}
		}
	}
}

func TestRecombinationIsAsGoodAsEveryParent(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for round := range 50 {
		f := brute.Function(rng, 40, 0.3, brute.Tied)
		parents := []core.Labeling{run.RandomLabeling(40, rng), run.RandomLabeling(40, rng), run.RandomLabeling(40, rng)}
		child := recombine(f, parents, 20, &heat.Effort{Rand: rng, Stopped: running})
		for _, parent := range parents {
			if f.Energy(child) > f.Energy(parent) {
				t.Fatalf("round %d: child %v, parent %v", round, f.Energy(child), f.Energy(parent))
			}
		}
	}
}

func TestGuidedCutIsAsGoodAsChampionAndProposal(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for round := range 100 {
		f, champion := brute.Function(rng, 20, 0.5, brute.Tied), run.RandomLabeling(20, rng)
		proposal := aligned(run.RandomLabeling(20, rng), champion)
		task := &task{Effort: heat.Effort{Rand: rng, Stopped: running}, knowledge: knowledge{function: f, champion: candidate{x: champion}}, members: []candidate{{x: proposal}}}
		task.furnace, _ = newFurnace(f, &task.Effort)
		task.guidedCut()
		task.challenge(candidate{champion, f.Energy(champion)})
		if task.best.energy > f.Energy(proposal) {
			t.Fatalf("round %d: %v, but the proposal has %v", round, task.best.energy, f.Energy(proposal))
		}
	}
}

func TestDescendEndsWhereNoFlipImproves(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for round := range 200 {
		f, x := brute.Function(rng, 25, rng.Float64(), []brute.Weights{brute.Tied, brute.Real}[round%2]), run.RandomLabeling(25, rng)
		Descend(f, x, running)
		energy := f.Energy(x)
		for u := range x {
			if x[u] ^= 1; f.Energy(x) < energy {
				t.Fatalf("round %d: flipping %d improves", round, u)
			}
			x[u] ^= 1
		}
	}
}

func TestSearchDependsOnTheSeedAlone(t *testing.T) {
	// history has the work and energy after each task, which differ sooner than the result would.
	search := func(threads int, scale float64) (history []float64, best []core.Labeling) {
		rng := rand.New(rand.NewPCG(5, 5))
		weights := func(rng *rand.Rand) float64 { return scale * brute.Real(rng) }
		functions := []*core.Function{brute.Function(rng, 50, 0.5, weights), brute.Function(rng, 150, 0.03, weights)}
		best = []core.Labeling{make(core.Labeling, 50), make(core.Labeling, 150)}
		progress := func(_ []core.Labeling, energy float64, work int64) {
			history = append(history, energy/scale, float64(work))
		}
		report := Minimize(functions, best, Config{Work: 3e7, Threads: threads, Seed: 7, Stopped: running, Progress: progress})
		if len(report.Lines()) != int(moveCount) {
			t.Fatalf("not every move was tried: %q", report.Lines())
		}
		return history, best
	}
	wantHistory, want := search(1, 1)
	kernel.ForEach(func(set kernel.Set) {
		history, best := search(2+int(set), math.Ldexp(1, 30*(int(set)-1)))
		if !slices.Equal(history, wantHistory) || !slices.EqualFunc(best, want, slices.Equal) {
			t.Errorf("the search differs on %v", set)
		}
	})
}
