package essp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
)

func ones(variables ...int) (terms []core.Term) {
	for _, u := range variables {
		terms = append(terms, core.Term{Variable: u, Weight: 1})
	}
	return terms
}

// keeping is the row that from lower to upper of the variables keep their labels in x.
func keeping(x core.Labeling, lower, upper float64, variables ...int) core.Constraint {
	var literals []model.Literal
	for _, u := range variables {
		literals = append(literals, model.Holding(core.Assignment{Variable: u, Value: x[u]}))
	}
	return model.Counting(lower, upper, literals...)
}

// smoothGrid is submodular.
func smoothGrid(side int, seed uint64) *core.Function {
	return families.Build(side*side, seed, func(b *core.Builder, rng *rand.Rand) {
		for u := range side * side {
			b.AddLinear(u, 3*rng.NormFloat64())
			b.AddCut(u, (u+1)%(side*side), rng.Float64())
			b.AddCut(u, (u+side)%(side*side), rng.Float64())
		}
	})
}

func solvedUnder(t *testing.T, f *core.Function, seed uint64, rows ...core.Constraint) *core.Problem {
	t.Helper()
	p := &core.Problem{Function: f, Constraints: rows}
	solveWith(t, p, essp.Options{Settings: core.Settings{Seed: seed}, Effort: 0.1})
	return p
}

func TestARowThatDoesNotBindChangesNothing(t *testing.T) {
	for seed := range uint64(3) {
		for name, f := range map[string]*core.Function{
			"submodular": smoothGrid(40, seed), "grid": families.Grid(30, seed), "dense": families.Random(150, 0.5, 0.5, 0.1, seed),
		} {
			want, all := solvedUnder(t, f, seed), random.New(seed, 0).Perm(f.N())
			for kind, row := range map[string]core.Constraint{
				"redundant": core.AtMost(3, ones(0, 1, 2)...), "loose": core.AtMost(0.9*float64(f.N()), ones(all...)...),
			} {
				if got := solvedUnder(t, f, seed, row); !slices.Equal(got.Labeling, want.Labeling) || got.Optimal() != want.Optimal() {
					t.Errorf("%s with a %s row: %v (proven %v), and without it %v (%v)", name, kind, got.Stages[0].Energy, got.Optimal(), want.Stages[0].Energy, want.Optimal())
				}
			}
		}
	}
}

// A greedy labeling breaks these rows, and the minimum does not.
func TestAMinimumThatMeetsTheRowsKeepsItsProof(t *testing.T) {
	for seed := range uint64(5) {
		f := smoothGrid(40, seed)
		want, all := solvedUnder(t, f, seed), random.New(seed, 0).Perm(f.N())
		got := solvedUnder(t, f, seed, keeping(want.Labeling, float64(f.N()-2), math.Inf(1), all...))
		if !got.Optimal() || got.Stages[0].Energy != want.Stages[0].Energy {
			t.Errorf("seed %d: got %v (proven %v), want %v", seed, got.Stages[0].Energy, got.Optimal(), want.Stages[0].Energy)
		}
	}
}

func TestARowOnTwoBitsIsAForbiddenPair(t *testing.T) {
	for seed := range uint64(3) {
		for _, f := range []*core.Function{smoothGrid(40, seed), families.Grid(30, seed)} {
			x := solvedUnder(t, f, seed).Labeling
			want := &core.Problem{Function: f, Forbidden: []core.Combination{{{Variable: 0, Value: x[0]}, {Variable: 1, Value: x[1]}}}}
			solveWith(t, want, essp.Options{Settings: core.Settings{Seed: seed}, Effort: 0.1})
			if got := solvedUnder(t, f, seed, keeping(x, 0, 1, 0, 1)); !slices.Equal(got.Labeling, want.Labeling) || got.Optimal() != want.Optimal() {
				t.Errorf("seed %d: the row gives %v, and the pair %v", seed, got.Stages[0].Energy, want.Stages[0].Energy)
			}
		}
	}
}

// byCases is the best energy under a row on three variables, from a search for each of their labelings.
func byCases(t *testing.T, f *core.Function, row core.Constraint) float64 {
	best := math.Inf(1)
	for labels := range brute.Labelings(len(row.Terms)) {
		p, x := &core.Problem{Function: f}, make(core.Labeling, f.N())
		for k, term := range row.Terms {
			p.Evidence, x[term.Variable] = append(p.Evidence, core.Assignment{Variable: term.Variable, Value: labels[k]}), labels[k]
		}
		if row.Excess(x) == 0 {
			best = min(best, solveWith(t, p, essp.Options{Effort: 0.1}).Energy)
		}
	}
	return best
}

func TestACutWorksBesideARowThatBinds(t *testing.T) {
	for seed := range uint64(10) {
		f := smoothGrid(40, seed)
		free := solvedUnder(t, f, seed)
		binding, loose := keeping(free.Labeling, 0, 2, 5, 500, 1000), core.AtLeast(3, ones(random.New(seed, 0).Perm(f.N())...)...)
		got := solvedUnder(t, f, seed, loose, binding)
		if want := byCases(t, f, binding); got.Stages[0].Energy != want || !got.Optimal() {
			t.Errorf("seed %d: got %v (proven %v), want %v", seed, got.Stages[0].Energy, got.Optimal(), want)
		}
	}
}

