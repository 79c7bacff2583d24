package model_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/testkit/grids"
	"qpbf/core/model"
	"qpbf/core/prove"
	"qpbf/internal/stated"
)

// numbers are small integers, integers whose products pass 2^53, or fractions of very different sizes.
func numbers(rng *rand.Rand, kind int) func() float64 {
	return []func() float64{
		grids.Integers(rng, 9), grids.Integers(rng, 1e9), func() float64 { return math.Ldexp(rng.NormFloat64(), -rng.IntN(30)) },
	}[kind%3]
}

func near(got, want, size float64) bool { return got == want || math.Abs(got-want) <= 1e-12*size }

func TestArraysHaveTheEnergyOfTheirDefinitionAndOfTheirPairs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 21))
	for round := range 600 {
		arrays := grids.Small(rng, 60, numbers(rng, round))
		p := arrays.Problem(t)
		x := arrays.Labeling(rng)
		if round%5 == 0 {
			clear(x) // That may be forbidden.
		}
		if err := stated.SetValues(p, x); err != nil {
			t.Fatal(err)
		}
		// Only an exponential may differ in its last digit.
		want, slack := arrays.Energy(x), 0.0
		for _, w := range arrays["feature_weights"].Numbers {
			slack += math.Abs(w) * float64(len(x)*len(x)) * (1 + slices.Max(append([]float64{0}, absolute(arrays["table"].Numbers)...)))
		}
		if got := stated.Energy(p); !near(got, want, slack+min(slack, 1)*math.Abs(want)) {
			t.Fatalf("round %d: the energy as stated is %v, not %v, for %v at %v", round, got, want, arrays, x)
		}
		if err := p.Lower(); err != nil {
			t.Fatal(err)
		}
		if round%3 == 2 {
			slack += 1e3
		}
		if got := p.Energy(p.Labeling); !near(got, want, slack+min(slack, 1)*math.Abs(want)) || !slices.Equal(model.Values(p), x) {
			t.Fatalf("round %d: the energy of the pairs is %v, not %v, for %v at %v", round, got, want, arrays, x)
		}
	}
}

func absolute(numbers []float64) (sizes []float64) {
	for _, w := range numbers {
		sizes = append(sizes, math.Abs(w))
	}
	return sizes
}

func TestSmallArraysAreProvenAtTheMinimumOfBruteForce(t *testing.T) {
	rng, proven := rand.New(rand.NewPCG(2, 21)), 0
	const rounds = 90
	for round := range rounds {
		arrays := grids.Small(rng, 6, numbers(rng, round))
		p, want := arrays.Problem(t), arrays.Minimum()
		if err := prove.Solve(t.Context(), p, prove.Options{}); err != nil {
			t.Fatal(err)
		}
		got, size := arrays.Energy(model.Values(p)), 100*(1+math.Abs(want))
		if p.Optimal() && !near(got, want, size) || p.Infeasible && !math.IsInf(want, 1) || p.LowerBound != nil && *p.LowerBound > want+1e-12*size {
			t.Fatalf("round %d: the energy %v has false claims, since the minimum of %v is %v", round, got, arrays, want)
		}
		if p.Optimal() || p.Infeasible {
			proven++
		} else if round%3 != 1 {
			t.Errorf("round %d: nothing was proven of %v", round, arrays)
		}
	}
	t.Logf("%d of %d were proven", proven, rounds)
}

