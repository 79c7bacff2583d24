package firstorder

import (
	"math"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/bound/simplex"
	"qpbf/core/internal/model/program"
	"qpbf/core/internal/testkit/families"
)

func TestTheBoundComesNearThatOfTheSimplexMethod(t *testing.T) {
	for seed := range uint64(4) {
		for name, p := range map[string]*program.Program{
			"sparse":       families.SparseProgram(100, 60, seed),
			"covering":     families.ProgramOf(families.Covering(5000, 40, false, seed).Stated()),
			"partitioning": families.ProgramOf(families.Covering(5000, 40, true, seed).Stated()),
		} {
			b := budget.Until(budget.Never)
			s := simplex.New(p, nil, b)
			if outcome := s.Solve(math.Inf(1), 1e5); outcome != simplex.Solved {
				t.Fatalf("%s: the outcome is %v", name, outcome)
			}
			r := New(p, b)
			r.Improve(b.Allowing(1e8))
			if gap := (s.Objective() - r.Best.Bound) / (1 + math.Abs(s.Objective())); gap > 2e-3 || gap < -1e-4 {
				t.Errorf("%s, seed %d: got %v, want %v", name, seed, r.Best.Bound, s.Objective())
			}
			if name != "sparse" && 2*len(r.core) > p.N() {
				t.Errorf("%s, seed %d: the core has %d of %d variables", name, seed, len(r.core), p.N())
			}
		}
	}
}
