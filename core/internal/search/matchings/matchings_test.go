package matchings

import (
	"math"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/matching"
	"qpbf/core/internal/testkit/brute"
)

func effortOf(seed uint64) *budget.Effort {
	return &budget.Effort{Budget: budget.Until(budget.Never), Rand: random.New(seed, 0)}
}

// eachModel also gives how far two energies may be apart by the model's rounding.
func eachModel(check func(p *core.Problem, m *matching.Model, feasible []core.Labeling, rounding float64)) {
	for p, feasible := range brute.Matchings(400, 5) {
		if m := matching.Of(p.Function, p.Constraints, budget.Never); m != nil {
			check(p, m, feasible, math.Ldexp(1e-5, m.Exponent)+1e-14*math.Abs(p.Function.Constant()))
		}
	}
}

func TestAFusionIsTheBestFeasibleMixture(t *testing.T) {
	effort, mixed := effortOf(1), 0
	eachModel(func(p *core.Problem, m *matching.Model, feasible []core.Labeling, rounding float64) {
		for range min(len(feasible), 8) {
			x, y := m.Matching(feasible[effort.Rand.IntN(len(feasible))]), m.Matching(feasible[effort.Rand.IntN(len(feasible))])
			want := math.Inf(1)
			for choice := range brute.Labelings(len(x)) {
				z := slices.Clone(x)
				for point, second := range choice {
					z[point] += int32(second) * (y[point] - x[point])
				}
				want = min(want, p.Energy(m.Labeling(z)))
			}
			z := fuse(m, x, y, effort)
			if got := p.Energy(m.Labeling(z)); got > want+rounding {
				t.Fatalf("%s: %v and %v give %v, want %v", p.Name, x, y, got, want)
			}
			if !slices.Equal(z, x) && !slices.Equal(z, y) {
				mixed++
			}
		}
	})
	if mixed < 50 {
		t.Errorf("only %d fusions took from both", mixed)
	}
}

// A descent from any start, with exchanges, must end feasible wherever that can be.
func TestALocalMinimumIsFeasibleIfAnyMatchingIs(t *testing.T) {
	effort := effortOf(2)
	eachModel(func(p *core.Problem, m *matching.Model, feasible []core.Labeling, rounding float64) {
		a, w := calibrate(m, m.Matching(random.Labeling(p.Function.N(), effort.Rand)), effort)
		energy := p.Energy(m.Labeling(w.x))
		if a.feasible(w) != (feasible != nil) || math.IsInf(energy, 1) != (feasible == nil) {
			t.Fatalf("%s: the energy is %v, and %d matchings are feasible", p.Name, energy, len(feasible))
		}
		for _, y := range feasible {
			var changed []int32
			for point, label := range m.Matching(y) {
				if label != w.x[point] {
					changed = append(changed, label)
				}
			}
			if len(changed) == 1 && p.Energy(y) < energy-rounding {
				t.Fatalf("%s: the label %d improves on %v", p.Name, changed[0], w.x)
			}
		}
	})
}

func TestDisplacingAnOwnerCostsWhatTheEnergySays(t *testing.T) {
	effort := effortOf(3)
	eachModel(func(p *core.Problem, m *matching.Model, _ []core.Labeling, rounding float64) {
		w := newWalker(m, m.Matching(random.Labeling(p.Function.N(), effort.Rand)), effort)
		for label, right := range m.Right {
			point := m.Left[label]
			if right == matching.None || w.owner[right] == matching.None || w.owner[right] == point {
				continue
			}
			w.markLinks(point, true)
			refuge, price := w.displace(w.owner[right], point, int32(label))
			w.markLinks(point, false)
			before, change := p.Function.Energy(m.Labeling(w.x)), w.field[label]-w.field[w.x[point]]+price
			w.set(point, int32(label))
			w.set(m.Left[refuge], refuge)
			if got := p.Function.Energy(m.Labeling(w.x)) - before; math.Abs(got-math.Ldexp(change, m.Exponent)) > rounding || !slices.Equal(w.owner, owners(m, w.x)) {
				t.Fatalf("%s: the energy changed by %v, not by %v", p.Name, got, math.Ldexp(change, m.Exponent))
			}
		}
	})
}

// The candidates are those of three random permutations, so that hardly any two points can exchange theirs. The second costs nothing.
func TestAnnealingFindsItsWayAmongPerfectMatchings(t *testing.T) {
	const points, candidates, seeds = 100, 3, 10
	found := 0
	for seed := range uint64(seeds) {
		effort, start := effortOf(seed), make(core.Labeling, points*candidates)
		rows, b := slices.Repeat([]core.Constraint{core.Exactly(1)}, 2*points), core.NewBuilder(len(start))
		for k := range candidates {
			for left, right := range effort.Rand.Perm(points) {
				term := core.Term{Variable: left*candidates + k, Weight: 1}
				rows[left].Terms, rows[points+right].Terms = append(rows[left].Terms, term), append(rows[points+right].Terms, term)
				if start[left*candidates] = 1; k != 1 {
					b.AddProduct(term.Variable, effort.Rand.IntN(len(start))/candidates*candidates, 1)
					b.AddLinear(term.Variable, 1+effort.Rand.Float64())
				}
			}
		}
		f, _ := b.Build()
		m := matching.Of(f, rows, budget.Never)
		a, w := calibrate(m, m.Matching(start), effort)
		p := core.Problem{Function: f, Constraints: rows}
		if p.Energy(m.Labeling(w.x)) > 0 && p.Energy(m.Labeling(a.anneal(w.x, a.gap, 3e6, effort).x)) == 0 {
			found++
		}
	}
	if 2*found <= seeds {
		t.Errorf("only %d of %d runs found the minimum", found, seeds)
	}
}
