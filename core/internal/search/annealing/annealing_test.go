package annealing

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/brute"
)

// Where weights fall off with distance, the few heavy pairs make the model.
func TestFadingWeightsGiveASparseModel(t *testing.T) {
	const n = 200
	rng, b := rand.New(rand.NewPCG(2, 2)), core.NewBuilder(n)
	for u := range n {
		for v := range u {
			b.AddProduct(u, v, math.Round(1e9*rng.NormFloat64()/math.Pow(float64(u-v), 3)))
		}
	}
	f, _ := b.Build()
	m := New(view.Of(f), running)
	w := m.NewWalker(&budget.Effort{Rand: rng, Budget: budget.Until(running)})
	w.Quench()
	got, exact := m.Exact(w.Energies()[0])
	want := f.Energy(w.Labeling(0))
	if s, ok := m.(*sparse); !ok || len(s.program) > f.M()/2 || exact || math.Abs(got/want-1) > 0.01 {
		t.Fatalf("%T, exact %v: energy %v, want about %v", m, exact, got, want)
	}
}

func running() bool { return false }

func TestWalkersTrackTheFunction(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	large := func(rng *rand.Rand) float64 { return float64(rng.IntN(2001) - 1000) }
	twoScales := func(rng *rand.Rand) float64 { return rng.NormFloat64() * float64(1+1000*rng.IntN(2)) }
	layouts := map[string]bool{}
	for round := range 64 {
		weights := []brute.Weights{brute.Tied, large, brute.Real, twoScales}[round%4]
		f := brute.Function(rng, 100+round, []float64{0.02, 0.1, 0.9}[round%3], weights)
		m, effort := New(view.Of(f), running), &budget.Effort{Rand: rng, Budget: budget.Until(running)}
		layouts[fmt.Sprintf("%T", m)] = true
		if _, exact := m.Exact(0); exact != (round%4 < 2) {
			t.Fatalf("round %d: exact is %v", round, exact)
		}
		w := m.NewWalker(effort)
		w.Scatter()
		Cool(w, m.Spread(), 0, 5, effort)
		w.Quench()
		x, moved := random.Labeling(f.N(), rng), m.NewWalker(effort)
		moved.Set(x)
		if !slices.Equal(moved.Labeling(m.Replicas()-1), x) {
			t.Fatalf("round %d: Set lost the labeling", round)
		}
		if searcher, ok := w.(Searcher); ok {
			w.Set(x)
			before := w.Energies()[0]
			searcher.Tabu(200, 5)
			if w.Energies()[0] > before {
				t.Fatalf("round %d: tabu search ended above its start", round)
			}
		}
		_, total, _ := f.PairSizes()
		for replica, rounded := range w.Energies() {
			energy, exact := m.Exact(rounded)
			want := f.Energy(w.Labeling(replica))
			if exact && energy != want || math.Abs(energy-want) > 1e-4*total {
				t.Fatalf("round %d, %T: energy %v, want %v", round, m, energy, want)
			}
		}
	}
	if len(layouts) != 4 {
		t.Fatalf("only %v were tested", layouts)
	}
}
