package simplify

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/testkit/brute"
)

func terms(weights ...float64) (terms []core.Term) {
	for u, w := range weights {
		terms = append(terms, core.Term{Variable: u, Weight: w})
	}
	return terms
}

func problem(t *testing.T, linear []float64, rows ...core.Constraint) *core.Problem {
	b := core.NewBuilder(len(linear))
	for u, a := range linear {
		b.AddLinear(u, a)
	}
	f, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return &core.Problem{Function: f, Constraints: rows}
}

// checkPenalties reports whether p was turned into a function small enough to try.
func checkPenalties(t *testing.T, p *core.Problem) bool {
	t.Helper()
	q, rounding, err := Unconstrained(p, math.MaxInt)
	minimum, n := brute.Minimum(p), p.Function.N()
	if infeasible := err != nil && strings.Contains(err.Error(), "no labeling is feasible"); infeasible && !math.IsInf(minimum, 1) {
		t.Fatalf("%s: %v, but the minimum is %v", p.Name, err, minimum)
	}
	if err != nil || q.Function.N() > 11 {
		return false
	}
	// Energies are themselves rounded.
	room := 2*rounding + 0x1p-51*math.Abs(minimum)
	lowest, withBestSlack := brute.Minimum(q), map[string]float64{}
	for y := range brute.Labelings(q.Function.N()) {
		x, energy := y[:n], q.Energy(y)
		if old, seen := withBestSlack[x.String()]; !seen || energy < old {
			withBestSlack[x.String()] = energy
		}
		// A huge constant hides differences that the function has.
		if energy == lowest && math.Abs(q.Function.Constant()) < 1e9 && !(p.Energy(x) <= minimum+room) {
			t.Fatalf("%s: %v is a minimum with penalties, but has the energy %v and not %v", p.Name, y, p.Energy(x), minimum)
		}
	}
	for x := range brute.Labelings(n) {
		if got, want := withBestSlack[x.String()], p.Energy(x); !math.IsInf(want, 1) && math.Abs(got-want) > rounding+0x1p-51*math.Abs(want) {
			t.Fatalf("%s: the energy of %v went from %v to %v", p.Name, x, want, got)
		}
	}
	return true
}

func TestPenaltiesKeepTheOptimum(t *testing.T) {
	drawn, checked := 0, 0
	for p := range brute.TangledProblems(1000, 6) {
		drawn++
		if checkPenalties(t, p) {
			checked++
		}
	}
	if 100*checked < 45*drawn {
		t.Errorf("only %d of %d problems were checked", checked, drawn)
	}
}

// Few rows and whole weights are where the cheapest repairs apply, and where a tie would show.
func TestWholePenaltiesAreExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 1500 {
		p := &core.Problem{Function: brute.Function(rng, 5, rng.Float64()*rng.Float64(), brute.Tied)}
		hidden := random.Labeling(5, rng)
		for range 1 + rng.IntN(3) {
			p.Constraints = append(p.Constraints, brute.Row(rng, hidden))
		}
		if _, rounding, err := Unconstrained(p, math.MaxInt); err != nil || rounding != 0 {
			t.Fatalf("%v: got %v, %v", p.Constraints, rounding, err)
		}
		checkPenalties(t, p)
	}
}

func TestSlackIsSpared(t *testing.T) {
	for name, c := range map[string]struct {
		row  core.Constraint
		bits int
	}{
		"equation":            {core.Exactly(7, terms(3, 4, 5, 2)...), 0},
		"at most one":         {core.AtMost(1, terms(1, 1, 1, 1)...), 0},
		"at most one, veiled": {core.AtMost(9, terms(5, 6, 7, 9)...), 0},
		"implication":         {core.AtMost(0, terms(3, -8)...), 0},
		"range of a pair":     {core.Constraint{Terms: terms(2, 7), Lower: 1, Upper: 8}, 0},
		"switch":              {core.AtMost(0, terms(1, 2, 3, -1000)...), 0},
		"redundant":           {core.AtMost(14, terms(3, 4, 5, 2)...), 0},
		"too large to fit":    {core.AtMost(1, terms(1, 1, 50, 1)...), 0},
		"clause of three":     {core.AtLeast(1, terms(1, 1, 1)...), 1},
		"redundant side":      {core.Constraint{Terms: terms(1, 1, 1, 1), Lower: -100, Upper: 3}, 1},
		"common divisor":      {core.AtMost(750, terms(100, 300, 400, 500)...), 2},
		"decimals":            {core.AtMost(0.75, terms(0.1, 0.3, 0.4, 0.5)...), 2},
		"needless size":       {core.AtLeast(3, terms(1, 1, 2, 1000)...), 2},
	} {
		p := problem(t, []float64{-1, 2, -3, -4}, c.row)
		if names, err := Slack(p); err != nil || len(names) != c.bits || !checkPenalties(t, p) {
			t.Errorf("%s: got %v, %v", name, names, err)
		}
	}
}

func TestPenaltiesAreSmall(t *testing.T) {
	cycle := []core.Constraint{core.Exactly(1, terms(1, 1)...), core.Exactly(1, terms(0, 1, 1)...), core.Exactly(0, terms(1, 0, -1)...)}
	for name, c := range map[string]struct {
		p    *core.Problem
		want float64
	}{
		"one flip":       {problem(t, []float64{-3, -50, -70}, core.AtMost(1, terms(1, 1)...), core.AtMost(1, terms(0, 1, 1)...)), 3 + 1},
		"one component":  {problem(t, []float64{1, 2, 3, -1000}, cycle...), 2 * (6 + 1)},
		"a feasible one": {problem(t, []float64{1, 20, 3}, cycle...), 2 * (4 + 1)},
	} {
		c.p.Labeling = core.Labeling{1, 0, 1, 0}[:c.p.Function.N()]
		q, _, err := Unconstrained(c.p, math.MaxInt)
		if err != nil {
			t.Fatal(err)
		}
		if _, weights := q.Function.Row(0); weights[0] != c.want {
			t.Errorf("%s: the first pair weighs %v, not %v", name, weights[0], c.want)
		}
	}
}

func TestRefusalsNameTheRow(t *testing.T) {
	for want, row := range map[string]core.Constraint{
		"constraint budget cannot be met":                     core.Exactly(3, terms(2, 4, 2, 2)...),
		"constraint budget has no exact penalty":              core.AtMost(4, terms(math.Pi, math.E, 1, math.Phi)...),
		"keep the optimum beside the penalty of constraint b": core.Exactly(3e9+1, terms(1e9, 2e9+1, 3e9+1, 5e8)...),
		"the penalty of constraint budget takes 10 pairs":     core.AtMost(2, terms(1, 1, 1, 1)...),
	} {
		row.Name = "budget"
		if _, _, err := Unconstrained(problem(t, []float64{-1, -2, -3, -4}, row), 9); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestSlackNamesAreNew(t *testing.T) {
	p := problem(t, []float64{1, 1, 1}, core.AtLeast(1, terms(1, 1, 1)...))
	p.Source.Names = []string{"a", "slack0_0", "c"}
	if q, _, err := Unconstrained(p, 100); err != nil || !slices.Equal(q.Source.Names, []string{"a", "slack0_0", "c", "slack0_0_"}) {
		t.Errorf("got %+v, %v", q, err)
	}
}
