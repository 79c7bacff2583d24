package qpbo

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/gen"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
	"qpbf/core/internal/testkit/methodtest"
)

var modes = map[string]Options{
	"plain": {}, "probe": {Probe: true}, "improve": {Improve: true}, "both": {Probe: true, Improve: true},
}

var weights = map[string]brute.Weights{
	"tied": brute.Tied, "decimal": brute.Decimal, "real": brute.Real, "mixed": brute.Mixed, "extreme": brute.Extreme,
}

func solve(t testing.TB, p *core.Problem, o Options) {
	t.Helper()
	if err := Solve(context.Background(), p, o); err != nil {
		t.Fatal(err)
	}
}

func build(t testing.TB, b *core.Builder) *core.Problem {
	t.Helper()
	f, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return &core.Problem{Function: f}
}

func TestClaimsHoldAndEnergyNeverRises(t *testing.T) {
	for name, o := range modes {
		t.Run(name, func(t *testing.T) {
			for p := range brute.Problems(1000, 9) {
				before := math.MaxFloat64
				if p.Labeling != nil {
					before = min(before, p.Energy(p.Labeling))
				}
				// The second call starts from the first one's fixings and merges.
				for range 2 {
					solve(t, p, o)
					after := p.Energy(p.Labeling)
					if after > before {
						t.Fatalf("%s: the energy rose from %v to %v", p.Name, before, after)
					}
					before = after
				}
				brute.CheckClaims(t, p)
				if p.LowerBound == nil {
					t.Fatalf("%s: there is no bound", p.Name)
				}
			}
		})
	}
}

// hiddenSubmodular is submodular under some random flipping.
func hiddenSubmodular(t testing.TB, rng *rand.Rand, n int, density float64, weight brute.Weights) *core.Problem {
	b, flips := core.NewBuilder(n), random.Labeling(n, rng)
	product, linear := rng.IntN(2) == 0, rng.IntN(3)
	for u := range n {
		if linear > 0 {
			b.AddLinear(u, weight(rng))
		}
		for v := range u {
			c := math.Abs(weight(rng)) * (1 - 2*float64(flips[u]^flips[v]))
			switch {
			case rng.Float64() >= density:
			case product:
				b.AddProduct(u, v, -2*c)
				b.AddLinear(u, c)
				b.AddLinear(v, c)
			default:
				b.AddCut(u, v, c)
			}
		}
	}
	return build(t, b)
}

func TestSubmodularFunctionsAreProven(t *testing.T) {
	for name, weight := range weights {
		for seed := range uint64(200) {
			rng := rand.New(rand.NewPCG(seed, 1))
			small := hiddenSubmodular(t, rng, 1+rng.IntN(9), rng.Float64(), weight)
			large := hiddenSubmodular(t, rng, 200, 0.05*rng.Float64(), weight)
			solve(t, small, Options{})
			solve(t, large, Options{})
			brute.CheckClaims(t, small)
			// Many ties at 1e10 that only 1e-6 breaks can need more bits than there are.
			if !small.Optimal() || !large.Optimal() && name != "extreme" {
				t.Errorf("%s weights, seed %d: not proven", name, seed)
			}
		}
	}
}