func TestAFewRowsLeaveTheRestItsFastMoves(t *testing.T) {
	if testing.Short() {
		t.Skip("these searches are long under the race detector and in an emulator")
	}
	for seed := range uint64(3) {
		f := families.Grid(60, seed)
		x := solvedUnder(t, f, seed).Labeling
		// The first needs slack as a penalty, and the second does not.
		for _, row := range []core.Constraint{keeping(x, 0, 2, 5, 500, 1000), keeping(x, 1, 1, 5, 500, 1000)} {
			p := &core.Problem{Function: f, Constraints: []core.Constraint{row}}
			if got, want := solveWith(t, p, essp.Options{Settings: core.Settings{Seed: seed}}).Energy, byCases(t, f, row); got > want+0.001*math.Abs(want) {
				t.Errorf("seed %d, %v: got %v, want %v", seed, row, got, want)
			}
		}
	}
}

// beforeStructure solves p, and returns the energy that it had when the search first turned to moves along the rows, or else its last.
func beforeStructure(t *testing.T, p *core.Problem, seed uint64) (energy float64, log []string) {
	energy, turned := math.Inf(1), false
	solveWith(t, p, essp.Options{Settings: core.Settings{
		Seed: seed, Threads: 1,
		Log: func(line string) { log, turned = append(log, line), turned || strings.HasPrefix(line, "structure") },
		Progress: func(now float64) {
			if !turned {
				energy = now
			}
		},
	}})
	return energy, log
}

// The first labelings of a search lie in other valleys, and break the row.
func TestARowThatOnlyEarlyLabelingsBreakCostsNothing(t *testing.T) {
	for seed := range uint64(6) {
		free := &core.Problem{Function: families.Random(200, 0.5, 0.5, 0.1, seed)}
		want, _ := beforeStructure(t, free, seed)
		x := free.Labeling
		for kind, p := range map[string]*core.Problem{
			"row":  {Constraints: []core.Constraint{keeping(x, 11, 12, random.New(seed, 0).Perm(len(x))[:12]...)}},
			"pair": {Forbidden: []core.Combination{{{Variable: 0, Value: x[0]}, {Variable: 1, Value: 1 - x[1]}}}},
		} {
			p.Function = free.Function
			if got, log := beforeStructure(t, p, seed); got != want || !slices.Contains(log, "leaving out 1 of 1 rows") {
				t.Errorf("seed %d, with a %s: got %v, want %v, after %q", seed, kind, got, want, log)
			}
		}
	}
}

func TestTheBestLabelingWithoutABindingRowIsRepairedAtOnce(t *testing.T) {
	for seed := range uint64(3) {
		f := smoothGrid(40, seed)
		free := solvedUnder(t, f, seed)
		row, cheapest := keeping(free.Labeling, 0, 599, random.New(seed, 0).Perm(f.N())[:600]...), math.Inf(1)
		for _, term := range row.Terms {
			x := slices.Clone(free.Labeling)
			x[term.Variable] ^= 1
			cheapest = min(cheapest, f.Energy(x))
		}
		if got, _ := beforeStructure(t, &core.Problem{Function: f, Constraints: []core.Constraint{row}}, seed); got > cheapest {
			t.Errorf("seed %d: got %v, where one flip gives %v", seed, got, cheapest)
		}
	}
}

func TestTheFirstFeasibleLabelingTakesTheCheapestFlips(t *testing.T) {
	const n, chosen = 300, 20
	for seed := range uint64(5) {
		f := families.Build(n, seed, func(b *core.Builder, rng *rand.Rand) {
			for u, rank := range rng.Perm(n) {
				b.AddLinear(u, float64(rank-n/2))
			}
		})
		p := &core.Problem{Function: f, Constraints: []core.Constraint{core.Exactly(chosen, ones(random.New(seed, 0).Perm(n)...)...)}}
		stage := solveWith(t, p, essp.Options{Effort: 0.01})
		if got, want := stage.Trace[0].Energy, float64(chosen*(chosen-1)/2-chosen*n/2); got != want {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

// One labeling meets the equations, and nothing near it comes closer than others do. Their linear relaxation leaves little else.
func TestEquationsThatAreHardToMeetAreMetUnderAQuadraticFunction(t *testing.T) {
	if testing.Short() {
		t.Skip("this search is long under the race detector")
	}
	const n, equations = 80, 45
	for seed := range uint64(3) {
		rng := random.New(seed, 0)
		p, planted := &core.Problem{Function: families.Random(n, 0.2, 0.5, 1, seed)}, random.Labeling(n, rng)
		for range equations {
			row := core.Exactly(0)
			for u, bit := range planted {
				w := float64(rng.IntN(201) - 100)
				row.Terms, row.Lower = append(row.Terms, core.Term{Variable: u, Weight: w}), row.Lower+w*float64(bit)
			}
			row.Upper = row.Lower
			p.Constraints = append(p.Constraints, row)
		}
		if solveWith(t, p, essp.Options{Settings: core.Settings{Seed: seed}, Effort: 4}); !slices.Equal(p.Labeling, planted) {
			t.Errorf("seed %d: %d rows are broken", seed, len(p.Broken(p.Labeling)))
		}
	}
}
