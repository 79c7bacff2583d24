package program_test

import (
	"math"
	"slices"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
	"qpbf/core/internal/testkit/brute"
)

func propagator(p *program.Program) *program.Propagator {
	return program.NewPropagator(p, budget.Until(budget.Never))
}

func within(domains []model.Range, x []int64) bool {
	for u, d := range domains {
		if !d.Has(x[u]) {
			return false
		}
	}
	return true
}

func TestPropagationAndProbingLoseNoSolutionAndCanBeUndone(t *testing.T) {
	var propagated, probed int
	for p, rng := range brute.Programs(1500, true) {
		solutions, _ := brute.Solutions(p)
		g := propagator(p)
		reach, u := slices.Clone(g.Reach), rng.Int32N(int32(p.N()))
		g.Narrow(u, program.AtMost(p.Domains[u].Lower+rng.Int64N(3)))
		solutions = slices.DeleteFunc(solutions, func(x []int64) bool { return !within(g.Now, x) })
		first := g.Mark()
		feasible := g.Propagate()
		second := g.Mark()
		feasible = feasible && g.Probe()
		propagated, probed = propagated+min(1, second-first), probed+min(1, g.Mark()-second)
		if slices.ContainsFunc(solutions, func(x []int64) bool { return !feasible || !within(g.Now, x) }) {
			t.Fatalf("%+v has lost a solution in %v", p, g.Now)
		}
		if g.Undo(0); !slices.Equal(g.Now, p.Domains) || !slices.Equal(g.Reach, reach) {
			t.Fatalf("%+v is left with %v and %v", p, g.Now, g.Reach)
		}
	}
	if propagated < 20 || probed < 5 {
		t.Errorf("propagation narrowed %d programs, and probing %d", propagated, probed)
	}
}

func TestPropagationFollowsAChainOfPrecedences(t *testing.T) {
	p := program.New(slices.Repeat([]model.Range{{Upper: 1000}}, 21))
	for u := range int32(20) {
		p.AddRow([]program.Entry{{Index: 20 - u, Weight: 1}, {Index: 19 - u, Weight: -1}}, program.AtLeast(7))
	}
	if g := propagator(p.Index()); !g.Propagate() || g.Now[20].Lower != 140 || g.Now[0].Upper != 860 {
		t.Errorf("got %v", g.Now)
	}
}

// checkReduction wants the same optimum, and each solution to lead back to one that costs the same.
func checkReduction(t *testing.T, p *program.Program, r *program.Reduction) {
	t.Helper()
	_, want := brute.Solutions(p)
	got := int64(program.Infinite)
	if r != nil {
		var solutions [][]int64
		solutions, got = brute.Solutions(r.Program)
		for _, y := range solutions {
			if x := r.Expand(y); !brute.Meets(p, x) || brute.RowSum(p, program.Objective, x) != brute.RowSum(r.Program, program.Objective, y) {
				t.Fatalf("%v of %+v is %v in %+v", y, r.Program, x, p)
			}
		}
	}
	if got != want {
		t.Fatalf("the optimum of %+v is %d, and %d once it is reduced", p, want, got)
	}
}

func TestAReductionKeepsTheOptimum(t *testing.T) {
	for _, quadratic := range []bool{false, true} {
		for p := range brute.Programs(1000, quadratic) {
			r := propagator(p).Reduce()
			if checkReduction(t, p, r); r != nil {
				checkReduction(t, p, r.Then(propagator(r.Program).Reduce()))
			}
		}
	}
}

func TestAReductionTightensABigMAndDropsWhatCostsOnly(t *testing.T) {
	p := program.New([]model.Range{{Upper: 9}, {Upper: 1}, {Upper: 5}})
	copy(p.Cost, []int64{-1, 4, 1})
	p.AddRow([]program.Entry{{Index: 0, Weight: 2}, {Index: 1, Weight: -1000}, {Index: 2, Weight: 2}}, program.AtMost(0))
	r := propagator(p.Index()).Reduce()
	if want := []program.Entry{{Index: 0, Weight: 1}, {Index: 1, Weight: -9}}; r.N() != 2 || !slices.Equal(r.Rows.Items, want) {
		t.Errorf("got %+v", r.Program)
	}
}

func TestALinearisationIsEquivalent(t *testing.T) {
	var conditioned, extended int
	for p := range brute.Programs(1000, true) {
		r := p.Linearised(2)
		if r == nil || p.Linear() {
			continue
		}
		if checkReduction(t, p, r); !r.Linear() {
			t.Fatal("products are left")
		}
		conditioned, extended = conditioned+int(model.Bit(r.N() == p.N())), extended+int(model.Bit(r.N() > p.N()))
	}
	if min(conditioned, extended) < 3 {
		t.Errorf("%d were linear without further variables, and %d with", conditioned, extended)
	}
}

func TestCountingFromZeroChangesNoSum(t *testing.T) {
	for p, rng := range brute.Programs(300, true) {
		q, x, y := p.FromZero(), make([]int64, p.N()), make([]int64, p.N())
		for u, d := range p.Domains {
			y[u] = rng.Int64N(d.Upper - d.Lower + 1)
			x[u] = d.Lower + y[u]
		}
		got, violation := q.Evaluate(y)
		if want := brute.RowSum(p, program.Objective, x); got != want || (violation.Broken == 0) != brute.Meets(p, x) {
			t.Fatalf("%+v at %v gives %d and %+v, want %d", p, x, got, violation, want)
		}
	}
}

func TestACertificateHoldsForAnyMultipliers(t *testing.T) {
	for p, rng := range brute.Programs(1000, false) {
		solutions, least := brute.Solutions(p)
		c, y := program.NewCertificate(p), make([]float64, p.M())
		for i := range y {
			y[i] = math.Ldexp(rng.NormFloat64(), rng.IntN(40)-35)
		}
		c.Certify(y, p.Domains)
		for _, x := range solutions {
			objective := brute.RowSum(p, program.Objective, x)
			for u, d := range p.Domains {
				if c.Least() > least || !c.Within(int32(u), d, objective).Has(x[u]) {
					t.Fatalf("%+v: the bound %v and the costs %v rule out %v", p, c.Bound, c.Reduced, x)
				}
			}
		}
		if c.Refute(y, p.Domains); c.Bound > 0 && solutions != nil {
			t.Fatalf("%+v was refuted", p)
		}
	}
}

// The two rows are the same equation, so any two opposite multipliers give exactly 0. Huge ones round by more than a unit.
func TestACertificateAllowsForItsRounding(t *testing.T) {
	p := program.New([]model.Range{{Upper: 1000}, {Upper: 1000}})
	for _, times := range []int64{1, 3} {
		p.AddRow([]program.Entry{{Index: 0, Weight: 7 * times}, {Index: 1, Weight: 11 * times}}, program.Only(18000*times))
	}
	c := program.NewCertificate(p.Index())
	for k := range 200 {
		y := 1e15 * (1 + float64(k)/199)
		if c.Refute([]float64{y, -y / 3}, p.Domains); c.Bound > 0 {
			t.Fatalf("the multiplier %v refutes a program that has a solution, by %v", y, c.Bound)
		}
	}
}