func grid(t testing.TB, side int, unary float64, seed uint64) *core.Problem {
	t.Helper()
	p, err := gen.Grid(gen.GridOptions{Width: side, Height: side, Supermodular: 0.5, Unary: unary, Seed: seed})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestProbingSettlesMoreAndRaisesTheBound(t *testing.T) {
	for seed := range uint64(5) {
		plain, probed := grid(t, 20, 0.8, seed), grid(t, 20, 0.8, seed)
		solve(t, plain, Options{})
		solve(t, probed, Options{Probe: true})
		if len(probed.Fixed) <= len(plain.Fixed) || *probed.LowerBound <= *plain.LowerBound {
			t.Errorf("seed %d: probing fixed %d with the bound %v, against %d and %v",
				seed, len(probed.Fixed), *probed.LowerBound, len(plain.Fixed), *plain.LowerBound)
		}
	}
}

func TestImprovingTracesEachGain(t *testing.T) {
	short, long := grid(t, 20, 0.1, 1), grid(t, 20, 0.1, 1)
	solve(t, short, Options{Improve: true, Iterations: 1})
	solve(t, long, Options{Improve: true, Iterations: 4})
	first, second := short.Stages[0], long.Stages[0]
	if second.Energy >= first.Energy || len(second.Trace) != len(first.Trace)+3 {
		t.Errorf("one round traced %v, and four %v", first.Trace, second.Trace)
	}
}

func TestStoppedAtOnceLeavesALabeling(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	for name, o := range modes {
		p := grid(t, 10, 0.5, 1)
		if err := Solve(ctx, p, o); err != nil || p.Labeling == nil || p.Stages[0].Stop != core.StopInterrupted {
			t.Errorf("%s: error %v, stages %v", name, err, p.Stages)
		}
	}
}

func TestScaleDoesNotChangeTheLabeling(t *testing.T) {
	for name, o := range modes {
		for seed := range uint64(20) {
			var labelings []string
			for _, scale := range []float64{1, 0x1p-30, 0x1p30} {
				scaled := func(rng *rand.Rand) float64 { return scale * brute.Mixed(rng) }
				p := &core.Problem{Function: brute.Function(rand.New(rand.NewPCG(seed, 2)), 40, 0.2, scaled)}
				solve(t, p, o)
				labelings = append(labelings, p.Labeling.String())
			}
			if len(slices.Compact(labelings)) != 1 {
				t.Errorf("%s, seed %d: the labelings differ", name, seed)
			}
		}
	}
}

func TestEasyCasesAreProven(t *testing.T) {
	type term struct {
		u, v int
		w    float64
	}
	for name, c := range map[string]struct {
		n      int
		terms  []term
		energy float64
	}{
		"no variables":     {},
		"all zero":         {n: 3},
		"no pairs":         {2, []term{{0, 0, -1}, {1, 1, 1}}, -1},
		"isolated":         {3, []term{{0, 1, -1}, {2, 2, -3}}, -4},
		"large and sparse": {100_000, []term{{0, 99_999, -1}}, -1},
		"mixed magnitudes": {3, []term{{0, 0, -4e10}, {1, 1, 5e10}, {2, 2, -5}, {0, 1, 3e10}, {0, 2, 7.5}}, -4e10},
	} {
		for mode, o := range modes {
			b := core.NewBuilder(c.n)
			for _, term := range c.terms {
				b.AddProduct(term.u, term.v, term.w)
			}
			p := build(t, b)
			solve(t, p, o)
			if !p.Optimal() || p.Stages[0].Energy != c.energy {
				t.Errorf("%s, %s: got %+v", name, mode, p.Stages)
			}
		}
	}
}

func TestAnytime(t *testing.T) {
	for name, o := range modes {
		t.Run(name, func(t *testing.T) {
			methodtest.Anytime(t, func(ctx context.Context, p *core.Problem, s core.Settings) error {
				o.Settings = s
				return Solve(ctx, p, o)
			})
		})
	}
}

// A given start is kept as it is, so that the method can be measured, unless the limit ends its first flow.
func TestOnlyARunThatIsCutShortFallsBackOnADescent(t *testing.T) {
	for limit, wantGain := range map[time.Duration]bool{time.Hour: false, 40 * methodtest.Tick: true} {
		p := &core.Problem{Function: families.Random(400, 0.5, 0.5, 0.1, 1), Labeling: make(core.Labeling, 400)}
		if err := Solve(methodtest.Ticking(t.Context()), p, Options{Settings: core.Settings{Time: limit}}); err != nil {
			t.Fatal(err)
		}
		if stage := p.Stages[0]; stage.Energy < 0 != wantGain {
			t.Errorf("in %v: energy %v, stopped as %q", limit, stage.Energy, stage.Stop)
		}
	}
}

func TestNegativeIterationsAreRefused(t *testing.T) {
	if Solve(context.Background(), grid(t, 2, 1, 1), Options{Iterations: -1}) == nil {
		t.Error("there was no error")
	}
}

func BenchmarkSolve(b *testing.B) {
	dense, err := gen.Random(gen.RandomOptions{N: 500, Connectivity: 0.5, Supermodular: 0.5, Unary: 0.1})
	if err != nil {
		b.Fatal(err)
	}
	for shape, p := range map[string]*core.Problem{"dense": dense, "grid": grid(b, 100, 0.8, 1)} {
		for mode, o := range modes {
			b.Run(shape+"/"+mode, func(b *testing.B) {
				for b.Loop() {
					solve(b, &core.Problem{Function: p.Function}, o)
				}
			})
		}
	}
}
