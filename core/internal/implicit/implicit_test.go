package implicit

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/run"
	"qpbf/core/internal/testkit/grids"
	"qpbf/internal/stated"
)

// within calls a test with the search of a problem, however small that is.
func within(t *testing.T, p *core.Problem, settings core.Settings, test func(*search)) {
	t.Helper()
	check(t, run.Implicit(t.Context(), p, "", settings, func(r *run.Run, m *stated.GridModel) (core.Stop, error) {
		s, err := newSearch(r, m)
		if err == nil {
			test(s)
		}
		return core.StopDone, err
	}))
}

func solved(t *testing.T, p *core.Problem, settings core.Settings, effort float64) *core.Problem {
	t.Helper()
	check(t, run.Implicit(t.Context(), p, "", settings, func(r *run.Run, m *stated.GridModel) (core.Stop, error) { return Solve(r, m, effort) }))
	return p
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestSmallModelsGetTheMinimumOfBruteForce(t *testing.T) {
	rng, missed := rand.New(rand.NewPCG(1, 21)), 0
	const rounds = 150
	for round := range rounds {
		arrays := grids.Small(rng, 6, grids.Integers(rng, 9))
		p, want := solved(t, arrays.Problem(t), core.Settings{Seed: rng.Uint64()}, 0.05), arrays.Minimum()
		got := arrays.Energy(stated.Values(p))
		if told := p.Stages[0].Energy; told != got && !(math.Abs(told-got) < 1e-9) || p.Infeasible && !math.IsInf(want, 1) {
			t.Fatalf("round %d: the stage is %v, but the energy is %v and the minimum %v", round, p.Stages, got, want)
		}
		if got > want+1e-9 {
			missed++
			t.Logf("round %d: the energy is %v, not %v, for %v", round, got, want, arrays)
		}
	}
	if missed > rounds/20 {
		t.Errorf("%d of %d minima were missed", missed, rounds)
	}
}

func TestTheBoundIsNeverAboveTheMinimum(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 21))
	for round := range 300 {
		arrays := grids.Small(rng, 6, []func() float64{grids.Integers(rng, 9), grids.Integers(rng, 1e9), rng.NormFloat64}[round%3], "features")
		p, want := arrays.Problem(t), arrays.Minimum()
		if math.IsInf(want, 1) {
			continue
		}
		if bound(t, p); p.LowerBound == nil || *p.LowerBound > want {
			t.Fatalf("round %d: the bound %v is missing or above the minimum %v of %v", round, p.LowerBound, want, arrays)
		}
	}
}

// The chord of a negative square of one bit is exact, so only the margin for rounding keeps the bound below what is left of huge terms.
func TestTheBoundAllowsForRounding(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 21))
	for range 40 {
		arrays := grids.Random(rng, rng.NormFloat64, []int{4}, 2)
		arrays.Set("kernel", rng.NormFloat64())
		arrays.Set("kernel_weight", -rng.Float64())
		arrays.Draw("kernel_target", func() float64 { return 1e6 * rng.NormFloat64() }, 4)
		arrays.Set("constant", 0)
		arrays.Set("constant", -arrays.Minimum())
		p := arrays.Problem(t)
		if bound(t, p); *p.LowerBound > arrays.Minimum() {
			t.Fatalf("the bound %v is above the minimum %v", *p.LowerBound, arrays.Minimum())
		}
	}
}

func TestTheBoundIsNearWhereTheSquaresAreConvex(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 21))
	sharp, _ := blurred(rng, 48, 2, 7, 0.05)
	levels, _ := blurred(rng, 32, 4, 5, 0.1)
	for name, c := range map[string]struct {
		arrays grids.Arrays
		gap    float64
	}{
		"a blur": {sharp, 0.1}, "levels": {levels, 0.2}, "factors": {grids.Factors(rng, 3000, 8), 0.005},
		"a segmentation": {grids.Random(rng, grids.Integers(rng, 100), []int{30, 30}, 2).Smooth(40), 0},
		"on edges":       {attracting(grids.Random(rng, grids.Integers(rng, 100), []int{200}, 2, "edges")), 0},
	} {
		p := solved(t, c.arrays.Problem(t), core.Settings{}, 0.2)
		bound(t, p)
		if energy := stated.Energy(p); *p.LowerBound > energy || energy-*p.LowerBound > c.gap*math.Abs(energy) {
			t.Errorf("%s: the energy is %v, and the bound %v", name, energy, *p.LowerBound)
		}
	}
}

// attracting makes all edges attract.
func attracting(arrays grids.Arrays) grids.Arrays {
	for k, w := range arrays["edge_weights"].Numbers {
		arrays["edge_weights"].Numbers[k] = math.Abs(w)
	}
	return arrays
}

func bound(t *testing.T, p *core.Problem) {
	check(t, run.Implicit(t.Context(), p, "", core.Settings{}, func(r *run.Run, m *stated.GridModel) (core.Stop, error) {
		return Bound(r, m, 0, func() {})
	}))
}

// A cut at full caution minimises a bound that is exact where it starts.
func TestACautiousCutNeverRaisesTheEnergyAndSolvesWhatIsSubmodular(t *testing.T) {
	rng, lowered := rand.New(rand.NewPCG(3, 21)), 0
	const rounds = 300
	for round := range rounds {
		arrays := grids.Small(rng, 60, grids.Integers(rng, 9), "features", "volume")
		submodular := round%3 == 0
		if submodular {
			arrays = grids.Random(rng, grids.Integers(rng, 9), []int{2, 4}, 2, "forbidden").Smooth(4)
		}
		x := arrays.Labeling(rng)
		within(t, arrays.Problem(t), core.Settings{}, func(s *search) {
			s.adopt(x)
			c := &cutter{search: s}
			c.measureMargins()
			c.caution = 1
			c.cut()
			before, after := arrays.Energy(x), arrays.Energy(s.Values(s.X))
			if after > before || submodular && after != arrays.Minimum() {
				t.Fatalf("round %d: a cut leads from %v to %v, for %v", round, before, after, arrays)
			}
			if after < before && !submodular {
				lowered++
			}
		})
	}
	if lowered < rounds/4 {
		t.Errorf("only %d cuts gained", lowered)
	}
}

