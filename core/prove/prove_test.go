package prove

import (
	"context"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/bound/tree"
	"qpbf/core/internal/exact/enumeration"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
	"qpbf/core/internal/testkit/methodtest"
)

// Each of these has one way to a proof, and no search to find the labeling for it.
var alone = map[string]means{
	"semidefinite": {semidefinite: true, Config: tree.Config{Batch: 3, Leaf: 1}},
	"cycles":       {cycles: true, Config: tree.Config{Batch: 3, Leaf: 1}},
	"outright":     {Config: tree.Config{Batch: 3, Outright: math.MaxInt64 - 1}},
	"leaves":       {cycles: true, reduce: true, Config: tree.Config{Batch: 3, Leaf: 6, Narrow: 1e4}},
}

func mustSolve(ctx context.Context, t *testing.T, p *core.Problem, o Options, allowed means) core.Stage {
	t.Helper()
	if err := solve(ctx, p, o, allowed); err != nil {
		t.Fatal(err)
	}
	return p.Stages[len(p.Stages)-1]
}

// minimum is by an enumeration that has its own tests against brute force, and is +Inf if nothing is feasible.
func minimum(p *core.Problem) float64 {
	if p.Function.N() <= 10 {
		return brute.Minimum(p)
	}
	x, _ := enumeration.Minimum(&core.Problem{Function: p.Function, Constraints: p.Constraints}, budget.Until(budget.Never))
	if x == nil {
		return math.Inf(1)
	}
	return p.Energy(x)
}

// problems have ties, weights from 1e-6 to 1e10, evidence, constraints and penalties.
func problems(count int) iter.Seq[*core.Problem] {
	if testing.Short() {
		count /= 4
	}
	kinds := []brute.Weights{brute.Tied, brute.Decimal, brute.Real, brute.Mixed, brute.Extreme}
	all := slices.AppendSeq(slices.Collect(brute.Problems(count, 9)), brute.ConstrainedProblems(count, 9))
	for seed := range uint64(count / 2) {
		rng := rand.New(rand.NewPCG(seed, 9))
		all = append(all,
			&core.Problem{Name: fmt.Sprint("larger seed ", seed), Function: brute.Function(rng, 12+rng.IntN(6), 0.2+0.8*rng.Float64(), kinds[seed%5])},
			&core.Problem{Name: fmt.Sprint("penalised seed ", seed), Function: families.Misleading(16, seed)})
	}
	return slices.Values(all)
}

func TestEachMeansAloneProvesTheMinimum(t *testing.T) {
	for name, allowed := range alone {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for p := range problems(100) {
				want := minimum(p)
				heard := func(now Progress) {
					if now.Bound > want {
						t.Fatalf("%s: a bound of %v is above the minimum %v", p.Name, now.Bound, want)
					}
				}
				stage := mustSolve(t.Context(), t, p, Options{Report: heard, Settings: core.Settings{Threads: 1}}, allowed)
				if stage.Energy != want || p.Infeasible != math.IsInf(want, 1) || !p.Infeasible && !p.Optimal() {
					t.Fatalf("%s: got %v (%s), want %v, proven", p.Name, stage.Energy, stage.Stop, want)
				}
			}
		})
	}
}

func TestBoundsHoldWheneverItStops(t *testing.T) {
	for name, allowed := range alone {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rng, cut := rand.New(rand.NewPCG(1, 2)), 0
			for p := range problems(100) {
				want, limit := minimum(p), time.Duration(1+rng.IntN(4<<rng.IntN(6)))*methodtest.Tick
				stage := mustSolve(methodtest.Ticking(t.Context()), t, p, Options{Settings: core.Settings{Threads: 1, Time: limit}}, allowed)
				if p.LowerBound != nil && *p.LowerBound > want || p.Infeasible && !math.IsInf(want, 1) || p.Validate() != nil {
					t.Fatalf("%s in %v: the bound is %v and infeasible is %v, but the minimum is %v", p.Name, limit, *p.LowerBound, p.Infeasible, want)
				}
				if stage.Stop == core.StopTime {
					cut++
				}
			}
			if cut < 5 {
				t.Errorf("only %d runs were cut short", cut)
			}
		})
	}
}

func TestPromises(t *testing.T) {
	methodtest.Promises(t, "prove", func(ctx context.Context, p *core.Problem, s core.Settings) error {
		return Solve(ctx, p, Options{Settings: s})
	})
}

func long(t *testing.T) {
	if testing.Short() {
		t.Skip("these proofs are long under the race detector and in an emulator")
	}
}

