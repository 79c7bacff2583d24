package essp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
	"qpbf/core/internal/testkit/methodtest"
)

func solveWith(t *testing.T, p *core.Problem, o essp.Options) core.Stage {
	t.Helper()
	if err := essp.Solve(t.Context(), p, o); err != nil {
		t.Fatal(err)
	}
	return p.Stages[len(p.Stages)-1]
}

func TestSmallConstrainedProblemsAreProvenOptimalOrInfeasible(t *testing.T) {
	for p := range brute.ConstrainedProblems(400, 10) {
		solveWith(t, p, essp.Options{})
		if minimum := brute.Minimum(p); p.Energy(p.Labeling) != minimum || p.Infeasible != math.IsInf(minimum, 1) || !p.Infeasible && !p.Optimal() {
			t.Fatalf("%s: got %v (infeasible %v, optimal %v), want %v", p.Name, p.Energy(p.Labeling), p.Infeasible, p.Optimal(), minimum)
		}
	}
}

// Variables that stand in nothing keep enumeration out of the way.
func TestTheSearchFindsTheMinimumUnderRandomConstraints(t *testing.T) {
	const idle = 30
	for p := range brute.ConstrainedProblems(200, 10) {
		n := p.Function.N()
		padded := &core.Problem{Evidence: p.Evidence, Forbidden: p.Forbidden, Constraints: p.Constraints}
		padded.Function = families.Build(n+idle, 0, func(b *core.Builder, _ *rand.Rand) { families.Copy(b, p.Function, 0) })
		got, want := solveWith(t, padded, essp.Options{Effort: 0.05}).Energy, brute.Minimum(p)
		if got != want && !(got-want < 1e-5*(1+largestWeight(p.Function))) || padded.Infeasible != math.IsInf(want, 1) {
			t.Errorf("%s: got %v (infeasible %v), want %v", p.Name, got, padded.Infeasible, want)
		}
		if padded.LowerBound != nil && *padded.LowerBound > want {
			t.Errorf("%s: the bound %v is above the minimum %v", p.Name, *padded.LowerBound, want)
		}
	}
}

func largestWeight(f *core.Function) (size float64) {
	for u, a := range f.Linear() {
		_, weights := f.Row(u)
		for _, w := range append([]float64{a}, weights...) {
			size = max(size, math.Abs(w))
		}
	}
	return size
}

func TestPenaltiesInDisguiseGiveWhatStatedRowsDo(t *testing.T) {
	if testing.Short() {
		t.Skip("these searches are long under the race detector and in an emulator")
	}
	models := map[string]*families.Model{
		"assignment": families.Assignment(12, 1), "tour": families.Tour(25, 1), "knapsack": families.Knapsack(120, 1, 1),
		"jobs": families.Jobs(30, 5, 1), "depots": families.Depots(30, 8, 1),
	}
	// In about one of four, the row's like weights could pass for groups.
	for seed := range uint64(10) {
		models[fmt.Sprint("budget ", seed)] = families.Budget(80, 12, seed)
	}
	for name, m := range models {
		const scale = 0.25
		stated, disguised := m.Stated(), &core.Problem{Function: families.Disguised(m.Penalised(64), scale, 1), Source: core.Source{Scale: 1 / scale}}
		best := min(solveWith(t, stated, essp.Options{Effort: 0.5}).Energy, solveWith(t, disguised, essp.Options{Effort: 0.5}).Energy/scale)
		// Either search may have been the lucky one, so the other gets more time to catch up.
		longer := essp.Options{Effort: 8, Settings: core.Settings{Target: &best}}
		if want, got := solveWith(t, stated, longer).Energy, solveWith(t, disguised, longer).Energy/scale; max(got, want) > best {
			t.Errorf("%s: penalties give %v, and constraints %v", name, got, want)
		}
	}
}

func TestAWeakPenaltyIsBroken(t *testing.T) {
	m := families.Jobs(30, 5, 1)
	// Leaving a job out costs less than any machine does, and the capacities are then idle.
	p := &core.Problem{Function: m.Penalised(4 / m.Penalty)}
	if got := solveWith(t, p, essp.Options{Effort: 0.2}).Energy; got != 4*30 {
		t.Errorf("got %v, want %v", got, 4*30)
	}
}

