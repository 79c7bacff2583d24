package reduce

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/testkit/brute"
)

func never() bool { return false }

func mustCondition(t *testing.T, p *core.Problem) *Reduction {
	t.Helper()
	r, err := Condition(p, budget.Until(never))
	if err != nil {
		t.Fatalf("%s: %v", p.Name, err)
	}
	return r
}

func mustSplit(t *testing.T, r *Reduction) *Split {
	t.Helper()
	s, err := r.Split(budget.Until(never).Allowing(0), never)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestConditioningKeepsEnergies(t *testing.T) {
	for p := range brute.Problems(600, 8) {
		r := mustCondition(t, p)
		if n := r.N(); n >= 3 && len(p.Forbidden) == 0 {
			ties := NewTies(n)
			ties.Fix(model.Literal(2 + n%2))
			ties.Merge(0, model.Literal(4+model.Bit(n%3 > 0)))
			p.Fixed, p.Merged = r.Findings().With(r, ties).Fixings()
			r = mustCondition(t, p)
			if r.N() != n-2 || p.Validate() != nil {
				t.Fatalf("%s: %d of %d variables are left: %v", p.Name, r.N(), n, p.Validate())
			}
		}
		for y := range brute.Labelings(r.N()) {
			want, got := p.Energy(r.Literals.Expand(y)), r.Graph.Energy(y)
			tolerance := r.Slack + 1e-15*(math.Abs(want)+math.Abs(r.Graph.Constant()))
			if !math.IsInf(want, 1) && math.Abs(got-want) > tolerance {
				t.Fatalf("%s at %v: %v, want %v", p.Name, y, got, want)
			}
			if math.IsInf(p.Energy(r.Expand(y)), 1) {
				t.Fatalf("%s: %v was not repaired", p.Name, y)
			}
		}
	}
}

func TestInfeasibilityIsFoundExactly(t *testing.T) {
	rng, infeasible := rand.New(rand.NewPCG(1, 2)), 0
	for range 2000 {
		p := &core.Problem{Function: brute.Function(rng, 6, 0.5, brute.Tied)}
		draw := func() core.Assignment { return core.Assignment{Variable: rng.IntN(6), Value: uint8(rng.IntN(2))} }
		p.Evidence = []core.Assignment{draw()}
		for range rng.IntN(14) {
			p.Forbidden = append(p.Forbidden, core.Combination{draw(), draw()})
		}
		_, err := Condition(p, budget.Until(never))
		if want := math.IsInf(brute.Minimum(p), 1); errors.Is(err, ErrInfeasible) != want {
			t.Fatalf("%v with %v: got %v", p.Forbidden, p.Evidence, err)
		}
		infeasible += int(model.Bit(err != nil))
	}
	if infeasible < 100 {
		t.Fatalf("only %d cases were infeasible", infeasible)
	}
}

func TestSmallProblemsAreSolvedExactly(t *testing.T) {
	for p := range brute.Problems(1500, 12) {
		r := mustCondition(t, p)
		s := mustSplit(t, r)
		if len(s.Parts) > 0 {
			t.Fatalf("%s: %d parts are left", p.Name, len(s.Parts))
		}
		want := brute.Minimum(p)
		if got := p.Energy(s.Expand(nil)); s.truncation == 0 && got != want || s.Bound(nil) > want {
			t.Fatalf("%s: energy %v and bound %v, want %v", p.Name, got, s.Bound(nil), want)
		}
		if s.truncation == 0 && s.Bound(nil) != want {
			t.Fatalf("%s: bound %v, want %v", p.Name, s.Bound(nil), want)
		}
	}
}

func TestPartsAddUpToTheWhole(t *testing.T) {
	rng, several := rand.New(rand.NewPCG(3, 4)), 0
	for round := range 60 {
		// Three blocks, too large to enumerate, and in every other round too dense to eliminate.
		b := core.NewBuilder(240)
		b.AddConstant(7)
		for range 700 + round%2*4000 {
			u := rng.IntN(240)
			b.AddProduct(u, rng.IntN(80)*3+u%3, float64(rng.IntN(19)-9))
		}
		f, _ := b.Build()
		s := mustSplit(t, mustCondition(t, &core.Problem{Function: f}))
		x := random.Labeling(f.N(), rng)
		y := s.Project(x)
		var energies []float64
		for _, part := range s.Parts {
			energies = append(energies, part.Graph.Energy(part.Share(y)))
		}
		if got := f.Energy(s.Expand(y)); got != s.Bound(energies) || got > f.Energy(x) {
			t.Fatalf("round %d: expanded to %v from %v, but the parts give %v", round, got, f.Energy(x), s.Bound(energies))
		}
		several += int(model.Bit(len(s.Parts) == 3))
	}
	if several < 30 {
		t.Fatalf("only %d functions came apart", several)
	}
}

func TestEveryMinimumUnderThePenaltiesIsFeasible(t *testing.T) {
	for p := range brute.Problems(3000, 7) {
		r := mustCondition(t, p)
		lowest := brute.Minimum(&core.Problem{Function: r.Graph.Function})
		for y := range brute.Labelings(r.N()) {
			// Under mixed weights a small penalty can vanish in the rounding of an energy.
			if math.Abs(lowest) < 1e3 && r.Slack == 0 && r.Graph.Energy(y) == lowest && math.IsInf(p.Energy(r.Literals.Expand(y)), 1) {
				t.Fatalf("%s: the minimum %v is infeasible", p.Name, y)
			}
		}
	}
}

func TestAPenaltyIsSizedByItsOwnVariables(t *testing.T) {
	b := core.NewBuilder(4)
	b.AddLinear(0, -3)
	b.AddLinear(1, -100)
	b.AddProduct(2, 3, 1e9)
	f, _ := b.Build()
	r := mustCondition(t, &core.Problem{Function: f, Forbidden: []core.Combination{{{Variable: 0, Value: 1}, {Variable: 1, Value: 1}}}})
	if got := r.Graph.Energy(core.Labeling{1, 1, 0, 0}); got != -103+4 {
		t.Errorf("the forbidden combination has the energy %v, want -99", got)
	}
}

// As two inequalities, the equation would put a wall in the way of every move on its variables.
func TestOppositeCombinationsBesideARowAreOneEquation(t *testing.T) {
	f, _ := core.NewBuilder(4).Build()
	term := func(u int, w float64) core.Term { return core.Term{Variable: u, Weight: w} }
	for _, equation := range []core.Constraint{core.Exactly(1, term(0, 1), term(3, 1)), core.Exactly(0, term(0, 1), term(3, -1))} {
		p := &core.Problem{Function: f, Constraints: []core.Constraint{core.AtMost(2, term(0, 1), term(1, 1), term(2, 1))}, Forbidden: model.Forbidden(equation)}
		rows := mustCondition(t, p).Rows
		if len(rows) != 2 {
			t.Fatalf("%v: got the rows %v", equation, rows)
		}
		for x := range brute.Labelings(4) {
			if got, want := rows[1].Excess(x) == 0, equation.Excess(x) == 0; got != want {
				t.Errorf("%v at %v: the row %v holds: %v", equation, x, rows[1], got)
			}
		}
	}
}
