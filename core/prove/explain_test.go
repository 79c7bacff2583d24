package prove

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/methodtest"
	"qpbf/core/internal/testkit/programs"
	"qpbf/internal/stated"
)

const explainSeed = 1

// checkConflict takes the rows that are broken at each point which meets the conditions.
func checkConflict(t *testing.T, p *core.Problem, points [][]int) {
	t.Helper()
	holds := func(rows []int) bool {
		return slices.ContainsFunc(points, func(broken []int) bool {
			return !slices.ContainsFunc(broken, func(k int) bool { return slices.Contains(rows, k) })
		})
	}
	mustSolve(t.Context(), t, p, Options{Explain: true})
	c := p.Conflict
	if c == nil || !c.Minimal || holds(c.Constraints) || len(p.Stages) != 1 || p.Stages[0].Stop != core.StopInfeasible {
		t.Fatalf("%s: got the conflict %+v after %+v", p.Name, c, p.Stages)
	}
	for k, row := range c.Constraints {
		if !holds(slices.Concat(c.Constraints[:k], c.Constraints[k+1:])) {
			t.Fatalf("%s: the conflict %+v does not need the row %d", p.Name, c, row)
		}
	}
}

func isMet(broken []int) bool { return len(broken) == 0 }

func TestAConflictIsInTheRowsOfTheModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(explainSeed, 1))
	for tested := 0; tested < 40; {
		p, m := programs.Random(t, rng, 3+rng.IntN(2), 4+rng.IntN(5))
		unruled := *m
		unruled.Rows, unruled.RowConstants = nil, stated.RowConstants{}
		var points [][]int
		for values := range programs.Points(m) {
			if unruled.Energy(values) < math.Inf(1) {
				points = append(points, m.Violated(values))
			}
		}
		if slices.ContainsFunc(points, isMet) {
			continue
		}
		if tested++; tested%3 == 0 && p.Lower() == nil {
			p.Model = nil // So it is in a record of version 2, where only their form tells the rows that lowering has added.
		}
		checkConflict(t, p, points)
	}
}

func TestAConflictLeavesOutTheRowThatGivesAVariableOneLabel(t *testing.T) {
	m := stated.New(0, programs.Limits)
	p := &core.Problem{Constraints: []core.Constraint{core.AtLeast(3, units(m.AddVariable(stated.Labels(3)), 1, 1)...)}}
	if err := errors.Join(m.Attach(p), p.Lower()); err != nil {
		t.Fatal(err)
	}
	p.Model = nil
	if mustSolve(t.Context(), t, p, Options{Explain: true}); !slices.Equal(p.Conflict.Constraints, []int{0}) {
		t.Errorf("got %+v", p.Conflict)
	}
}

func TestAConflictHasTheConditionsThatItNeeds(t *testing.T) {
	one := func(u int) core.Assignment { return core.Assignment{Variable: u, Value: 1} }
	p := methodtest.Problem(t, 5)
	p.Source.Names = []string{"a", "b", "c", "d", "e"}
	p.Evidence, p.Forbidden = []core.Assignment{one(3), one(0)}, []core.Combination{{one(2), one(4)}, {one(0), one(1)}, {one(2), one(2)}}
	p.Constraints = []core.Constraint{core.AtLeast(1, units(3, 2, 1)...), core.AtLeast(1, units(1, 2, 1)...)}
	mustSolve(t.Context(), t, p, Options{Explain: true})
	if got, want := fmt.Sprintf("%v", p.Conflict), "&{[1] [a = 1 not both a = 1 and b = 1 not c = 1] true}"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	p.Constraints = p.Constraints[:1]
	if p.Refresh(); p.Conflict != nil {
		t.Error("the conflict has outlasted its question")
	}
}

func TestOnlyAnInfeasibleProblemThatAsksGetsAConflict(t *testing.T) {
	for p := range brute.ConstrainedProblems(20, 6) {
		unasked := *p
		mustSolve(t.Context(), t, &unasked, Options{})
		if mustSolve(t.Context(), t, p, Options{Explain: true}); unasked.Conflict != nil || (p.Conflict != nil) != p.Infeasible {
			t.Errorf("%s: got %v and %v, where infeasible is %v", p.Name, unasked.Conflict, p.Conflict, p.Infeasible)
		}
	}
}

func units(first, count, stride int) (terms []core.Term) {
	for k := range count {
		terms = append(terms, core.Term{Variable: first + k*stride, Weight: 1})
	}
	return terms
}

// overbooked asks for more than half of 2·half variables, and allows half of each half. Those rows, which it returns, are hidden among further ones.
func overbooked(t *testing.T, half, further int) (p *core.Problem, hidden []int) {
	rng, own := rand.New(rand.NewPCG(explainSeed, 2)), 2*half
	p = methodtest.Problem(t, own+further)
	for k := range further {
		p.Constraints = append(p.Constraints, core.AtLeast(1, slices.Concat(units(own+k, 1, 1), units(rng.IntN(own+further), 1, 1), units(own+rng.IntN(further), 1, 1))...))
	}
	for k, row := range []core.Constraint{core.AtLeast(float64(half+1), units(0, own, 1)...), core.AtMost(float64(half/2), units(0, half, 2)...), core.AtMost(float64(half/2), units(1, half, 2)...)} {
		row.Name = fmt.Sprint("hidden ", k)
		p.Constraints = slices.Insert(p.Constraints, rng.IntN(len(p.Constraints)), row)
	}
	for k, row := range p.Constraints {
		if row.Name != "" {
			hidden = append(hidden, k)
		}
	}
	return p, hidden
}

// Propagation does not refute so many variables, so this needs the prover.
func TestASmallConflictAmongManyRows(t *testing.T) {
	long(t)
	p, hidden := overbooked(t, 16, 2000)
	p.Infeasible = true
	if mustSolve(t.Context(), t, p, Options{Explain: true}); p.Conflict == nil || !p.Conflict.Minimal || !slices.Equal(p.Conflict.Constraints, hidden) {
		t.Errorf("got %+v, want the rows %v", p.Conflict, hidden)
	}
}

func TestAConflictThatIsCutShortSaysSoAndCanBeResumed(t *testing.T) {
	question, hidden := overbooked(t, 4, 60)
	mustSolve(t.Context(), t, question, Options{})
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	p := *question
	if stage := mustSolve(interrupted, t, &p, Options{Explain: true}); stage.Stop != core.StopInterrupted || p.Conflict.Minimal {
		t.Errorf("after an interrupt it stopped as %s with %+v", stage.Stop, p.Conflict)
	}
	var partial int
	for ticks := 10; !p.Conflict.Minimal; ticks += 1 + ticks/4 {
		before := len(p.Conflict.Constraints)
		stage := mustSolve(methodtest.Ticking(t.Context()), t, &p, Options{Explain: true, Settings: core.Settings{Time: time.Duration(ticks) * methodtest.Tick}})
		rows := p.Conflict.Constraints
		if len(rows) > before || slices.ContainsFunc(hidden, func(k int) bool { return !slices.Contains(rows, k) }) || p.Conflict.Minimal != (stage.Stop == core.StopInfeasible) {
			t.Fatalf("in %d ticks it stopped as %s with %+v, from %d rows", ticks, stage.Stop, p.Conflict, before)
		}
		if !p.Conflict.Minimal && len(rows) < before {
			partial++
		}
	}
	if !slices.Equal(p.Conflict.Constraints, hidden) || partial == 0 {
		t.Errorf("got %+v, want %v; %d runs that were cut short had dropped rows", p.Conflict, hidden, partial)
	}
}
