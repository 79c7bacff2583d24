package solve

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
	"qpbf/core/internal/run"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
	"qpbf/internal/stated"
)

// restated changes the numbers of each row by what factor gives, and those of the objective by cost.
func restated(t *testing.T, p *program.Program, factor func() func(float64) float64, cost func(int64) float64) *core.Problem {
	m, q := stated.New(0, stated.Limits{}.OrDefault()), &core.Problem{}
	objective := stated.Terms[stated.Products](m)
	for u, d := range p.Domains {
		objective.Add(m.AddVariable(stated.Domain{Lowest: d.Lower, Highest: d.Upper}), stated.None, cost(p.Cost[u]))
	}
	for _, product := range p.ProductsOf(program.Objective) {
		objective.Add(int(product.U), int(product.V), cost(product.Weight))
	}
	for i, sides := range p.Sides {
		scaled := factor()
		row := core.Constraint{Lower: math.Inf(-1), Upper: math.Inf(1)}
		if sides.Lower > -program.Infinite {
			row.Lower = scaled(float64(sides.Lower))
		}
		if sides.Upper < program.Infinite {
			row.Upper = scaled(float64(sides.Upper))
		}
		for _, e := range p.Rows.At(int32(i)) {
			row.Terms = append(row.Terms, core.Term{Variable: int(e.Index), Weight: scaled(float64(e.Weight))})
		}
		for _, product := range p.ProductsOf(int32(i)) {
			row.Terms = append(row.Terms, core.Term{Variable: p.N() + m.RowPairs.Add(int(product.U), int(product.V)), Weight: scaled(float64(product.Weight))})
		}
		q.Constraints = append(q.Constraints, row)
	}
	if err := m.Attach(q); err != nil {
		t.Fatal(err)
	}
	return q
}

// The energies and the rows are those of the model as it was stated, or of its lowering, and not those of the program that is made of either.
func TestProgramsAgreeWithBruteForceWhateverTheirNumbers(t *testing.T) {
	skipIfShort(t)
	var all, settled int
	for _, quadratic := range []bool{false, true} {
		for given, rng := range brute.Programs(150, quadratic) {
			kind := rng.IntN(4)
			factor := func() func(float64) float64 {
				return []func(float64) float64{
					func(w float64) float64 { return w }, func(w float64) float64 { return w / 100 }, func(w float64) float64 { return w * math.Pi },
					func(w float64) float64 { return w * (1 + 1e-9*rng.Float64()) },
				}[rng.IntN(4)]
			}
			p := restated(t, given, factor, []func(int64) float64{
				func(w int64) float64 { return float64(w) }, func(w int64) float64 { return float64(w%4) / 10 },
				func(w int64) float64 { return float64(w) * math.Sqrt2 }, func(int64) float64 { return rng.NormFloat64() },
			}[kind])
			energy := stated.Of(p).Energy
			if rng.IntN(2) == 0 || p.Function != nil {
				if err := p.Lower(); err != nil {
					t.Fatal(err)
				}
				energy = func(x []int64) float64 { return p.Energy(stated.CheapestBits(p, x)) }
			}
			least := math.Inf(1)
			for x := range brute.Points(given.Domains) {
				least = min(least, energy(x))
			}
			view := stated.ProgramOf(p)
			if view == nil {
				continue
			}
			if _, err := Program(t.Context(), p, view, "prove", core.Settings{Seed: rng.Uint64(), Threads: 1}, ProgramOptions{Proving: true, Effort: 4}); err != nil {
				t.Fatal(err)
			}
			got, stop := energy(stated.Values(p)), p.Stages[0].Stop
			if p.LowerBound != nil && *p.LowerBound > least || p.Infeasible && least < math.Inf(1) || got != p.Stages[0].Energy || got > least+1e-6*math.Abs(least)+1e-12 {
				t.Fatalf("%+v: got %v, the bound %v and %v, want %v", given, got, p.LowerBound, stop, least)
			}
			if proven := stop == core.StopOptimal || stop == core.StopInfeasible; !proven && (kind == 0 || !quadratic) {
				t.Errorf("%+v with costs of kind %d is not proven", given, kind)
			} else {
				all, settled = all+1, settled+int(model.Bit(proven))
			}
		}
	}
	if 2*settled < all {
		t.Errorf("%d of %d were proven", settled, all)
	}
}