func blurred(rng *rand.Rand, side, labels, width int, noise float64) (grids.Arrays, []int64) {
	x := grids.Blobs(rng, side, labels)
	return grids.Blurred(rng, func(u int) float64 { return float64(x[u]) }, side, labels, width, noise), x
}

func halftone(rng *rand.Rand, side int) grids.Arrays {
	tone := 0.2 + 0.2*rng.Float64()
	return grids.Blurred(rng, func(u int) float64 { return tone + 0.4*float64(u)/float64(side*side) }, side, 2, 5, 0)
}

// mixed has every kind of term around a deconvolution.
func mixed(rng *rand.Rand, side int) grids.Arrays {
	arrays, x := blurred(rng, side, 2, 5, 0.05)
	for name, a := range grids.Random(rng, grids.Integers(rng, 3), []int{side, side}, 2, "edges", "matrix", "features", "forbidden") {
		arrays[name] = a
	}
	arrays.Set("volume", float64(len(x)/2))
	return arrays.Smooth(200)
}

func TestTheResultIsTheSameOnAnyThreadsAndKernels(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 21))
	levels, _ := blurred(rng, 96, 4, 3, 0.05)
	for name, arrays := range map[string]grids.Arrays{
		"halftone": halftone(rng, 150), "levels": levels.Smooth(30), "projections": grids.Projected(grids.Blobs(rng, 70, 2), 70),
		"factors": grids.Factors(rng, 4200, 5), "mixed": mixed(rng, 40),
	} {
		var want []int64
		threads := 3
		kernel.ForEach(func(set kernel.Set) {
			got := stated.Values(solved(t, arrays.Problem(t), core.Settings{Threads: threads}, 0.3))
			if want == nil {
				want = got
			} else if !slices.Equal(got, want) {
				t.Errorf("%s: %d threads on %v give another labeling", name, threads, set)
			}
			threads = 1 + threads%3
		})
	}
}

func TestWhatWasPlantedIsMatchedAtAnyScale(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 21))
	for _, scale := range []float64{1, 3e-20, 7e30} {
		sharp, image := blurred(rng, 64, 2, 7, 0.03)
		levels, grey := blurred(rng, 48, 5, 3, 0.02)
		counted, sum := grids.Blurred(rng, func(u int) float64 { return float64(image[u]) }, 64, 2, 5, 0.03), 0.0
		for _, label := range image {
			sum += float64(label)
		}
		counted.Set("volume", sum)
		for name, c := range map[string]struct {
			arrays  grids.Arrays
			planted []int64
		}{"a blur": {sharp, image}, "levels": {levels.Smooth(20), grey}, "a volume": {counted, image}, "projections": {grids.Projected(image, 64), image}} {
			for _, numbers := range []string{"kernel", "kernel_target", "matrix_data", "matrix_target", "offset_weights", "offset_weights"} {
				for k := range c.arrays[numbers].Numbers {
					c.arrays[numbers].Numbers[k] *= scale
				}
			}
			p := c.arrays.Problem(t)
			want := stated.Of(p).Energy(c.planted)
			if got := solved(t, p, core.Settings{Seed: rng.Uint64(), Target: new(want * 1.002)}, 10).Stages[0]; got.Stop != core.StopTarget {
				t.Errorf("%s times %v: the energy is %v, and what was planted has %v", name, scale, got.Energy, want)
			}
		}
	}
}

func TestEvidenceTheSenseAndAStartAreKept(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 21))
	arrays, image := blurred(rng, 40, 2, 5, 0.05)
	lowest := stated.Energy(solved(t, arrays.Problem(t), core.Settings{}, 0.3))

	arrays.Set("kernel_weight", -1)
	p := arrays.Problem(t)
	p.SetSense(true)
	if got := stated.Energy(solved(t, p, core.Settings{}, 0.3)); got != lowest {
		t.Errorf("maximising the opposite gives %v, not %v", got, lowest)
	}
	if got := stated.Energy(solved(t, p, core.Settings{Seed: 1}, 1e-9)); got > lowest {
		t.Errorf("a short run raises the energy from %v to %v", lowest, got)
	}
	for u := range 100 {
		stated.Of(p).Observe(u, 1-image[u])
	}
	check(t, stated.SetValues(p, image))
	if got := stated.Energy(solved(t, p, core.Settings{}, 0.1)); !(got > lowest) || math.IsInf(got, 1) {
		t.Errorf("with evidence against the image the energy is %v", got)
	}
}

func TestWhatCannotHoldIsCalledInfeasible(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 21))
	for volume, want := range map[float64]bool{100: false, 101: true, 0: false, -1: true} {
		arrays := halftone(rng, 10)
		arrays.Set("volume", volume)
		if p := solved(t, arrays.Problem(t), core.Settings{}, 0.01); p.Infeasible != want || math.IsInf(stated.Energy(p), 1) != want {
			t.Errorf("a volume of %v in 100 pixels has the energy %v, and infeasible is %v", volume, stated.Energy(p), p.Infeasible)
		}
	}
}
