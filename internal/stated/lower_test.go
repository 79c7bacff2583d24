package stated_test

import (
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/internal/stated"
)

func TestTheEnergyIsThatOfTheDefinition(t *testing.T) {
	for k, s := range samples(t, 1000) {
		m := stated.Of(s.problem)
		if m == nil {
			continue
		}
		for _, x := range s.all() {
			if got, want := m.Energy(x), s.energy(x); !s.same(got, want) {
				t.Fatalf("model %d at %v: got %v, want %v", k, x, got, want)
			}
		}
	}
}

func TestTheLeastEnergyOfAllBitsForSomeValuesIsTheirs(t *testing.T) {
	for k, s := range samples(t, 1000) {
		p, least := lowered(t, s.problem), map[string]float64{}
		x := make(core.Labeling, p.Function.N())
		for code := range 1 << len(x) {
			for u := range x {
				x[u] = uint8(code >> u & 1)
			}
			if energy := p.Energy(x); energy < inf {
				values := fmt.Sprint(stated.Decode(p.Source, x))
				if before, seen := least[values]; !seen || energy < before {
					least[values] = energy
				}
			}
		}
		for _, values := range s.all() {
			got, feasible := least[fmt.Sprint(values)]
			if want := s.energy(values); feasible != (want < inf) || feasible && !s.same(got, want) {
				t.Fatalf("model %d at %v: got %v (feasible: %v), want %v", k, values, got, feasible, want)
			}
			delete(least, fmt.Sprint(values))
		}
		if len(least) > 0 {
			t.Fatalf("model %d: values outside the domains are feasible: %v", k, least)
		}
	}
}

func TestValuesBecomeBitsWithTheSameEnergy(t *testing.T) {
	for k, s := range samples(t, 500) {
		if stated.Of(s.problem) == nil {
			continue
		}
		values := s.values()
		check(t, stated.SetValues(s.problem, values))
		for _, p := range []*core.Problem{s.problem, lowered(t, s.problem)} {
			if got := stated.Energy(p); !slices.Equal(stated.Values(p), values) || !s.same(got, s.energy(values)) {
				t.Fatalf("model %d: %v with the energy %v became %v with %v", k, values, s.energy(values), stated.Values(p), got)
			}
		}
	}
}

func TestTheEnergyIsRoundedOnce(t *testing.T) {
	m := stated.New(0, stated.Limits{}.OrDefault())
	u, products := m.AddVariable(stated.Domain{Highest: 1 << 40}), stated.Terms[stated.Products](m)
	// (x - 2^30)², whose terms near 2^30 have far more than 53 bits.
	products.Add(u, u, 1)
	products.Add(u, stated.None, -0x1p31)
	products.Add(stated.None, stated.None, 0x1p60)
	check(t, m.Attach(&core.Problem{}))
	if got := m.Energy([]int64{1<<30 + 3}); got != 9 {
		t.Errorf("got %v, want 9", got)
	}
}

func TestEqualTablesAreHeldOnce(t *testing.T) {
	m := modelOf(100, stated.Labels(3))
	for u := range 99 {
		check(t, m.AddDense([]int{u, u + 1}, []float64{0, 1, 2, 1, 0, 1, 2, 1, float64(u % 2)}))
	}
	arrays := m.Arrays()
	if k := slices.IndexFunc(arrays, func(a stated.Array) bool { return a.Name == "tables.energies" }); arrays[k].Numbers.Len() != 18 {
		t.Errorf("two tables of 9 entries took %d", arrays[k].Numbers.Len())
	}
}

func modelOf(n int, domain stated.Domain) *stated.Model {
	m := stated.New(0, stated.Limits{}.OrDefault())
	for range n {
		m.AddVariable(domain)
	}
	return m
}

func allocated(work func()) (megabytes uint64) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return (after.TotalAlloc - before.TotalAlloc) >> 20
}

