package forest

import (
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/run"
	"qpbf/core/internal/testkit/brute"
)

// cancelling has one free variable, whose terms add up to 0 in two float64s, and in truth to a little of the given sign.
func cancelling(sign float64) *core.Problem {
	b, p := core.NewBuilder(6), &core.Problem{Name: "cancelling"}
	for k, w := range []float64{1, 0x1p-60, sign * 0x1p-130, -1, -0x1p-60} {
		b.AddLinear(1+k, w)
		p.Merged = append(p.Merged, core.Merge{Variable: 1 + k})
	}
	p.Function, _ = b.Build()
	return p
}

func TestRoundingFakesNoProof(t *testing.T) {
	drawn, proven := 0, 0
	for _, p := range slices.AppendSeq([]*core.Problem{cancelling(1), cancelling(-1)}, brute.TieredProblems(8000, 5)) {
		minimum, _ := brute.LeastValue(p).Float64()
		err := run.Method(t.Context(), p, "forest", core.Settings{}, func(r *run.Run) (core.Stop, error) {
			free, err := reduce.Condition(p, r.Budget)
			if err == nil {
				Solve(r, free)
			}
			return core.StopDone, err
		})
		if err != nil {
			t.Fatal(err)
		}
		if p.LowerBound != nil && *p.LowerBound > minimum {
			t.Fatalf("%s: the bound %v is above the minimum %v", p.Name, *p.LowerBound, minimum)
		}
		if drawn++; p.Optimal() {
			proven++
		}
	}
	if 4*proven < drawn {
		t.Errorf("only %d of %d were proven", proven, drawn)
	}
}