func TestBadArraysAreNamed(t *testing.T) {
	zeros := func(shape ...int) model.Array {
		return model.Array(stated.Shaped{Shape: shape, Numbers: grids.Arrays{}.Draw("", func() float64 { return 0 }, shape...)})
	}
	list := func(numbers ...float64) model.Array { return model.Array{Shape: []int{len(numbers)}, Numbers: numbers} }
	with := func(a model.Array, last float64) model.Array { a.Numbers[len(a.Numbers)-1] = last; return a }
	type arrays = map[string]model.Array
	for want, given := range map[string]arrays{
		`"unary" has the shape (3,)`:                                       {"unary": zeros(3)},
		`"unary" holds NaN at the flat index 11`:                           {"unary": with(zeros(2, 3, 2), math.NaN())},
		`"unary" holds -Inf`:                                               {"unary": with(zeros(2, 3, 2), math.Inf(-1))},
		`"unary" has 2 numbers`:                                            {"unary": {Shape: []int{2, 3, 2}, Numbers: []float64{1, 2}}},
		`"kernal" is not one`:                                              {"kernal": zeros(3, 3)},
		`"kernel" needs the array "kernel_target"`:                         {"kernel": zeros(3, 3)},
		`"kernel" needs an odd size`:                                       {"kernel": zeros(3, 2), "kernel_target": zeros(2, 3)},
		`"kernel" has the shape (3,), but needs (any, any)`:                {"kernel": zeros(3), "kernel_target": zeros(2, 3)},
		`"kernel_target" has the shape (3, 2), but needs (2, 3)`:           {"kernel": zeros(3, 3), "kernel_target": zeros(3, 2)},
		`"kernel" holds 1e+100`:                                            {"kernel": with(zeros(3, 3), 1e100), "kernel_target": zeros(2, 3)},
		`"table" has the shape (3, 3)`:                                     {"table": zeros(3, 3)},
		`"table" holds NaN`:                                                {"table": with(zeros(2, 2), math.NaN())},
		`"table" holds +Inf, which a negative`:                             {"table": with(zeros(2, 2), math.Inf(1)), "offsets": zeros(1, 2), "offset_weights": list(-1)},
		`"table" must be symmetric`:                                        {"table": {Shape: []int{2, 2}, Numbers: []float64{0, 1, 2, 0}}, "features": zeros(1, 2, 3, 1), "feature_weights": list(1)},
		`"offsets" holds 0.5`:                                              {"offsets": with(zeros(1, 2), 0.5), "offset_weights": list(1)},
		`"offset_weights" has the shape (2,), but needs (1,) or (1, 2, 3)`: {"offsets": zeros(1, 2), "offset_weights": list(1, 2)},
		`"edges", at the flat index 1: variable 6`:                         {"edges": with(zeros(1, 2), 6), "edge_weights": list(1)},
		`"edge_weights" or "edge_tables", and not both`:                    {"edges": zeros(1, 2), "edge_weights": list(1), "edge_tables": zeros(1, 2, 2)},
		`"matrix" has the shape (1, 5), but needs (1, 6)`:                  {"matrix": zeros(1, 5), "matrix_target": list(1)},
		`"matrix_indptr" must start at 0`:                                  {"matrix_data": list(1), "matrix_indices": list(0), "matrix_indptr": list(0, 2), "matrix_target": list(1)},
		`"features" holds +Inf`:                                            {"features": with(zeros(1, 2, 3, 1), math.Inf(1)), "feature_weights": list(1)},
		`"volume" holds [NaN]`:                                             {"volume": list(math.NaN())},
		`"start": variable 5 cannot have the value 2`:                      {"start": with(zeros(2, 3), 2)},
	} {
		if _, has := given["unary"]; !has {
			given["unary"] = zeros(2, 3, 2)
		}
		if _, err := model.FromArrays(given); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, and lacks %s", err, want)
		}
	}
	if _, err := model.FromArrays(arrays{"unary": zeros(2, 2)}, core.AtMost(1, core.Term{Variable: 2, Weight: 1})); err == nil {
		t.Error("a constraint may name a variable that is not there")
	}
}

// Terms are summed in batches, which these models fill several times.
func TestLongGridsHaveTheEnergyOfTheirDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 22))
	for round := range 48 {
		terms := [][]string{{"offsets", "edges"}, {"offsets", "edges", "table"}, {"edge_tables", "forbidden"}, {"offsets", "volume"}}[round%4]
		arrays := grids.Random(rng, numbers(rng, round), []int{30, 45}, 2+rng.IntN(3), terms...)
		x := arrays.Labeling(rng)
		for u := 1; u < len(x) && round%4 != 2; u++ {
			if rng.IntN(4) > 0 {
				x[u] = x[u-1]
			}
		}
		if round%4 == 3 {
			var sum int64
			for _, label := range x {
				sum += label
			}
			arrays.Set("volume", float64(sum+int64(rng.IntN(3)-1)))
		}
		if got, want := stated.Of(arrays.Problem(t)).Energy(x), arrays.Energy(x); got != want {
			t.Errorf("round %d: the energy is %v, not %v", round, got, want)
		}
	}
}

func TestAGridHasTheHardnessOfItsPairs(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 22))
	for round := range 40 {
		arrays := grids.Random(rng, grids.Integers(rng, 3), []int{30, 40}, 2, [][]string{{"edges", "offsets"}, {"edges", "offsets", "table"}, {"edge_tables", "offsets"}}[round%3]...)
		// No pair stands twice, and one offset joins each variable to itself.
		copy(arrays["offsets"].Numbers, []float64{0, 0, 0, -1, 1, 2})
		for k := range len(arrays["edges"].Numbers) / 2 {
			copy(arrays["edges"].Numbers[2*k:], []float64{float64(k), float64((k + 7) % 1200)})
		}
		p := arrays.Problem(t)
		p.SetSense(round%2 == 1)
		got, pairs, ok := stated.Of(p).OnGrid().Hardness()
		if err := p.Lower(); err != nil {
			t.Fatal(err)
		}
		if want := p.Function.Hardness(nil); !ok || got != want || pairs != p.Function.M() {
			t.Errorf("round %d: got %+v with %d pairs, want %+v with %d", round, got, pairs, want, p.Function.M())
		}
	}
}
