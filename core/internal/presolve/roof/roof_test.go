package roof

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/gen"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/flipping"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/run"
	"qpbf/core/internal/testkit/brute"
)

type step func(*run.Run, *reduce.Reduction) (reduce.Findings, error)

const unlimited = math.MaxInt64

func reducing(work int64) step {
	return func(r *run.Run, free *reduce.Reduction) (reduce.Findings, error) {
		return Settle(free, r, r.Budget.Allowing(work))
	}
}

func probing(work int64) step {
	return func(r *run.Run, free *reduce.Reduction) (reduce.Findings, error) {
		found, _, err := Probe(free, r, r.Budget, work)
		return found, err
	}
}

func apply(t *testing.T, p *core.Problem, step step) {
	t.Helper()
	err := run.Method(t.Context(), p, "test", core.Settings{}, func(r *run.Run) (core.Stop, error) {
		free, err := reduce.Condition(p, r.Budget)
		if err != nil {
			return "", err
		}
		found, err := step(r, free)
		return core.StopDone, errors.Join(err, r.Adopt(found))
	})
	if err != nil {
		t.Fatal(err)
	}
}

// relaxed is the linear relaxation of f, in Product form, at the mean of x and y.
func relaxed(f *core.Function, x, y core.Labeling) float64 {
	sum := f.Constant()
	for u, a := range f.Linear() {
		at := float64(x[u]+y[u]) / 2
		sum += a * at
		others, weights := f.Row(u)
		for k, v := range others {
			other := float64(x[v]+y[v]) / 2
			sum += min(weights[k]*min(at, other), weights[k]*max(0, at+other-1))
		}
	}
	return sum
}

// The roof dual is the minimum of the linear relaxation, whose corners have only
// the values 0, 1/2 and 1. A variable that is an integer at some minimum can be fixed.
func TestBoundAndFixingsAreThoseOfTheLinearRelaxation(t *testing.T) {
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := rng.IntN(7)
		p := &core.Problem{Function: brute.Function(rng, n, 0.5+rng.Float64(), brute.Tied)}
		f, lowest, mostIntegers := p.Function.In(core.Product), math.Inf(1), 0
		for x := range brute.Labelings(n) {
			for y := range brute.Labelings(n) {
				integers := n
				for u := range x {
					integers -= int(x[u] ^ y[u])
				}
				if value := relaxed(f, x, y); value < lowest || value == lowest && integers > mostIntegers {
					lowest, mostIntegers = value, integers
				}
			}
		}
		apply(t, p, reducing(unlimited))
		if *p.LowerBound != lowest || len(p.Fixed) != mostIntegers {
			t.Fatalf("seed %d: bound %v with %d fixed, want %v with %d", seed, *p.LowerBound, len(p.Fixed), lowest, mostIntegers)
		}
	}
}

// Ties among large weights leave the decision to weights that scaling rounds
// away. The constant cancels the large ones, so that energies show the small.
func TestRoundingFakesNoClaim(t *testing.T) {
	weight := func(rng *rand.Rand) float64 {
		return [...]float64{brute.Tied(rng) * 0x1p33, brute.Real(rng) * 0x1p-24}[rng.IntN(2)]
	}
	for seed := range uint64(3000) {
		rng := rand.New(rand.NewPCG(seed, 2))
		f := brute.Function(rng, 2+rng.IntN(5), 0.5+rng.Float64(), weight)
		f = shifted(t, f, -brute.Minimum(&core.Problem{Function: f}))
		for _, step := range []step{reducing(unlimited), probing(unlimited)} {
			p := &core.Problem{Function: f, Labeling: make(core.Labeling, f.N())}
			apply(t, p, step)
			brute.CheckClaims(t, p)
		}
	}
}

