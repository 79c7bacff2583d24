package presolve

import (
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/exact/enumeration"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/presolve/roof"
	"qpbf/core/internal/testkit/brute"
)

// besideRows is a sparse problem with strong linear terms, of which only the first few variables stand in rows.
func besideRows(seed uint64) *core.Problem {
	const n, inRows = 13, 5
	rng := random.New(seed, 0)
	draw := []brute.Weights{brute.Tied, brute.Decimal, brute.Real, brute.Mixed}[seed%4]
	p, x := &core.Problem{Function: brute.Function(rng, n, 0.1+0.3*rng.Float64(), draw)}, random.Labeling(n, rng)
	for range 1 + rng.IntN(2) {
		p.Constraints = append(p.Constraints, brute.Row(rng, x[:inRows]))
	}
	for range rng.IntN(4) {
		u, v := rng.IntN(n), rng.IntN(n)
		p.Forbidden = append(p.Forbidden, core.Combination{{Variable: u, Value: 1 - x[u]}, {Variable: v, Value: uint8(rng.IntN(2))}})
	}
	return p
}

func TestRoofDualityBesideRowsKeepsAMinimum(t *testing.T) {
	fixed := 0
	for seed := range uint64(500) {
		p := besideRows(seed)
		free, err := reduce.Condition(p, budget.Until(budget.Never))
		if err != nil {
			t.Fatal(err)
		}
		p.Fixed, p.Merged = roof.BesideRows(free, budget.Until(budget.Never)).Fixings()
		brute.CheckClaims(t, p)
		fixed += len(p.Fixed) * min(1, len(free.Rows))
	}
	if fixed < 300 {
		t.Errorf("only %d variables were fixed beside rows", fixed)
	}
}

func TestPartsWithTheirRowsAddUpToTheMinimum(t *testing.T) {
	removed, apart := 0, 0
	for seed := range uint64(500) {
		p, unlimited := besideRows(seed), budget.Until(budget.Never)
		free, err := reduce.Condition(p, unlimited)
		if err != nil {
			t.Fatal(err)
		}
		split, err := free.Split(unlimited, budget.Never)
		if err != nil {
			t.Fatal(err)
		}
		var y core.Labeling
		for _, part := range split.Parts {
			own, _ := enumeration.Minimum(&core.Problem{Function: part.Graph.Function, Constraints: part.Rows}, unlimited)
			y = append(y, own...)
		}
		if got, want := p.Energy(split.Expand(y)), brute.Minimum(p); got != want && (split.Exact() || !(got-want < 1e-5)) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
		removed, apart = removed+(free.N()-split.N())*min(1, len(free.Rows)), apart+max(0, len(split.Parts)-1)
	}
	if removed < 1000 || apart == 0 {
		t.Errorf("%d variables were eliminated beside rows, and %d parts split off", removed, apart)
	}
}
