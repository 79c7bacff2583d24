package implicit

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/testkit/grids"
	"qpbf/internal/stated"
)

// Each part of the search has a kind of problem on which the energy is lower with it than without.
func TestEachPartPays(t *testing.T) {
	for name, trial := range map[string]struct {
		problem func(*rand.Rand) (grids.Arrays, []core.Constraint)
		work    int64
		seeds   int
	}{
		"relaxation": {unconstrained(planted), 1e7, 5},
		// Among many labels annealing soon catches up, so it wins only about 7 seeds of 10, and a verdict takes many.
		"relaxation/grey levels": {unconstrained(func(rng *rand.Rand) grids.Arrays { a, _ := blurred(rng, 48, 16, 5, 0.02); return a }), 1e7, 81},
		"annealing":              {unconstrained(func(rng *rand.Rand) grids.Arrays { return halftone(rng, 48) }), 1e7, 5},
		"swaps":                  {unconstrained(func(rng *rand.Rand) grids.Arrays { return halftone(rng, 48) }), 1e7, 5},
		"core":                   {unconstrained(func(rng *rand.Rand) grids.Arrays { return grids.Factors(rng, 2000, 30) }), 4e7, 5},
		"bound and cut":          {unconstrained(clustered), 2e7, 5},
		"region":                 {knapsacks, 4e7, 5},
	} {
		t.Run(name, func(t *testing.T) {
			part, _, _ := strings.Cut(name, "/")
			wins := 0
			for seed := range uint64(trial.seeds) {
				arrays, rows := trial.problem(rand.New(rand.NewPCG(seed, 21)))
				var energies [2]float64
				for k, without := range []string{"", part} {
					p := arrays.Problem(t, rows...)
					within(t, p, core.Settings{Seed: seed}, func(s *search) { searchWithout(t, s, without, trial.work) })
					energies[k] = stated.Energy(p)
				}
				if t.Log(energies); energies[0] < energies[1] {
					wins++
				}
			}
			if 2*wins < trial.seeds {
				t.Errorf("it wins on only %d of %d seeds", wins, trial.seeds)
			}
		})
	}
}

// A start in the middle beats one at zeros even without a step of the relaxation. Only its steps find the planted labeling.
func TestTheRelaxationFindsAPlantedLabeling(t *testing.T) {
	const seeds = 9
	found := 0
	for seed := range uint64(seeds) {
		p := planted(rand.New(rand.NewPCG(seed, 21))).Problem(t)
		within(t, p, core.Settings{Seed: seed}, func(s *search) { searchWithout(t, s, "core", 1e7) })
		if stated.Energy(p) == 0 {
			found++
		}
	}
	if 2*found < seeds {
		t.Errorf("it finds it on only %d of %d seeds", found, seeds)
	}
}

func searchWithout(t *testing.T, s *search, name string, work int64) {
	moves := slices.DeleteFunc(s.moves(), func(m *move) bool { return m.name == name || name == "relaxation" && m.name == "core" })
	switch name {
	case "swaps":
		s.annealer.swaps, s.annealer.screened, s.annealer.lottery = nil, nil, [len(s.annealer.lottery)]uint8{}
	case "relaxation":
		s.adopt(make([]int64, s.N()))
		s.settle()
	}
	check(t, s.takeTurns(moves, work))
	s.offer()
}

func unconstrained(draw func(*rand.Rand) grids.Arrays) func(*rand.Rand) (grids.Arrays, []core.Constraint) {
	return func(rng *rand.Rand) (grids.Arrays, []core.Constraint) { return draw(rng), nil }
}

// planted is least squares with fewer equations than bits, which some labeling meets.
func planted(rng *rand.Rand) grids.Arrays {
	const n, rows = 400, 260
	arrays := grids.Arrays{}
	arrays.Draw("unary", func() float64 { return 0 }, n, 2)
	x, targets := arrays.Labeling(rng), make([]float64, rows)
	for k, a := range arrays.Draw("matrix", grids.Integers(rng, 9), rows, n) {
		targets[k/n] += a * float64(x[k%n])
	}
	arrays.Set("matrix_target", targets...)
	return arrays
}

// clustered is a segmentation with strong neighbours, and negative squares that reward sums of either sign.
func clustered(rng *rand.Rand) grids.Arrays {
	const side = 64
	arrays := grids.Random(rng, grids.Integers(rng, 100), []int{side, side}, 2).Smooth(60)
	arrays.Draw("kernel", grids.Integers(rng, 1), 5, 5)
	arrays.Draw("kernel_target", grids.Integers(rng, 1), side, side)
	arrays.Set("kernel_weight", -0.125)
	return arrays
}

// knapsacks has equations with large weights on a few pixels each, which single steps seldom meet.
func knapsacks(rng *rand.Rand) (grids.Arrays, []core.Constraint) {
	arrays, image := blurred(rng, 24, 2, 3, 0.1)
	var rows []core.Constraint
	for first := 0; first < 36; first += 12 {
		row := core.Exactly(0)
		for u := first; u < first+12; u++ {
			w := math.Round(50 + 100*rng.Float64())
			row.Terms, row.Lower = append(row.Terms, core.Term{Variable: u, Weight: w}), row.Lower+w*float64(image[u]^rng.Int64N(2))
		}
		row.Upper = row.Lower
		rows = append(rows, row)
	}
	return arrays, rows
}

func TestAMergeTakesTheBetterOfEachCluster(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 21))
	arrays, image := blurred(rng, 30, 2, 3, 0)
	within(t, arrays.Problem(t), core.Settings{}, func(s *search) {
		for _, spoilt := range [][]int{{35, 36, 400}, {200, 700, 731, 732}} {
			x := slices.Clone(image)
			for _, u := range spoilt {
				x[u] ^= 1
			}
			s.adopt(x)
			s.settle()
		}
		if !slices.Equal(s.Values(s.best), image) {
			t.Errorf("the energy is %v, not 0", s.score.energy)
		}
	})
}
