package model

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/testkit/brute"
)

func check(t *testing.T, c core.Constraint, r Row, x core.Labeling) {
	t.Helper()
	var sum int64
	for _, term := range r.Terms {
		sum += term.Weight * int64(x[term.Variable])
	}
	if met := c.Excess(x) == 0; met && !r.Possible.Has(sum) || !met && r.Certain.Has(sum) {
		t.Fatalf("%+v became %+v, which is wrong at %v", c, r, x)
	}
}

func TestRowsAgreeWithTheirConstraints(t *testing.T) {
	const n = 5
	rng := rand.New(rand.NewPCG(1, 2))
	for range 4000 {
		plain, awkward := brute.Row(rng, random.Labeling(n, rng)), brute.AwkwardRow(rng, n)
		plainRow, awkwardRow := Of(plain), Of(awkward)
		if !plainRow.Exact() {
			t.Fatalf("%+v became %+v, which is not exact", plain, plainRow)
		}
		for x := range brute.Labelings(n) {
			check(t, plain, plainRow, x)
			check(t, awkward, awkwardRow, x)
		}
	}
}

func TestUnitsAreFound(t *testing.T) {
	want := NewRow([]Term{{0, 1}, {1, 2}, {2, 3}}, Range{3, 3})
	for _, unit := range []float64{1, 6, 0.1, 0.007, 1.0 / 3, 0x1p-70, 0x1p70, 1e-30} {
		c := core.Exactly(3*unit, core.Term{Variable: 2, Weight: 3 * unit}, core.Term{Weight: unit}, core.Term{Variable: 1, Weight: 2 * unit})
		if got := Of(c); !reflect.DeepEqual(got, want) {
			t.Errorf("in units of %v: got %+v", unit, got)
		}
	}
}