// The true function may be lower by the slack at a labeling that a claim rules out, and higher by as much at the minimum.
func TestClaimsHoldByTwiceTheSlack(t *testing.T) {
	const slack = 0.25
	claims := 0
	for seed := range uint64(1000) {
		rng := rand.New(rand.NewPCG(seed, 3))
		g := view.Of(brute.Function(rng, 3+rng.IntN(5), 0.5+rng.Float64(), brute.Real))
		free, p := reduce.Whole(g), &core.Problem{Function: g.Function}
		minimum := brute.Minimum(p)
		for _, flips := range []core.Labeling{nil, flipping.Exact(g, budget.Never)} {
			net := newNetwork(g, slack, flips, budget.Until(budget.Never))
			net.solve()
			p.Fixed, p.Merged = free.Findings().With(free, net.certain(net.labels())).Fixings()
			claims += len(p.Fixed) + len(p.Merged)
			for x := range brute.Labelings(g.N()) {
				if !brute.Allows(p, x) && g.Energy(x) <= minimum+2*slack {
					t.Fatalf("seed %d: %v is ruled out with the energy %v, and the minimum is %v", seed, x, g.Energy(x), minimum)
				}
			}
		}
	}
	if claims < 100 {
		t.Errorf("there were only %d claims", claims)
	}
}

func shifted(t *testing.T, f *core.Function, by float64) *core.Function {
	t.Helper()
	start, other, weight := []int{0}, []int32{}, []float64{}
	for u := range f.N() {
		others, weights := f.Row(u)
		other, weight = append(other, others...), append(weight, weights...)
		start = append(start, len(other))
	}
	g, err := core.NewFunction(f.Form(), f.Constant()+by, f.Linear(), start, other, weight)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestAShortBudgetClaimsLessButNothingFalse(t *testing.T) {
	whole, err := gen.Grid(gen.GridOptions{Width: 60, Height: 60, Supermodular: 0.5, Unary: 2})
	if err != nil {
		t.Fatal(err)
	}
	apply(t, whole, probing(unlimited))
	if !whole.Optimal() {
		t.Fatal("probing did not prove the minimum")
	}
	for _, step := range []func(int64) step{reducing, probing} {
		bounds := map[float64]bool{}
		for work := int64(0); work < 400_000; work += 20_000 {
			p := &core.Problem{Function: whole.Function}
			apply(t, p, step(work))
			if p.LowerBound == nil {
				continue
			}
			bounds[*p.LowerBound] = true
			if *p.LowerBound > *whole.LowerBound {
				t.Fatalf("with %d work the bound is above the minimum", work)
			}
			apply(t, p, probing(unlimited))
			if p.Energy(p.Labeling) != *whole.LowerBound {
				t.Fatalf("with %d work the fixings exclude the minimum", work)
			}
		}
		if len(bounds) < 2 {
			t.Errorf("the budget made no difference to the bound: %v", bounds)
		}
	}
}

// Branching on a variable needs no undoing: each node is a question of its own.
func TestANodeLeavesItsProblemAlone(t *testing.T) {
	for p := range brute.Problems(300, 8) {
		if p.Function.N() == 0 || len(p.Evidence)+len(p.Forbidden) > 0 {
			continue
		}
		apply(t, p, func(r *run.Run, root *reduce.Reduction) (reduce.Findings, error) {
			for value := range uint8(2) {
				node := &core.Problem{Name: p.Name, Function: p.Function, Evidence: []core.Assignment{{Value: value}}}
				free, err := reduce.Condition(node, r.Budget)
				if err != nil {
					t.Fatal(err)
				}
				found, err := Settle(free, r, r.Budget)
				if err != nil || node.Fixed != nil || p.Fixed != nil || p.LowerBound != nil || r.Adopt(found) == nil {
					t.Fatalf("%s: the node's findings reached a problem (error %v)", p.Name, err)
				}
				node.LowerBound = &found.Bound
				node.Fixed, node.Merged = found.Fixings()
				brute.CheckClaims(t, node)
			}
			return root.Findings(), nil
		})
	}
}
