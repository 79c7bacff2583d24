package structure

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search/descent"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
)

// energy is the function that a structure describes, less a constant, where the gadgets hold.
func (s *Structure) energy(x core.Labeling) (sum float64) {
	for u, label := range x {
		sum += float64(label) * (s.Objective.Linear[u] + s.Objective.field(int32(u), x)) / 2
	}
	for _, row := range s.Rows {
		excess := max(0, row.Sum(x)-row.Upper, row.Lower-row.Sum(x))
		sum += row.Penalty * excess * excess
	}
	return sum
}

func checkDescribes(t *testing.T, name string, s *Structure, f *core.Function) {
	t.Helper()
	rng := random.New(1, 1)
	var offset, size float64
	for k := range 6 {
		x := random.Labeling(f.N(), rng)
		for _, g := range s.Gadgets {
			x[g.Output.Variable()] = g.Inputs[0].At(x)&g.Inputs[1].At(x) ^ g.Output.Opposite()
		}
		difference := f.Energy(x) - s.energy(x)
		size = max(size, math.Abs(f.Energy(x)), math.Abs(f.Constant()))
		if k == 0 {
			offset = difference
		} else if math.Abs(difference-offset) > 1e-9*size {
			t.Fatalf("%s: the structure is off by %v at one labeling and %v at another", name, offset, difference)
		}
	}
}

func TestRecoversPlantedRowsInAnyDisguise(t *testing.T) {
	for name, model := range map[string]*families.Model{
		"assignment": families.Assignment(10, 1), "tour": families.Tour(14, 1), "knapsack": families.Knapsack(60, 1, 1),
		"three knapsacks": families.Knapsack(40, 3, 1), "jobs": families.Jobs(20, 5, 1), "colouring": families.Colouring(60, 5, 300, 1),
		"bisection": families.Bisection(100, 1), "cardinality": families.Budget(60, 1, 1), "budget": families.Budget(200, 12, 1),
		"covering": families.Covering(150, 25, false, 1), "partition": families.Covering(300, 30, true, 1), "cube": families.Cube(7, 1),
		"depots": families.Depots(30, 8, 1), "sudoku": families.Sudoku(3, 1), "conflicts": families.Conflicts(100, true, 1),
	} {
		for seed, strength := range []float64{1, 3, 1000} {
			f := model.Penalised(strength)
			if seed > 0 {
				f = families.Disguised(f, 0.37/strength, uint64(seed))
			}
			label, want := fmt.Sprint(name, " at strength ", strength), len(model.Stated().Constraints)
			s := Recover(view.Of(f), budget.Never)
			switch {
			case s == nil:
				t.Errorf("%s: nothing was found", label)
			case len(s.Rows) != want || len(s.Gadgets) > 0:
				t.Errorf("%s: got %d rows and %d gadgets, want %d rows", label, len(s.Rows), len(s.Gadgets), want)
			default:
				checkDescribes(t, label, s, f)
			}
		}
	}
}

// In each of these, parts of a row pass for rows of their own, or a rough penalty makes the objective pass for conflicts.
func TestKeepsTheShortestExplanation(t *testing.T) {
	seeds := uint64(40)
	if testing.Short() {
		seeds = 4
	}
	for seed := range seeds {
		for name, model := range map[string]*families.Model{
			"weights to 2": families.Budget(60, 2, seed), "weights to 6": families.Budget(30, 6, seed), "weights to 12": families.Budget(80, 12, seed),
			"weights to 100": families.Budget(120, 100, seed), "cardinality": families.Budget(60, 1, seed), "bisection": families.Bisection(100, seed),
			"cube": families.Cube(7, seed), "partition": families.Covering(300, 30, true, seed),
		} {
			strength := []float64{1, 64, 1000}[seed%3]
			f, label := families.Disguised(model.Penalised(strength), 0.37, seed), fmt.Sprint(name, ", seed ", seed)
			s := Recover(view.Of(f), budget.Never)
			if s == nil {
				t.Fatalf("%s: nothing was found", label)
			}
			if got, want := len(s.Rows), len(model.Stated().Constraints); got != want {
				t.Errorf("%s: got %d rows, want %d", label, got, want)
			}
			checkDescribes(t, label, s, f)
		}
	}
}

// The first round finds only a part of one of these groups, and the second would cover its other pairs with thirteen more.
func TestMendsAGroupThatWasFoundInPart(t *testing.T) {
	f := families.Disguised(families.Covering(300, 30, true, 155).Penalised(1), 0.37, 155)
	if s := Recover(view.Of(f), budget.Never); s == nil || len(s.Rows) != 30 {
		t.Errorf("got %+v, want 30 rows", s)
	}
}

