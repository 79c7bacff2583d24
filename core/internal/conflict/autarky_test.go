package conflict

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/presolve/propagate"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/programs"
)

func TestAnEssenceIsFeasibleOnlyIfItsProblemIs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 3))
	var dropped, infeasible int
	check := func(p *core.Problem, feasible bool) {
		q, _ := essence(p)
		if _, exhausted := propagate.Search(q, nil, budget.Until(budget.Never)); exhausted == feasible {
			t.Fatalf("%s: feasible is %v for %v, but not for %v", p.Name, feasible, p.Constraints, q.Constraints)
		}
		if !feasible {
			infeasible, dropped = infeasible+1, dropped+len(p.Constraints)-len(q.Constraints)
		}
	}
	for p := range brute.ConstrainedProblems(500, 7) {
		check(p, brute.Minimum(p) < math.Inf(1))
	}
	for range 500 {
		p, m := programs.Random(t, rng, 4, 3+rng.IntN(5))
		if err := p.Lower(); err != nil {
			t.Fatal(err)
		}
		check(p, slices.ContainsFunc(slices.Collect(programs.Points(m)), func(x []int64) bool { return m.Energy(x) < math.Inf(1) }))
	}
	if dropped < infeasible/4 {
		t.Errorf("only %d rows were dropped from %d infeasible problems", dropped, infeasible)
	}
}
