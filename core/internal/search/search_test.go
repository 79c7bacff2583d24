package search

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/exact/enumeration"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/structure"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
)

func running() bool { return false }

func TestContractionKeepsEnergyDifferences(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 200 {
		const n, count = 14, 5
		f, base := brute.Function(rng, n, rng.Float64(), brute.Tied), random.Labeling(n, rng)
		block := make([]int32, n)
		for u := range block {
			block[u] = rng.Int32N(count+1) + held
		}
		c := contract(view.Of(f), base, block, count, &budget.Effort{Budget: budget.Until(running)})
		for y := range brute.Labelings(count) {
			if got, want := c.graph.Energy(y), f.Energy(c.Expand(y))-f.Energy(base); got != want {
				t.Fatalf("round %d at %v: %v, want %v", round, y, got, want)
			}
		}
	}
}

func TestRecombinationIsAsGoodAsEveryParent(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for round := range 50 {
		f := brute.Function(rng, 40, 0.3, brute.Tied)
		parents := []core.Labeling{random.Labeling(40, rng), random.Labeling(40, rng), random.Labeling(40, rng)}
		child := recombine(view.Of(f), parents, nil, 20, &budget.Effort{Rand: rng, Budget: budget.Until(running)})
		for _, parent := range parents {
			if f.Energy(child) > f.Energy(parent) {
				t.Fatalf("round %d: child %v, parent %v", round, f.Energy(child), f.Energy(parent))
			}
		}
	}
}

func TestSearchDependsOnTheSeedAlone(t *testing.T) {
	// history has the work and energy after each task, which differ sooner than the result would.
	search := func(threads int, scale float64) (history []float64, best []core.Labeling) {
		rng := rand.New(rand.NewPCG(5, 5))
		weights := func(rng *rand.Rand) float64 { return scale * brute.Real(rng) }
		submodular, _ := brute.Function(rng, 40, 0.5, weights).Decompose()
		var parts []Part
		for _, f := range []*core.Function{brute.Function(rng, 260, 0.5, weights), brute.Function(rng, 900, 0.007, weights), submodular} {
			parts = append(parts, Part{Graph: view.Of(f), Best: make(core.Labeling, f.N()), Incoming: random.Labeling(f.N(), rng)})
		}
		jobs := view.Of(families.Disguised(families.Jobs(20, 4, 1).Penalised(1), scale, 1))
		parts = append(parts, Part{Graph: jobs, Best: make(core.Labeling, jobs.N()), Structure: structure.Recover(jobs, running)})
		progress := func(now Progress) {
			history = append(history, now.Energy/scale, float64(now.Work))
		}
		result := Minimize(parts, Config{Prove: true, Work: 1e8, Usual: 1e8, Threads: threads, Seed: 7, Stopped: running, Progress: progress})
		if len(result.Report.Lines()) != int(moveCount)-len([]move{backtrack, walk, fuse, repair}) {
			t.Fatalf("not every move was tried: %q", result.Report.Lines())
		}
		return history, result.Best
	}
	wantHistory, want := search(1, 1)
	kernel.ForEach(func(set kernel.Set) {
		history, best := search(2+int(set), math.Ldexp(1, 30*(int(set)-1)))
		if !slices.Equal(history, wantHistory) || !slices.EqualFunc(best, want, slices.Equal) {
			t.Errorf("the search differs on %v", set)
		}
	})
}

// The structure of these functions is often not worth keeping to.
func TestMisleadingStructureDoesNotHideTheMinimum(t *testing.T) {
	misled := 0
	for seed := range uint64(120) {
		f := families.Misleading(16, seed)
		part := Part{Graph: view.Of(f), Best: make(core.Labeling, f.N())}
		part.Structure = structure.Recover(part.Graph, running)
		if part.Structure == nil {
			continue
		}
		misled++
		result := Minimize([]Part{part}, Config{Work: 8e6, Usual: 8e6, Threads: 1, Stopped: running, Progress: func(Progress) {}})
		exact, _ := enumeration.Minimum(&core.Problem{Function: f}, budget.Until(running))
		if got, want := f.Energy(result.Best[0]), f.Energy(exact); got != want {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
	if misled < 30 {
		t.Errorf("only %d functions were taken for structured", misled)
	}
}

func TestSupermodularShareFollowsTheFlips(t *testing.T) {
	triangle := view.Of(families.Build(3, 0, func(b *core.Builder, _ *rand.Rand) {
		b.AddCut(0, 1, 4)
		b.AddCut(1, 2, -3)
		b.AddCut(0, 2, -1)
	}))
	for want, flips := range map[float64]core.Labeling{0.5: {0, 0, 0}, 0: {0, 0, 1}, 0.625: {0, 1, 0}} {
		if got := supermodularShare(triangle, flips); got != want {
			t.Errorf("flips %v: %v, want %v", flips, got, want)
		}
	}
}
