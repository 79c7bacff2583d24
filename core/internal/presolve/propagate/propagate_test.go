package propagate

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/testkit/brute"
)

func unlimited() *budget.Budget { return budget.Until(budget.Never) }

func problem(n int, rows ...core.Constraint) *core.Problem {
	f, _ := core.NewBuilder(n).Build()
	return &core.Problem{Function: f, Constraints: rows}
}

func weighted(weights ...float64) (terms []core.Term) {
	for u, w := range weights {
		terms = append(terms, core.Term{Variable: u, Weight: w})
	}
	return terms
}

func units(first, count, stride int) (terms []core.Term) {
	for k := range count {
		terms = append(terms, core.Term{Variable: first + k*stride, Weight: 1})
	}
	return terms
}

// seating gives each guest one seat, and each seat at most one guest.
func seating(guests, seats int) *core.Problem {
	p := problem(guests * seats)
	for guest := range guests {
		p.Constraints = append(p.Constraints, core.Exactly(1, units(guest*seats, seats, 1)...))
	}
	for seat := range seats {
		p.Constraints = append(p.Constraints, core.AtMost(1, units(seat, guests, seats)...))
	}
	return p
}

// colouring has a planted colouring of a random graph.
func colouring(nodes, edges, colours int, rng *rand.Rand) *core.Problem {
	p := problem(nodes * colours)
	for u := range nodes {
		p.Constraints = append(p.Constraints, core.Exactly(1, units(u*colours, colours, 1)...))
	}
	for len(p.Forbidden) < edges*colours {
		u, v := rng.IntN(nodes), rng.IntN(nodes)
		for c := 0; c < colours && u%colours != v%colours; c++ {
			p.Forbidden = append(p.Forbidden, core.Combination{{Variable: u*colours + c, Value: 1}, {Variable: v*colours + c, Value: 1}})
		}
	}
	return p
}

func TestAgainstBruteForce(t *testing.T) {
	for p := range brute.TangledProblems(2000, 8) {
		fixed, infeasible := Implied(p, unlimited())
		feasible := false
		for x := range brute.Labelings(p.Function.N()) {
			if !brute.Allows(p, x) {
				continue
			}
			if infeasible || slices.ContainsFunc(fixed, func(a core.Assignment) bool { return x[a.Variable] != a.Value }) {
				t.Fatalf("%s: %v is feasible, against %v, %v", p.Name, x, fixed, infeasible)
			}
			if !feasible {
				if got, _ := Search(p, x, unlimited()); !slices.Equal(got, x) {
					t.Fatalf("%s: the feasible hint %v became %v", p.Name, x, got)
				}
			}
			feasible = true
		}
		x, exhausted := Search(p, p.Labeling, unlimited())
		if exhausted == feasible || (x != nil) != feasible || feasible && !brute.Allows(p, x) {
			t.Fatalf("%s: got %v, %v, but feasible is %v", p.Name, x, exhausted, feasible)
		}
	}
}

func TestImpliedFollowsEveryKindOfRestriction(t *testing.T) {
	p := problem(6, core.AtMost(0.3, weighted(0.1, 0.3)...), core.AtLeast(2, weighted(0, 0, 0, 1, 1, 1)...))
	p.Evidence = []core.Assignment{{Variable: 0, Value: 1}}
	p.Forbidden = []core.Combination{{{Variable: 1}, {Variable: 2}}}
	p.Merged = []core.Merge{{Variable: 3, Into: 2, Opposite: true}}
	want := []core.Assignment{{Variable: 1}, {Variable: 2, Value: 1}, {Variable: 3}, {Variable: 4, Value: 1}, {Variable: 5, Value: 1}}
	if got, infeasible := Implied(p, unlimited()); infeasible || !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, infeasible)
	}
}

func TestParity(t *testing.T) {
	for _, p := range []*core.Problem{
		problem(5, core.Exactly(0.5, weighted(0.2, 0.4, 0.2, 0.2, 0.2)...)),
		problem(5, core.Exactly(5, weighted(1, 2, 2, 2, 2)...), core.AtMost(0, weighted(1)...)),
	} {
		if _, infeasible := Implied(p, unlimited()); !infeasible {
			t.Errorf("%v passed", p.Constraints)
		}
	}
}

func TestSearchNeedsLittleWork(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	const long = 100_000
	for name, p := range map[string]*core.Problem{
		"permutation": seating(60, 60),
		"colouring":   colouring(150, 340, 3, rng),
		"long row":    problem(long, core.Exactly(long/3, units(0, long, 1)...)),
	} {
		for _, hint := range []core.Labeling{nil, random.Labeling(p.Function.N(), rng)} {
			if x, _ := Search(p, hint, unlimited().Allowing(2e8)); x == nil || math.IsInf(p.Energy(x), 1) {
				t.Errorf("%s: nothing feasible was found", name)
			}
		}
	}
}

func TestOnlyAFinishedSearchIsAProof(t *testing.T) {
	if x, exhausted := Search(seating(8, 7), nil, unlimited()); x != nil || !exhausted {
		t.Errorf("8 guests: got %v, %v", x, exhausted)
	}
	b := unlimited().Allowing(1e6)
	if x, exhausted := Search(seating(20, 19), nil, b); x != nil || exhausted || b.Spent() > 2e6 {
		t.Errorf("20 guests: got %v, %v after %d", x, exhausted, b.Spent())
	}
}
