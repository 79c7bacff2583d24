package solve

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
		parts = append(parts, Part{Graph: jobs, Best: make(core.Labeling, jobs.N()), Structure: structure.Recover(jobs, budget.Never)})
		progress := func(now Progress) {
			history = append(history, now.Energy/scale, float64(now.Work))
		}
		result := Minimize(parts, Config{Prove: true, Work: 1e8, Usual: 1e8, Threads: threads, Seed: 7, Stopped: budget.Never, Progress: progress})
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
		part.Structure = structure.Recover(part.Graph, budget.Never)
		if part.Structure == nil {
			continue
		}
		misled++
		result := Minimize([]Part{part}, Config{Work: 8e6, Usual: 8e6, Threads: 1, Stopped: budget.Never, Progress: func(Progress) {}})
		exact, _ := enumeration.Minimum(&core.Problem{Function: f}, budget.Until(budget.Never))
		if got, want := f.Energy(result.Best[0]), f.Energy(exact); got != want {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
	if misled < 30 {
		t.Errorf("only %d functions were taken for structured", misled)
	}
}
