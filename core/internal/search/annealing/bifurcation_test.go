package annealing

import (
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search/population"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
)

// bifurcator is nil where bifurcation is refused.
func bifurcator(f *core.Function) Searcher {
	g, effort := view.Of(f), &budget.Effort{Rand: random.New(1, 1), Budget: budget.Until(running)}
	if m := New(g, running); m.AllowBifurcation(g, effort) {
		return m.NewWalker(effort).(Searcher)
	}
	return nil
}

// A bifurcation is held against a long annealing, in both forms and at both widths of the weights.
func TestABifurcationEndsNearTheMinimum(t *testing.T) {
	bytes := func(rng *rand.Rand) float64 { return float64(rng.IntN(201) - 100) }
	rng := random.New(2, 2)
	for round := range 8 {
		f := brute.Function(rng, 150+20*round, 0.5, []brute.Weights{bytes, brute.Real}[round%2])
		w := bifurcator(f)
		w.Bifurcate(Bifurcation{Steps: 300, Spring: 0.8, Step: 1, Sharpness: 2})
		bifurcated := f.Energy(w.Labeling(0))
		if tracked, exact := New(view.Of(f), running).Exact(w.Energies()[0]); exact && tracked != bifurcated {
			t.Errorf("round %d: the walker has the energy %v, and its labeling %v", round, tracked, bifurcated)
		}
		w.Scatter()
		chance := f.Energy(w.Labeling(0))
		Cool(w, New(view.Of(f), running).Spread(), 0, 500, &budget.Effort{Budget: budget.Until(running)})
		if annealed := f.Energy(w.Labeling(0)); chance-bifurcated < 0.95*(chance-annealed) {
			t.Errorf("round %d: %v by chance, %v by a bifurcation and %v by annealing", round, chance, bifurcated, annealed)
		}
	}
}

func TestSlackSpringsKeepTheParentsValley(t *testing.T) {
	f, planted := families.Wishart(200, 120, 1)
	w, run := bifurcator(f), Bifurcation{Steps: 100, Spring: 0.1, Step: 0.5, Sharpness: 2}
	w.Bifurcate(run)
	alone := population.Distance(w.Labeling(0), planted)
	run.Mother, run.Father = planted, planted
	w.Bifurcate(run)
	if guided := population.Distance(w.Labeling(0), planted); guided > 5 || alone < 50 {
		t.Errorf("%d variables are wrong with parents, and %d without", guided, alone)
	}
}

func TestBifurcationIsRefusedWhereItCannotWork(t *testing.T) {
	const n = 200
	for name, weight := range map[string]func(*rand.Rand) float64{
		"a penalty":   func(rng *rand.Rand) float64 { return float64(100 + rng.IntN(10)) },
		"a long tail": func(rng *rand.Rand) float64 { w := rng.NormFloat64(); return w * w * w },
	} {
		f := families.Build(n, 1, func(b *core.Builder, rng *rand.Rand) {
			for u := range n {
				for v := range u {
					b.AddProduct(u, v, weight(rng))
				}
			}
		})
		if bifurcator(f) != nil {
			t.Errorf("%s is allowed", name)
		}
	}
}
