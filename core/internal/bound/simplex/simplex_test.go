package simplex

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
	"qpbf/core/internal/testkit/families"
)

// checkSolved needs no other solver: values that meet the rows, and multipliers that give their objective, are both optimal.
func checkSolved(t *testing.T, p *program.Program, s *Solver, domains []model.Range) (feasible bool) {
	t.Helper()
	c, x, y := program.NewCertificate(p), make([]float64, p.N()), make([]float64, p.M())
	switch outcome := s.Solve(math.Inf(1), 100*p.M()); outcome {
	case Infeasible:
		s.Ray(y)
		if c.Refute(y, domains); c.Bound <= 0 {
			t.Fatalf("the ray gives only %v", c.Bound)
		}
		return false
	case Above, Stopped:
		t.Fatalf("the outcome is %v", outcome)
	}
	s.Values(x)
	s.Multipliers(y)
	c.Certify(y, domains)
	objective, size := float64(p.Constant), 1.0
	for u, d := range domains {
		if objective, size = objective+float64(p.Cost[u])*x[u], size+math.Abs(float64(p.Cost[u]*program.Largest(d))); x[u] < float64(d.Lower)-1e-4 || x[u] > float64(d.Upper)+1e-4 {
			t.Fatalf("x%d = %v is outside %v", u, x[u], d)
		}
	}
	for i, sides := range p.Sides {
		var sum float64
		for _, e := range p.Rows.At(int32(i)) {
			sum += float64(e.Weight) * x[e.Index]
		}
		if sum < float64(sides.Lower)-1e-3 || sum > float64(sides.Upper)+1e-3 {
			t.Fatalf("the row %d has the sum %v, outside %v", i, sum, sides)
		}
	}
	if math.Abs(objective-c.Bound) > 1e-6*size || math.Abs(objective-s.Objective()) > 1e-6*size {
		t.Fatalf("the values give %v, the multipliers %v and the solver %v", objective, c.Bound, s.Objective())
	}
	return true
}

func TestEachSolutionHasItsCertificateAsTheDomainsChange(t *testing.T) {
	outcomes := map[bool]int{}
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 0))
		p := families.SparseProgram(20+rng.IntN(150), 10+rng.IntN(120), seed)
		b := budget.Until(budget.Never)
		s, domains := New(p, nil, b), slices.Clone(p.Domains)
		for round := range 30 {
			feasible := checkSolved(t, p, s, domains)
			if outcomes[feasible]++; !feasible {
				copy(domains, p.Domains)
			}
			u := rng.IntN(p.N())
			s.Try(int32(u), program.Only(domains[u].Upper), math.Inf(1), 5)
			for range 4 {
				u := rng.IntN(p.N())
				domains[u] = program.Only(domains[u].Lower + rng.Int64N(domains[u].Upper-domains[u].Lower+1))
			}
			if round%10 == 9 {
				s = New(p, s.Statuses(), b)
			}
			s.SetDomains(domains)
		}
	}
	if min(outcomes[false], outcomes[true]) < 20 {
		t.Errorf("the outcomes were %v", outcomes)
	}
}

func TestASingularStartIsRepaired(t *testing.T) {
	p := program.New([]model.Range{{Upper: 5}, {Upper: 5}})
	copy(p.Cost, []int64{2, 3})
	for _, times := range []int64{1, 2} {
		p.AddRow([]program.Entry{{Index: 0, Weight: times}, {Index: 1, Weight: times}}, program.AtLeast(7))
	}
	s := New(p.Index(), []Status{Basic, Basic, AtUpper, AtUpper}, budget.Until(budget.Never))
	if checkSolved(t, p, s, p.Domains); math.Abs(s.Objective()-16) > 1e-4 {
		t.Errorf("got %v, want 16", s.Objective())
	}
}
