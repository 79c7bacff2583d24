package reduce

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/brute"
	"qpbf/internal/exact"
)

func sumAt(f *core.Function, x core.Labeling) (sum exact.Sum) {
	for _, term := range brute.Terms(f, x) {
		sum.Add(term)
	}
	return sum
}

func TestConditioningRaisesNoBound(t *testing.T) {
	for p := range brute.TieredProblems(6000, 5) {
		r := mustCondition(t, p)
		if r.Graph.Function == p.Function {
			continue
		}
		for y := range brute.Labelings(r.N()) {
			bound, value := r.ExactBound(sumAt(r.Graph.Function, y)), brute.Value(p.Function, r.Expand(y))
			if big.NewFloat(bound).Cmp(value) > 0 {
				t.Fatalf("%s at %v: the bound %v is above the value %.40g", p.Name, y, bound, value)
			}
		}
	}
}

func TestTheExactGraphRaisesNoBound(t *testing.T) {
	problems := slices.Collect(brute.TieredProblems(6000, 4))
	// One of these products loses nearly two units, since it is halved.
	for exponent := range 130 {
		problems = append(problems, &core.Problem{Name: "one tiny pair", Function: brute.Star(core.Product, 0, []float64{1, math.Ldexp(-1.9, -exponent)})})
	}
	for _, p := range problems {
		e, err := mustCondition(t, p).Exact(never)
		if err != nil {
			t.Fatal(err)
		}
		for y := range brute.Labelings(e.Graph.N) {
			if bound, energy := e.Bound(e.Graph.Value(y)), p.Energy(e.Expand(y)); bound > energy || e.Lossless() && bound != energy {
				t.Fatalf("%s at %v: the bound is %v, and the energy %v", p.Name, y, bound, energy)
			}
		}
	}
}

// A row keeps some variables from being eliminated, so that parts are left even of a small problem.
func TestSplittingRaisesNoBound(t *testing.T) {
	for p := range brute.TieredProblems(8000, 6) {
		if p.Function.N() >= 3 {
			p.Constraints = []core.Constraint{core.AtMost(2, core.Term{Weight: 1}, core.Term{Variable: 1, Weight: 1}, core.Term{Variable: 2, Weight: 1})}
		}
		r := mustCondition(t, p)
		checkSplit(t, p, r.Unsplit())
		checkSplit(t, p, mustSplit(t, r))
	}
}

func checkSplit(t *testing.T, p *core.Problem, s *Split) {
	t.Helper()
	var constant *big.Float
	for y := range brute.Labelings(s.N()) {
		var bounds []float64
		x := s.Expand(y)
		rest := brute.Value(p.Function, x)
		for _, part := range s.Parts {
			sum := sumAt(part.Graph.Function, part.Share(y))
			bounds = append(bounds, sum.Below())
			rest.Sub(rest, brute.Value(part.Graph.Function, part.Share(y)))
		}
		if bound, energy := s.Bound(bounds), p.Function.Energy(x); bound > energy {
			t.Fatalf("%s at %v: the bound %v is above the energy %v", p.Name, y, bound, energy)
		}
		if constant != nil && s.Exact() && rest.Cmp(constant) != 0 {
			t.Fatalf("%s: the parts claim to be exact, but lack %.40g at one labeling and %.40g at another", p.Name, constant, rest)
		}
		constant = rest
	}
}

func TestExactRowsAllowWhatTheProblemsDo(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 4000 {
		p := &core.Problem{
			Function: brute.Function(rng, 5, 0, brute.Tied), Constraints: []core.Constraint{brute.AwkwardRow(rng, 5)},
			Evidence: []core.Assignment{{Variable: 0, Value: 1}},
		}
		s := mustCondition(t, p).Unsplit()
		if !s.ExactRows() || len(s.Parts[0].Rows) == 0 {
			continue
		}
		for y := range brute.Labelings(s.N()) {
			if (s.Parts[0].Rows[0].Excess(y) == 0) != brute.Allows(p, s.Expand(y)) {
				t.Fatalf("%+v became %+v, which is wrong at %v", p.Constraints, s.Parts[0].Rows, y)
			}
		}
	}
}

func TestADominantEdgeOutweighsTheRounding(t *testing.T) {
	dust := slices.Repeat([]float64{0x1p-54}, hubDegree)
	for name, c := range map[string]struct {
		edges  []float64
		slack  float64
		merged int
	}{
		"clearly":                      {[]float64{1, 0.75}, 0, 1},
		"only as the sum is rounded":   {[]float64{1, 1 - 0x1p-50}, 0, 0},
		"by less than twice the slack": {[]float64{1, 0.75}, 0.2, 0},
	} {
		r := Whole(view.Of(brute.Star(core.Cut, 0, append(c.edges, dust...))))
		r.Slack = c.slack
		if got := r.Dominant(never).Count(); got != c.merged {
			t.Errorf("%s: %d variables were merged, want %d", name, got, c.merged)
		}
	}
}

// The centre's terms add up to just under 1 in floating point, and in truth to just over.
func TestAPenaltyOutweighsTheRounding(t *testing.T) {
	const leaves, rival = 8, 9
	b := core.NewBuilder(rival + 1)
	b.AddLinear(0, -math.Nextafter(1, 0))
	b.AddLinear(rival, -4)
	for u := range leaves {
		b.AddProduct(0, 1+u, -0x1p-55)
	}
	f, _ := b.Build()
	p := &core.Problem{Function: f, Forbidden: []core.Combination{{{Variable: 0, Value: 1}, {Variable: rival, Value: 1}}}}
	r := mustCondition(t, p)
	if got, want := brute.LeastValue(&core.Problem{Function: r.Graph.Function}), brute.LeastValue(p); got.Cmp(want) != 0 {
		t.Errorf("under the penalty the minimum is %v, want %v", got, want)
	}
}
