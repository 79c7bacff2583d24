package presolve

import (
	"math"
	"slices"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/tables"
)

func TestTheBoundCountsOneEntryOfEachTable(t *testing.T) {
	m := tables.New([]int{3, 3, 2})
	_ = m.AddTable([]int{0}, []float64{4, 2, 3})
	_ = m.AddTable([]int{0, 1}, []float64{1, 7, 7, 7, 2, 7, 7, 7, 1})
	_ = m.AddTable([]int{2}, slices.Repeat([]float64{5}, 2))
	p, err := m.Problem()
	if err != nil {
		t.Fatal(err)
	}
	if got := TermwiseBound(p, budget.Never); got != 2+1+5 {
		t.Errorf("got %v", got)
	}
	for p := range brute.ConstrainedProblems(400, 8) {
		if bound, minimum := TermwiseBound(p, budget.Never), brute.Minimum(p); bound > minimum || math.IsInf(bound, 0) {
			t.Errorf("%s: the bound is %v, and the minimum %v", p.Name, bound, minimum)
		}
	}
}

func TestRoundingRaisesNoTermwiseBound(t *testing.T) {
	for p := range brute.TieredProblems(2000, 5) {
		if bound, minimum := TermwiseBound(p, budget.Never), brute.Minimum(p); bound > minimum {
			t.Fatalf("%s: the bound %v is above the minimum %v", p.Name, bound, minimum)
		}
	}
}