func TestRecoversGroupsThatAreLighterThanTheObjective(t *testing.T) {
	f := families.Disguised(families.Tour(20, 1).Penalised(0.4), 0.37, 1)
	if s := Recover(view.Of(f), budget.Never); s == nil || len(s.Rows) != 40 {
		t.Errorf("got %+v, want 40 rows", s)
	}
}

func TestRecoversChainsOfGadgets(t *testing.T) {
	for _, degree := range []int{3, 5} {
		f := families.Disguised(families.Products(40, 100, degree, 100, 1), 0.37, 1)
		s := Recover(view.Of(f), budget.Never)
		if s == nil || len(s.Gadgets) != 100*(degree-2) || len(s.Rows) > 0 {
			t.Fatalf("degree %d: got %+v", degree, s)
		}
		checkDescribes(t, "products", s, f)
	}
}

func TestFindsNothingWhereThereIsNothing(t *testing.T) {
	wishart, _ := families.Wishart(100, 60, 1)
	for name, f := range map[string]*core.Function{
		"dense": families.Random(300, 0.5, 0.5, 0.1, 1), "sparse": families.Random(2000, 0.005, 0.5, 0.1, 1),
		"strong unaries": families.Random(300, 0.5, 0.9, 20, 1), "grid": families.Grid(50, 1), "wishart": wishart,
	} {
		if suspect(view.Of(f), budget.Never) {
			t.Errorf("%s: a sample of the rows did not rule penalties out", name)
		}
	}
	// Any graph has cliques, and in an independent set none of them is a group.
	for name, f := range map[string]*core.Function{
		"independent set": families.Conflicts(200, false, 1).Penalised(1),
		"unweighted cut": families.Build(200, 1, func(b *core.Builder, rng *rand.Rand) {
			for u := range 200 {
				for v := range u {
					b.AddCut(u, v, -float64(rng.IntN(2)))
				}
			}
		}),
	} {
		if s := Recover(view.Of(f), budget.Never); s != nil {
			t.Errorf("%s: found %d rows and %d gadgets", name, len(s.Rows), len(s.Gadgets))
		}
	}
}

// Where every descent ends at one labeling, any clique keeps its count.
func TestOneDeepValleyHasNoGroups(t *testing.T) {
	f := families.Build(150, 1, func(b *core.Builder, rng *rand.Rand) {
		for u := range 150 {
			for v := range u + 1 {
				b.AddProduct(u, v, float64((1+rng.IntN(100))*(4*bit(rng.IntN(4) == 0)-2)))
			}
		}
	})
	r := &recovery{Structure: Structure{Objective: quadraticOf(view.Of(f), budget.Never)}, stopped: budget.Never, rng: random.New(0, 0)}
	r.findGroups()
	if len(r.Rows) > 0 {
		t.Errorf("found %d groups", len(r.Rows))
	}
}

func TestWhateverIsRecoveredDescribesTheFunction(t *testing.T) {
	found := 0
	for seed := range uint64(300) {
		f := families.Misleading(30, seed)
		if s := Recover(view.Of(f), budget.Never); s != nil {
			found++
			checkDescribes(t, fmt.Sprint("seed ", seed), s, f)
		}
	}
	if found < 50 {
		t.Errorf("only %d functions were taken for structured", found)
	}
}

func TestTighteningKeepsTheMinimum(t *testing.T) {
	const n = 12
	tightened := 0
	for seed := range uint64(200) {
		f := families.Disguised(families.Build(n, seed, func(b *core.Builder, rng *rand.Rand) {
			for u := range n {
				b.AddLinear(u, -float64(1+rng.IntN(9)))
				for v := range u {
					b.AddProduct(u, v, float64(min(1, rng.IntN(4))*(5+rng.IntN(60))))
				}
			}
		}), 1, seed)
		g := view.Of(f)
		tight, firm := Tighten(g, 0, budget.Never), Tighten(g, 0x1p-16, budget.Never)
		tightened += bit(tight != g)
		best := make(core.Labeling, n)
		for x := range brute.Labelings(n) {
			if tight.Energy(x) < tight.Energy(best) {
				copy(best, x)
			}
		}
		descent.Descent{Graph: firm}.Run(best, budget.Never)
		if got, want := f.Energy(best), brute.Minimum(&core.Problem{Function: f}); got != want {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
	if tightened < 100 {
		t.Errorf("only %d functions were tightened", tightened)
	}
}