func TestStructuredSearchDependsOnTheSeedAlone(t *testing.T) {
	effort := 0.1
	if testing.Short() {
		effort = 0.01
	}
	for name, problem := range map[string]func() *core.Problem{
		"stated":    func() *core.Problem { return families.Knapsack(100, 4, 1).Stated() },
		"recovered": func() *core.Problem { return &core.Problem{Function: families.Assignment(12, 1).Penalised(1)} },
		"labels":    func() *core.Problem { return families.Network(40, 4, 60, 1) },
		"clauses":   func() *core.Problem { return families.Clauses(60, 900, 4, 1) },
		"regions":   func() *core.Problem { return families.Duplex(30, 6, 1).Stated() },
		"overlaps":  func() *core.Problem { return &core.Problem{Function: families.ExactCover(40, 120, 4, 1).Penalised(1)} },
		"soft walls": func() *core.Problem {
			return &core.Problem{Function: families.Walled(families.Jobs(20, 4, 1).Unbalanced(1, 0.3), 20, 4, 1e4)}
		},
		"plateaus": func() *core.Problem { return families.Conflicts(200, false, 1).Stated() },
	} {
		var labelings []string
		kernel.ForEach(func(set kernel.Set) {
			for _, threads := range []int{1, 2 + int(set)} {
				p := problem()
				solveWith(t, p, essp.Options{Effort: effort, Settings: core.Settings{Threads: threads, Seed: 3}})
				labelings = append(labelings, p.Labeling.String())
			}
		})
		if len(slices.Compact(labelings)) != 1 {
			t.Errorf("%s: the labelings differ: %v", name, labelings)
		}
	}
}

func TestStructuredSearchKeepsToALimit(t *testing.T) {
	m := families.Jobs(100, 10, 1)
	for _, question := range []core.Problem{*m.Stated(), {Function: m.Penalised(1)}, *families.Patches(30, 6, 1), *families.Clauses(100, 2000, 4, 1)} {
		for limit := 10 * methodtest.Tick; limit < time.Second; limit *= 3 {
			p := question
			if err := essp.Solve(methodtest.Ticking(t.Context()), &p, essp.Options{Settings: core.Settings{Time: limit, Threads: 1}}); err != nil {
				t.Fatal(err)
			}
			if stage := p.Stages[0]; len(p.Labeling) != p.Function.N() || stage.Seconds > (limit+limit/10+50*methodtest.Tick).Seconds() {
				t.Errorf("a limit of %v gave %d labels after %v s", limit, len(p.Labeling), stage.Seconds)
			}
		}
	}
}

func TestWithNothingFeasibleTheFewestRowsAreBroken(t *testing.T) {
	// Pigeons are too many to prove by backtracking, but not as a matching or by a relaxation. No relaxation sees a parity.
	for p, proven := range map[*core.Problem]bool{families.Pigeons(12).Stated(): true, families.Pigeons(12).WithLastRowTwice(): true, families.OddParities(300, 1): false} {
		solveWith(t, p, essp.Options{Effort: 0.1})
		if broken := p.Broken(p.Labeling); len(broken) != 1 || p.Infeasible != proven {
			t.Errorf("the rows %v are broken, and infeasible is %v; want one row and %v", broken, p.Infeasible, proven)
		}
	}
}

func TestALongRowIsSearchedInLinearMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("this search is long under the race detector and in an emulator")
	}
	const n = 100_000
	p := families.Knapsack(n, 1, 1).Stated()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	energy := solveWith(t, p, essp.Options{Effort: 0.1}).Energy
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 4000*n || !(energy < -40*n) {
		t.Errorf("got %v with %d bytes a variable", energy, allocated/n)
	}
}

// Flipping hidden variables one at a time leaves some of these false.
func TestHiddenVariablesFollowTheSearch(t *testing.T) {
	if got := solveWith(t, families.Clauses(60, 900, 5, 1), essp.Options{Settings: core.Settings{Target: new(0.0)}}).Energy; got != 0 {
		t.Errorf("%v clauses are false", got)
	}
}

func TestDomainWallsGiveWhatStatedRowsDo(t *testing.T) {
	if testing.Short() {
		t.Skip("these searches are long under the race detector and in an emulator")
	}
	const size = 12
	for seed := range uint64(3) {
		m := families.Assignment(size, seed)
		want := solveWith(t, m.Stated(), essp.Options{Effort: 0.1}).Energy
		p := &core.Problem{Function: families.Disguised(families.Walled(m.Penalised(1), size, size, 20*m.Penalty), 1, seed)}
		if got := solveWith(t, p, essp.Options{Effort: 2, Settings: core.Settings{Seed: seed, Target: &want}}).Energy; got > want {
			t.Errorf("seed %d: walls give %v, and constraints %v", seed, got, want)
		}
	}
}
