package prove

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/testkit/families"
	"qpbf/core/internal/testkit/methodtest"
)

func mustSolve(ctx context.Context, t *testing.T, p *core.Problem, o Options) core.Stage {
	t.Helper()
	if err := Solve(ctx, p, o); err != nil {
		t.Fatal(err)
	}
	return p.Stages[len(p.Stages)-1]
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
		if !provenWithin(t, c.problem, c.nodes) {
			t.Errorf("%s: no proof in %d nodes", name, c.nodes)
		}
	}
}

func provenWithin(t *testing.T, p *core.Problem, most int64) bool {
	var nodes int64
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	mustSolve(ctx, t, p, Options{Report: func(now Progress) {
		if nodes = now.Nodes; nodes > most {
			cancel()
		}
	}})
	return p.Optimal() && nodes <= most
}

func TestAGapEndsTheSearch(t *testing.T) {
	long(t)
	for _, gap := range []float64{40, 12} {
		p := &core.Problem{Function: families.Random(200, 0.5, 0.5, 0.1, 1), Source: core.Source{Scale: 3, Maximize: true}}
		stage := mustSolve(t.Context(), t, p, Options{Gap: gap})
		if got := 100 * (stage.Energy - *p.LowerBound) / -stage.Energy; stage.Stop != core.StopGap || got > gap {
			t.Errorf("it stopped as %s with a gap of %v%%, want %v%%", stage.Stop, got, gap)
		}
	}
	if Solve(t.Context(), methodtest.Problem(t, 1), Options{Gap: math.NaN()}) == nil {
		t.Error("a gap that is no number was accepted")
	}
}

func TestTheNoteRoundsTheGapUp(t *testing.T) {
	if got, want := (Progress{Energy: 1000, Bound: 987.69, Nodes: 2}).summary(), "within 1.24% after 2 nodes"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheLogNamesTheRowThatBinds(t *testing.T) {
	p := families.Knapsack(60, 1, 1).Stated()
	capacity := &p.Constraints[0]
	loose := core.AtMost(1.9*capacity.Upper, capacity.Terms...)
	capacity.Name, loose.Name = "capacity", "loose"
	p.Constraints = slices.Insert(p.Constraints, 0, core.AtLeast(0, capacity.Terms...), loose)
	var lines []string
	mustSolve(t.Context(), t, p, Options{Settings: core.Settings{Log: func(line string) { lines = append(lines, line) }}})
	if !slices.Contains(lines, "the largest multipliers are on capacity (upper side)") {
		t.Errorf("the log is:\n%s", strings.Join(lines, "\n"))
	}
}
