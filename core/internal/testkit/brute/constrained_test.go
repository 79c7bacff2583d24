package brute

import (
	"math"
	"testing"
)

func TestConstrainedProblemsAreOfBothKinds(t *testing.T) {
	infeasible := 0
	for p := range ConstrainedProblems(300, 7) {
		CheckClaims(t, p)
		if math.IsInf(Minimum(p), 1) {
			infeasible++
		}
	}
	if count := fewer(300); 20*infeasible < 3*count || 10*infeasible > 3*count {
		t.Errorf("%d of %d are infeasible", infeasible, count)
	}
}
