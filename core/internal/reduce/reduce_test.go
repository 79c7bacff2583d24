package reduce

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/brute"
	"qpbf/core/internal/run"
)

func never() bool { return false }

func mustCondition(t *testing.T, p *core.Problem) *Reduction {
	t.Helper()
	r, err := Condition(p)
	if err != nil {
		t.Fatalf("%s: %v", p.Name, err)
	}
	return r
}

func mustSplit(t *testing.T, r *Reduction, budget int) *Split {
	t.Helper()
	s, err := r.Split(NewSurvey(r.Function, never), budget, never)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestConditioningKeepsEnergies(t *testing.T) {
	for p := range brute.Problems(600, 8) {
		r := mustCondition(t, p)
		if n := r.Function.N(); n >= 3 && len(p.Forbidden) == 0 {
			r.Commit([]core.Assignment{{Variable: 1, Value: uint8(n % 2)}}, []core.Merge{{Variable: 0, Into: 2, Opposite: n%3 > 0}})
			if r = mustCondition(t, p); r.Function.N() != n-2 || p.Validate() != nil {
				t.Fatalf("%s: %d of %d variables are left: %v", p.Name, r.Function.N(), n, p.Validate())
			}
		}
		for y := range brute.Labelings(r.Function.N()) {
			want, got := p.Energy(r.ExpandAsIs(y)), r.Function.Energy(y)
			tolerance := r.Slack + 1e-15*(math.Abs(want)+math.Abs(r.Function.Constant()))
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
		_, err := Condition(p)
		if want := math.IsInf(brute.Minimum(p), 1); errors.Is(err, errInfeasible) != want {
			t.Fatalf("%v with %v: got %v", p.Forbidden, p.Evidence, err)
		}
		infeasible += int(bit(err != nil))
	}
	if infeasible < 100 {
		t.Fatalf("only %d cases were infeasible", infeasible)
	}
}

func TestSmallProblemsAreSolvedExactly(t *testing.T) {
	for p := range brute.Problems(1500, 12) {
		r := mustCondition(t, p)
		s := mustSplit(t, r, 0)
		if len(s.Parts) > 0 {
			t.Fatalf("%s: %d parts are left", p.Name, len(s.Parts))
		}
		want := brute.Minimum(p)
		if got := p.Energy(r.Expand(s.Expand(nil))); s.truncation == 0 && got != want || s.Bound(nil) > want {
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
		s := mustSplit(t, mustCondition(t, &core.Problem{Function: f}), 0)
		x := run.RandomLabeling(f.N(), rng)
		labelings := s.Project(x)
		var energies []float64
		for k, part := range s.Parts {
			energies = append(energies, part.Function.Energy(labelings[k]))
		}
		if got := f.Energy(s.Expand(labelings)); got != s.Bound(energies) || got > f.Energy(x) {
			t.Fatalf("round %d: expanded to %v from %v, but the parts give %v", round, got, f.Energy(x), s.Bound(energies))
		}
		several += int(bit(len(s.Parts) == 3))
	}
	if several < 30 {
		t.Fatalf("only %d functions came apart", several)
	}
}
