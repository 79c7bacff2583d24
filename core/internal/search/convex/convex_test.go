package convex

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/structure"
	"qpbf/core/internal/search"
	"qpbf/core/internal/testkit/families"
)

const seeds = 4

func effortOf(seed uint64) *budget.Effort {
	return &budget.Effort{Budget: budget.Until(budget.Never), Rand: random.New(seed, 0)}
}

// familyOf recovers penalties first, as the solver does.
func familyOf(f *core.Function) *Family {
	part := &search.Part{Graph: view.Of(f)}
	if s := structure.Recover(part.Graph, budget.Never); s != nil && !Mistaken(part.Graph, s, budget.Never) {
		part.Structure = s
	}
	return New(&search.State{Part: part, Config: &search.Config{Limit: budget.Until(budget.Never)}})
}

func leastSquares(n, rows int, mean float64, seed uint64) *core.Function {
	f, _ := families.LeastSquares(n, rows, mean, seed)
	return f
}

func TestTheMovesApplyOnlyToSumsOfSquares(t *testing.T) {
	for seed := range uint64(seeds) {
		unguided, _ := families.Wishart(100, 20, seed)
		for _, c := range []struct {
			name    string
			f       *core.Function
			relaxes bool
		}{
			{"least squares", leastSquares(240, 80, 0, seed), true},
			{"least squares about a mean", leastSquares(240, 80, 2, seed), true},
			{"halftone", families.Halftone(24, 0.3, seed), true},
			{"squares without linear terms", unguided, false},
		} {
			if f := familyOf(families.Disguised(c.f, 0.37, seed)); (f != nil && f.relaxes) != c.relaxes {
				t.Errorf("seed %d, %s: got %+v", seed, c.name, f)
			}
		}
		for name, f := range map[string]*core.Function{
			"dense": families.Random(200, 1, 0.5, 0.1, seed), "sparse": families.Random(1000, 0.02, 0.5, 0.1, seed),
			"submodular": families.Random(200, 0.5, 0, 1, seed), "grid": families.Grid(30, seed),
			"hubs": families.Hubs(1000, 6, seed), "penalties": families.Jobs(20, 4, seed).Penalised(1),
		} {
			if got := familyOf(f); got != nil {
				t.Errorf("seed %d, %s: got %+v", seed, name, got)
			}
		}
	}
}

// Each variable conflicts with its 20 nearest, so neighbours are as alike as under a blur.
func TestOnlyGradedWeightsAreSmooth(t *testing.T) {
	const n = 300
	conflicts := families.Build(n, 0, func(b *core.Builder, _ *rand.Rand) {
		for u := range n {
			b.AddLinear(u, -1)
			for k := range 20 {
				b.AddProduct(u, (u+k+1)%n, 2)
			}
		}
	})
	if Smooth(view.Of(conflicts), budget.Never) || !Smooth(view.Of(families.Halftone(24, 0.3, 0)), budget.Never) {
		t.Error("conflicts were taken for a blur, or a blur was not")
	}
}

func TestPenaltiesOnABlurAreNoMistake(t *testing.T) {
	const side, group, penalty = 16, 4, 1e5
	g := view.Of(families.Plus(families.Halftone(side, 0.25, 0), func(b *core.Builder, _ *rand.Rand) {
		for u := range side * side {
			b.AddLinear(u, -penalty)
			for v := u - u%group; v < u; v++ {
				b.AddProduct(u, v, 2*penalty)
			}
		}
	}))
	if s := structure.Recover(g, budget.Never); s == nil || Mistaken(g, s, budget.Never) {
		t.Error("the groups were lost")
	}
}

// A strong row is left to the moves that keep to it.
func TestTheMovesApplyBesideOneWeakRow(t *testing.T) {
	const n, ones = 120, 40
	for weight, want := range map[float64]bool{100: true, 1e5: false} {
		f := families.Build(n, 0, func(b *core.Builder, rng *rand.Rand) {
			for u := range n {
				b.AddLinear(u, weight*(1-2*ones))
				for v := range u {
					b.AddProduct(u, v, 2*weight+float64(rng.IntN(41)-20))
				}
			}
		})
		if structure.Recover(view.Of(f), budget.Never) == nil || (familyOf(f) != nil) != want {
			t.Errorf("the row of weight %v was missed, or whether the moves apply is not %v", weight, want)
		}
	}
}

// The ones off the diagonal have the eigenvalues -1 and n-1, and rows of length √(n-1).
func TestTheSpectrumIsFreeOfTheVariablesScales(t *testing.T) {
	const n = 101
	scale := func(u int) float64 { return float64(1 + u%10) }
	g := view.Of(families.Build(n, 0, func(b *core.Builder, _ *rand.Rand) {
		for u := range n {
			for v := range u {
				b.AddProduct(u, v, scale(u)*scale(v))
			}
		}
	}))
	s := newSpectrum(g, newMatrix(g, g.Profile(budget.Never), effortOf(0)), effortOf(0))
	if math.Abs(s.least/-0.1-1) > 0.1 || math.Abs(s.greatest/10-1) > 0.1 {
		t.Errorf("the eigenvalues are from %v to %v, want -0.1 to 10", s.least, s.greatest)
	}
}

func TestTheRelaxationAloneFindsAPlantedMinimum(t *testing.T) {
	for seed := range uint64(seeds) {
		f, planted := families.LeastSquares(200, 160, 0, seed)
		g, effort := view.Of(f), effortOf(seed)
		l := (&Family{relaxes: true}).layOut(g, effort)
		if x := descendRelaxation(l.matrix, l.spectrum, 200, effort); !slices.Equal(x, planted) {
			t.Errorf("seed %d: it ends at %v", seed, f.Energy(x))
		}
	}
}

// The sides give a dense matrix and a sparse one.
func TestSwapsAnnealLowerThanFlipsAlone(t *testing.T) {
	for seed := range uint64(seeds) {
		f := families.Halftone(16+14*int(seed%2), 0.3, seed)
		effort := effortOf(seed)
		l, start := familyOf(f).layOut(view.Of(f), effort), random.Labeling(f.N(), effort.Rand)
		end := func(p []partners, hot float64) float64 {
			w := newWalker(l.matrix, p, start, effort)
			w.cool(hot, 100)
			energy := f.Energy(w.labeling())
			if got := f.Energy(start) + w.rise/scaleOf(view.Of(f)); got != energy {
				t.Errorf("seed %d: the walker has the energy %v, want %v", seed, got, energy)
			}
			return energy
		}
		with := end(l.partners, l.temperature)
		for _, warmer := range []float64{1, 3, 10} {
			if without := end(nil, warmer*l.temperature); with >= without {
				t.Errorf("seed %d: swaps end at %v, and flips from %v times as warm at %v", seed, with, warmer, without)
			}
		}
	}
}
