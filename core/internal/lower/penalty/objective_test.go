package penalty

import (
	"math/big"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/testkit/brute"
)

func TestRoundingLowersNoCostOfARepair(t *testing.T) {
	for p := range brute.TieredProblems(500, 4) {
		f := p.Function
		o, least := objectiveOf(f), brute.LeastValue(&core.Problem{Function: f})
		for x := range brute.Labelings(f.N()) {
			value := brute.Value(f, x)
			if !brute.Within(value, least, min(o.lead(x), o.span())) {
				t.Fatalf("%s: the minimum is more than %v or %v below %v", p.Name, o.lead(x), o.span(), x)
			}
			for u := range x {
				y := slices.Clone(x)
				y[u] ^= 1
				if rise := brute.Sum().Sub(brute.Value(f, y), value); rise.Cmp(big.NewFloat(o.cost[u][y[u]])) > 0 {
					t.Fatalf("%s: going from %v to %v costs more than %v", p.Name, x, y, o.cost[u][y[u]])
				}
			}
		}
	}
}