func TestProgramsRepeatOnAnyThreads(t *testing.T) {
	for name, problem := range map[string]func() *core.Problem{
		"lot sizing": func() *core.Problem { return families.LotSizing(5, 12, 1) },
		"covering":   func() *core.Problem { return families.Covering(1000, 100, true, 1).Stated() },
	} {
		var first []int64
		for _, threads := range []int{1, 4} {
			p := problem()
			if _, err := Program(t.Context(), p, ProgramOf(p), "essp", core.Settings{Threads: threads}, ProgramOptions{Effort: 0.2}); err != nil {
				t.Fatal(err)
			}
			if first != nil && !slices.Equal(stated.Values(p), first) {
				t.Errorf("%s: %d threads give other values", name, threads)
			}
			first = stated.Values(p)
		}
	}
}

// The costs are a tenth of the weights of an equation. So all solutions tie on paper, and only the last bits tell them apart.
func TestAProofVisitsTheTiesOfDecimalCosts(t *testing.T) {
	skipIfShort(t)
	for seed := range uint64(40) {
		rng, given := rand.New(rand.NewPCG(seed, 0)), program.New(nil)
		var entries []program.Entry
		for u := range int32(4) {
			w := 1 + rng.Int64N(9)
			given.Domains, given.Cost, entries = append(given.Domains, model.Range{Lower: -2, Upper: 4}), append(given.Cost, w), append(entries, program.Entry{Index: u, Weight: w})
		}
		given.AddRow(entries, program.Only(0))
		p := restated(t, given.Index(), func() func(float64) float64 { return math.Round }, func(w int64) float64 { return float64(w) / 10 })
		least, model := math.Inf(1), stated.Of(p)
		if seed%2 == 0 {
			for x := range brute.Points(given.Domains) {
				least = min(least, model.Energy(x))
			}
		} else if p.Lower() == nil {
			least = brute.Minimum(p)
		}
		_, err := Program(t.Context(), p, stated.ProgramOf(p), "prove", core.Settings{Seed: seed, Threads: 1}, ProgramOptions{Proving: true, Report: func(r *run.Run, _ int64) {
			if bound := r.Problem.LowerBound; bound != nil && *bound > least {
				t.Errorf("seed %d: the bound %v is above %v", seed, *bound, least)
			}
		}})
		if stage := p.Stages[0]; err != nil || stage.Energy != least || stage.Stop != core.StopOptimal {
			t.Errorf("seed %d: got %v and %v, want %v", seed, stage.Energy, stage.Stop, least)
		}
	}
}

// dimod gives an integer the upper bound 2^53 - 1. The squares of such values fit no program, and a box around 0 need not have the optimum.
func TestDomainsThatStandForNoBoundsAreSearchedInABox(t *testing.T) {
	skipIfShort(t)
	for _, c := range []struct {
		side    float64
		reached bool
	}{{5000, true}, {1 << 40, false}} {
		m, p := stated.New(0, stated.Limits{}.OrDefault()), &core.Problem{Constraints: []core.Constraint{core.Exactly(c.side)}}
		for u := range 4 {
			stated.Terms[stated.Products](m).Add(m.AddVariable(stated.Domain{Highest: 1<<53 - 1}), u, 1)
			p.Constraints[0].Terms = append(p.Constraints[0].Terms, core.Term{Variable: u, Weight: 1})
		}
		if err := m.Attach(p); err != nil {
			t.Fatal(err)
		}
		if _, err := Program(t.Context(), p, ProgramOf(p), "essp", core.Settings{Threads: 1}, ProgramOptions{}); err != nil {
			t.Fatal(err)
		}
		if got := stated.Energy(p); (got == c.side*c.side/4) != c.reached || p.Infeasible || p.LowerBound != nil {
			t.Errorf("with the side %v: got %v, the bound %v, and infeasible is %v", c.side, got, p.LowerBound, p.Infeasible)
		}
	}
}
