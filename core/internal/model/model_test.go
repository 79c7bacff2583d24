package model_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/testkit/brute"
)

func check(t *testing.T, c core.Constraint, r model.IntegerRow, x core.Labeling) {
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
		plainRow, awkwardRow := model.Integer(plain), model.Integer(awkward)
		if !plainRow.Exact() {
			t.Fatalf("%+v became %+v, which is not exact", plain, plainRow)
		}
		for x := range brute.Labelings(n) {
			check(t, plain, plainRow, x)
			check(t, awkward, awkwardRow, x)
		}
	}
}

// The weights below one unit add up to just under 1 in floating point, and in truth to just over.
func TestARowAllowsForTheRoundingOfItsDrift(t *testing.T) {
	const unit = 0x1p141
	c := core.AtMost(0)
	for u, units := range []float64{0x1p59, -1, 0.5 - 0x1p-54, 0.5 - 0x1p-54, 0x1p-55, 0x1p-55, 0x1p-55, 0x1p-55, 0x1p-55} {
		c.Terms = append(c.Terms, core.Term{Variable: u, Weight: units * unit})
	}
	for x := range brute.Labelings(len(c.Terms)) {
		check(t, c, model.Integer(c), x)
	}
}

func TestUnitsAreFound(t *testing.T) {
	want := model.NewIntegerRow([]model.Term{{0, 1}, {1, 2}, {2, 3}}, model.Range{3, 3})
	for _, unit := range []float64{1, 6, 0.1, 0.007, 1.0 / 3, 0x1p-70, 0x1p70, 1e-30} {
		c := core.Exactly(3*unit, core.Term{Variable: 2, Weight: 3 * unit}, core.Term{Weight: unit}, core.Term{Variable: 1, Weight: 2 * unit})
		if got := model.Integer(c); !reflect.DeepEqual(got, want) {
			t.Errorf("in units of %v: got %+v", unit, got)
		}
	}
}

// randomMap fixes, merges and turns n variables, and leaves m.
func randomMap(rng *rand.Rand, n, m int) *model.Map {
	literals := make(model.Substitution, n)
	for k, u := range rng.Perm(n) {
		if k >= m {
			k = rng.IntN(m+1) - 1
		}
		literals[u] = model.LiteralOf(int32(k), uint8(rng.IntN(2)))
	}
	return model.Substituting(literals, m)
}

func TestMapsStack(t *testing.T) {
	rng := random.New(1, 2)
	for range 200 {
		a, b := randomMap(rng, 12, 9), randomMap(rng, 9, 6)
		c := model.Keeping(6, []int32{4, 0, 3}, func(x, y core.Labeling) { x[5] = y[0] & y[1] })
		for y := range brute.Labelings(3) {
			want := a.Expand(b.Expand(core.Labeling{y[1], 0, 0, y[2], y[0], y[0] & y[1]}))
			for _, all := range []*model.Map{a.Then(b).Then(c), a.Then(b.Then(c))} {
				if x := all.Expand(y); !slices.Equal(x, want) || !slices.Equal(all.Project(x), y) {
					t.Fatalf("%v expands to %v, want %v, and comes back as %v", y, x, want, all.Project(x))
				}
			}
		}
	}
}

func TestASubstitutedConstraintAllowsTheSameLabelings(t *testing.T) {
	const n, m = 7, 4
	rng, doubtful := random.New(2, 2), 0
	for round := range 4000 {
		c, back := brute.Row(rng, random.Labeling(n, rng)), randomMap(rng, n, m)
		if round%2 == 1 {
			c = brute.AwkwardRow(rng, n)
		}
		rest, same := back.Literals.Constraint(c)
		if !same && round%2 == 0 {
			t.Fatalf("%+v has no exact substitute", c)
		}
		doubtful += int(model.Bit(!same))
		for y := range brute.Labelings(m) {
			if same && (rest.Excess(y) == 0) != (c.Excess(back.Expand(y)) == 0) {
				t.Fatalf("%+v became %+v, which is wrong at %v", c, rest, y)
			}
		}
	}
	if doubtful == 0 {
		t.Error("no row was too awkward")
	}
}

// The tolerance comes from a huge weight, whose variable is fixed. The other two together are at its very edge.
func TestASubstitutedConstraintKeepsItsTolerance(t *testing.T) {
	c := core.AtMost(0, core.Term{Weight: 0x1p60}, core.Term{Variable: 1, Weight: 100 * math.Pi}, core.Term{Variable: 2, Weight: 1000 * math.Pi})
	c.Upper = 1100*math.Pi - c.Tolerance()
	rest, same := model.Substitution{model.Constant(0), model.LiteralOf(0, 0), model.LiteralOf(1, 0)}.Constraint(c)
	if same || c.Excess(core.Labeling{0, 0, 1}) != 0 || rest.Excess(core.Labeling{0, 1}) != 0 {
		t.Errorf("%+v became %+v, and same is %v", c, rest, same)
	}
}