// Without a time limit the counts repeat. They are about twice what is needed, and far fewer than without cliques, fixings or rows.
func TestProofsTakeFewNodes(t *testing.T) {
	long(t)
	for name, c := range map[string]struct {
		problem *core.Problem
		nodes   int64
	}{
		"dense, by cliques":        {&core.Problem{Function: families.Random(70, 1, 0.5, 0.1, 1)}, 30},
		"a grid, by cycles":        {&core.Problem{Function: families.Grid(60, 1)}, 12},
		"a knapsack, stated":       {families.Knapsack(80, 1, 1).Stated(), 10},
		"a knapsack, as a penalty": {&core.Problem{Function: families.Knapsack(80, 1, 1).Penalised(1)}, 10},
		"jobs, stated":             {families.Jobs(20, 4, 1).Stated(), 500},
		"a bisection, stated":      {families.Bisection(60, 1).Stated(), 6},
		"a cardinality":            {&core.Problem{Function: families.Budget(50, 1, 1).Penalised(1)}, 400},
	} {
		var nodes int64
		ctx, cancel := context.WithCancel(t.Context())
		mustSolve(ctx, t, c.problem, Options{Report: func(now Progress) {
			if nodes = now.Nodes; nodes > c.nodes {
				cancel()
			}
		}}, everyMeans)
		cancel()
		if !c.problem.Optimal() || nodes > c.nodes {
			t.Errorf("%s: optimal is %v after %d nodes, want a proof in %d", name, c.problem.Optimal(), nodes, c.nodes)
		}
	}
}

func TestTheRelaxationsAgreeBeyondEnumeration(t *testing.T) {
	long(t)
	for seed := range uint64(6) {
		var energies []float64
		for _, name := range []string{"semidefinite", "cycles"} {
			p := &core.Problem{Function: families.Random(45, 0.25, 0.5, 0.1, seed)}
			energies = append(energies, mustSolve(t.Context(), t, p, Options{}, alone[name]).Energy)
			if !p.Optimal() {
				t.Errorf("seed %d: %s gave no proof", seed, name)
			}
		}
		if energies[0] != energies[1] {
			t.Errorf("seed %d: the proven minima are %v", seed, energies)
		}
	}
}

func TestAGapEndsTheSearch(t *testing.T) {
	long(t)
	for _, gap := range []float64{40, 12} {
		p := &core.Problem{Function: families.Random(200, 0.5, 0.5, 0.1, 1), Source: core.Source{Scale: 3, Maximize: true}}
		stage := mustSolve(t.Context(), t, p, Options{Gap: gap}, everyMeans)
		if got := 100 * (stage.Energy - *p.LowerBound) / -stage.Energy; stage.Stop != core.StopGap || got > gap {
			t.Errorf("it stopped as %s with a gap of %v%%, want %v%%", stage.Stop, got, gap)
		}
	}
	if Solve(t.Context(), methodtest.Problem(t, 1), Options{Gap: math.NaN()}) == nil {
		t.Error("a gap that is no number was accepted")
	}
}

func TestWithinAGapTheBoundStillHolds(t *testing.T) {
	for p := range problems(60) {
		want := minimum(p)
		stage := mustSolve(t.Context(), t, p, Options{Gap: 20}, alone["cycles"])
		if !p.Infeasible && (*p.LowerBound > want || stage.Energy-*p.LowerBound > 0.2*math.Abs(stage.Energy)) {
			t.Fatalf("%s: the bound is %v and the energy %v, for a minimum of %v", p.Name, *p.LowerBound, stage.Energy, want)
		}
	}
}

func TestAProofRepeatsOnAnyThreadsAndKernel(t *testing.T) {
	long(t)
	for _, name := range []string{"semidefinite", "cycles"} {
		var courses []string
		kernel.ForEach(func(set kernel.Set) {
			var course []Progress
			p := &core.Problem{Function: brute.Function(rand.New(rand.NewPCG(3, 3)), 36, 0.8, brute.Tied)}
			o := Options{Settings: core.Settings{Threads: 1 + int(set)}, Report: func(now Progress) { course = append(course, now) }}
			mustSolve(t.Context(), t, p, o, alone[name])
			courses = append(courses, fmt.Sprint(p.Labeling, course))
		})
		if len(slices.Compact(courses)) != 1 {
			t.Errorf("%s: the courses differ: %v", name, courses)
		}
	}
}

func TestWeightsTooFarApartForTheTrees(t *testing.T) {
	for seed := range uint64(30) {
		rng := rand.New(rand.NewPCG(seed, 4))
		p := &core.Problem{Function: brute.Function(rng, 10, 0.7, brute.Vast)}
		if stage := mustSolve(t.Context(), t, p, Options{}, alone["cycles"]); stage.Energy != minimum(p) || !p.Optimal() {
			t.Errorf("seed %d: got %v (%s), want %v", seed, stage.Energy, stage.Stop, minimum(p))
		}
	}
}