// Each of these lowerings would take over 100 MB before it reached its limit.
func TestALargeLoweringIsRefusedFromItsCount(t *testing.T) {
	limits := stated.Limits{Variables: 1e7, Pairs: 1e7, Constraints: 3e6, Nonzeros: 1e7}
	wide := stated.Domain{Highest: 1<<50 - 1}
	for name, c := range map[string]struct {
		n      int
		domain stated.Domain
		fill   func(*stated.Model, *core.Problem)
		flag   string
	}{
		"labels": {2, stated.Labels(6e6), func(*stated.Model, *core.Problem) {}, "12000000 variables"},
		"products": {2, wide, func(m *stated.Model, _ *core.Problem) {
			for range 5000 {
				stated.Terms[stated.Products](m).Add(0, 1, 1)
			}
		}, "12500000 pairs"},
		"pairs in rows": {2, stated.Domain{Highest: 1<<26 - 1}, func(m *stated.Model, _ *core.Problem) {
			for range 3000 {
				m.RowPairs.Add(0, 1)
			}
		}, "4056000 constraints"},
		"spins": {16, stated.Bit, func(m *stated.Model, _ *core.Problem) {
			factors := make([]core.Assignment, 16)
			for u := range factors {
				factors[u].Variable = u
			}
			for range 20 {
				stated.Terms[stated.Spins](m).Add(1, factors)
			}
		}, "10485760 pairs"},
		"a shared table": {3, stated.Labels(20), func(m *stated.Model, _ *core.Problem) {
			energies := make([]float64, 8000)
			for k := range energies {
				energies[k] = float64(k * k % 1009)
			}
			for range 1000 {
				check(t, m.AddDense([]int{0, 1, 2}, energies))
			}
		}, "--max-pairs"},
		"unlisted entries": {2, stated.Labels(2e6), func(m *stated.Model, _ *core.Problem) {
			check(t, stated.AddSparse(m, []int{0, 1}, inf, []stated.Entry{{Labels: []int{0, 0}}}))
		}, "--max-constraints"},
		"rows": {1, wide, func(_ *stated.Model, p *core.Problem) {
			p.Constraints = []core.Constraint{core.AtMost(1, make([]core.Term, 250000)...)}
		}, "12500000 non-zeros"},
	} {
		m, p := modelOf(c.n, c.domain), &core.Problem{LowerBound: new(-1.0)}
		m.Limits = limits
		c.fill(m, p)
		check(t, m.Attach(p))
		var err error
		before, megabytes := *p, allocated(func() { err = p.Lower() })
		if !errors.Is(err, stated.ErrTooLarge) || !strings.Contains(err.Error(), c.flag) || megabytes > 5 {
			t.Errorf("%s: got the error %v after %d MB", name, err, megabytes)
		}
		if p.Function != nil || p.Model != before.Model || *p.LowerBound != -1 {
			t.Errorf("%s: the refusal changed the problem", name)
		}
	}
}

func TestOnlyTheTermsThatATableBecomesCountAgainstTheLimit(t *testing.T) {
	// Each table has 27 entries, and becomes one monomial of degree 3. A rough count has 81 pairs for it.
	energies := make([]float64, 27)
	energies[26] = -1
	m, p := modelOf(30, stated.Labels(3)), &core.Problem{}
	for u := 0; u < 30; u += 3 {
		check(t, m.AddDense([]int{u, u + 1, u + 2}, energies))
	}
	check(t, m.Attach(p))
	m.Limits.Pairs = 29
	if err := p.Lower(); !errors.Is(err, stated.ErrTooLarge) {
		t.Errorf("30 pairs passed a limit of 29, with the error %v", err)
	}
	m.Limits.Pairs = 30
	check(t, p.Lower())
}

func TestExpectedPairsAreLoweredAlikeAndNotKept(t *testing.T) {
	var problems [2]core.Problem
	for k := range problems {
		m := modelOf(2, stated.Bit)
		if m.AddVariable(stated.Labels(1)); k == 1 {
			m.ExpectPairs()
		}
		check(t, errors.Join(m.AddDense([]int{1, 0}, []float64{0.1, inf, 3, -2}), m.AddDense([]int{2, 1}, []float64{4, 5}), m.AddDense(nil, []float64{7})))
		if kept := slices.ContainsFunc(m.Arrays(), func(a stated.Array) bool { return a.Name == "tables.energies" }); kept != (k == 0) {
			t.Errorf("model %d keeps its tables: %v", k, kept)
		}
		check(t, m.Attach(&problems[k]))
	}
	if !reflect.DeepEqual(problems[0], problems[1]) || problems[0].Model != nil || problems[0].Function.M() != 1 {
		t.Errorf("got %+v and %+v", problems[0], problems[1])
	}
}
