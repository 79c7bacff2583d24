package beliefs

import (
	"context"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/gen"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/run"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/methodtest"
)

var solve methodtest.Solver = func(ctx context.Context, p *core.Problem, s core.Settings) error {
	return run.Method(ctx, p, "test", s, func(r *run.Run) (core.Stop, error) {
		free, err := r.Begin()
		if err != nil {
			return "", err
		}
		return Propagate(r, free, 0), nil
	})
}

func random(t testing.TB, o gen.RandomOptions) *core.Problem {
	t.Helper()
	p, err := gen.Random(o)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Propagate takes a short cut on trees, so this goes to the rounds themselves.
func TestRoundsFindTheMinimumOfATree(t *testing.T) {
	for seed := range uint64(200) {
		rng, b := rand.New(rand.NewPCG(seed, 0)), core.NewBuilder(9)
		addPair, order := []func(int, int, float64){b.AddCut, b.AddProduct}[seed%2], rng.Perm(9)
		for k, u := range order {
			b.AddLinear(u, brute.Real(rng))
			if k > 0 {
				addPair(u, order[rng.IntN(k)], brute.Real(rng))
			}
		}
		p := methodtest.Built(t, b)
		g := newNetwork(view.Of(p.Function), budget.Never)
		for range 100 {
			g.round()
		}
		if got, want := p.Energy(g.labeling), brute.Minimum(p); got != want {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestTheBestRoundIsKept(t *testing.T) {
	p := random(t, gen.RandomOptions{N: 100, Connectivity: 0.5, Supermodular: 0.5, Unary: 0.5})
	g := newNetwork(view.Of(p.Function), budget.Never)
	best, rose := 0.0, false
	for range DefaultRounds {
		g.round()
		energy := p.Energy(g.labeling)
		best, rose = min(best, energy), rose || energy > best
	}
	if got := solve.Must(t, p).Stages[0].Energy; got != best || !rose {
		t.Errorf("got %v, want %v; some round was worse than an earlier one: %v", got, best, rose)
	}
}

func TestSymmetryIsBroken(t *testing.T) {
	var silent, nudged float64
	for index := range uint64(5) {
		p := random(t, gen.RandomOptions{N: 150, Connectivity: 0.3, Supermodular: 0.5, Index: index})
		g := newNetwork(view.Of(p.Function), budget.Never)
		g.round()
		silent += p.Energy(g.labeling)
		nudged += solve.Must(t, p).Stages[0].Energy
	}
	if nudged > 1.15*silent {
		t.Errorf("without unaries the energy is %v, against %v with no messages at all", nudged, silent)
	}
}
