package essp_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
	"qpbf/core/internal/testkit/methodtest"
)

func solve(t *testing.T, p *core.Problem, o essp.Options) *core.Problem {
	t.Helper()
	if err := essp.Solve(t.Context(), p, o); err != nil {
		t.Fatal(err)
	}
	return p
}

func build(t *testing.T, n int, add func(*core.Builder)) *core.Problem {
	t.Helper()
	b := core.NewBuilder(n)
	add(b)
	return methodtest.Built(t, b)
}

func TestSmallProblemsComeBackProven(t *testing.T) {
	for p := range brute.Problems(600, 12) {
		brute.CheckClaims(t, solve(t, p, essp.Options{}))
		if !p.Optimal() || p.Stages[0].Stop != core.StopOptimal {
			t.Fatalf("%s: energy %v and bound %v, stopped as %q", p.Name, p.Energy(p.Labeling), p.LowerBound, p.Stages[0].Stop)
		}
	}
}

// Votes cannot end a search for a target, so it asks the prover.
func TestASearchThatStallsOnASmallPartProvesIt(t *testing.T) {
	for seed := range uint64(3) {
		f := families.Random(60, 0.15, 0.5, 0.1, seed)
		p := solve(t, &core.Problem{Function: f}, essp.Options{Effort: 200, Settings: core.Settings{Target: new(-1e9)}})
		other := solve(t, &core.Problem{Function: f}, essp.Options{Settings: core.Settings{Seed: seed + 1}})
		if !p.Optimal() || other.Optimal() || other.Energy(other.Labeling) < *p.LowerBound {
			t.Errorf("seed %d: energy %v and bound %v; a plain search gives %v", seed, p.Energy(p.Labeling), p.LowerBound, other.Energy(other.Labeling))
		}
	}
}

func TestPaperNeverRaisesTheEnergyOrLies(t *testing.T) {
	for p := range brute.Problems(600, 12) {
		before := math.MaxFloat64
		if p.Labeling != nil {
			before = min(before, p.Energy(p.Labeling))
		}
		brute.CheckClaims(t, solve(t, p, essp.Options{Paper: true}))
		if p.Energy(p.Labeling) > before {
			t.Fatalf("%s: the energy went from %v to %v", p.Name, before, p.Energy(p.Labeling))
		}
	}
}

func TestOneCutProvesWhatFlipsMakeSubmodular(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for round := range 40 {
		submodular, _ := brute.Function(rng, 12, 0.8, brute.Tied).Decompose()
		p := solve(t, &core.Problem{Function: submodular.Flip(random.Labeling(12, rng))}, essp.Options{Paper: true})
		brute.CheckClaims(t, p)
		if !p.Optimal() {
			t.Fatalf("round %d is not proven", round)
		}
	}
}

func TestLongChainsAndLaddersAreProven(t *testing.T) {
	const n = 100_000
	for _, weight := range []brute.Weights{brute.Decimal, brute.Real} {
		for _, reach := range []int{1, 2} {
			rng := rand.New(rand.NewPCG(2, 2))
			p := build(t, n/reach/reach, func(b *core.Builder) {
				for u := range n / reach / reach {
					b.AddLinear(u, weight(rng))
					for v := max(0, u-reach); v < u; v++ {
						b.AddProduct(u, v, weight(rng))
					}
				}
			})
			want := bandMinimum(p.Function)
			if got := solve(t, p, essp.Options{}).Energy(p.Labeling); !p.Optimal() || math.Abs(got-want) > 1e-6 {
				t.Fatalf("reach %d: energy %v, want %v; proven %v", reach, got, want, p.Optimal())
			}
		}
	}
}

// bandMinimum is dynamic programming over products that reach at most two variables ahead.
func bandMinimum(f *core.Function) float64 {
	var best [4]float64 // by the labels of the next two variables
	for u := f.N() - 1; u >= 0; u-- {
		others, weights := f.Row(u)
		next := [4]float64{math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1)}
		for ahead, rest := range best {
			raised := f.Linear()[u]
			for k, v := range others {
				raised += weights[k] * float64(ahead>>(int(v)-u-1)&1)
			}
			own := ahead & 1 << 1
			next[own], next[own+1] = min(next[own], rest), min(next[own+1], rest+raised)
		}
		best = next
	}
	return slices.Min(best[:])
}

// hardProblem is too large for a proof, and comes in so many parts.
func hardProblem(t *testing.T, n, pairs, parts int) *core.Problem {
	rng := rand.New(rand.NewPCG(3, 3))
	return build(t, n, func(b *core.Builder) {
		for range pairs {
			u := rng.IntN(n)
			b.AddCut(u, rng.IntN(n/parts)*parts+u%parts, rng.NormFloat64())
			b.AddLinear(u, rng.NormFloat64()/10)
		}
	})
}

func TestNoFlipImprovesTheResult(t *testing.T) {
	for _, p := range []*core.Problem{hardProblem(t, 60, 1500, 1), hardProblem(t, 200, 500, 1), hardProblem(t, 120, 1500, 2)} {
		checkNoFlipImproves(t, solve(t, p, essp.Options{}))
	}
}

func checkNoFlipImproves(t *testing.T, p *core.Problem) {
	t.Helper()
	x, energy := slices.Clone(p.Labeling), p.Energy(p.Labeling)
	for u := range x {
		x[u] ^= 1
		if p.Energy(x) < energy {
			t.Fatalf("flipping %d improves %v to %v", u, energy, p.Energy(x))
		}
		x[u] ^= 1
	}
}

func TestPlantedMinimumIsFound(t *testing.T) {
	// Each cycle has one violated edge at the planted labeling, which none can avoid.
	for _, size := range []struct{ n, cycles int }{{80, 200}, {600, 250}} {
		rng := rand.New(rand.NewPCG(4, 4))
		planted := random.Labeling(size.n, rng)
		p := build(t, size.n, func(b *core.Builder) {
			for range size.cycles {
				cycle, w := rng.Perm(size.n)[:6], -1.0
				for k, u := range cycle {
					v := cycle[(k+1)%len(cycle)]
					b.AddCut(u, v, w*float64(1-2*int(planted[u]^planted[v])))
					w = 1
				}
			}
		})
		target := p.Energy(planted)
		if got := solve(t, p, essp.Options{Settings: core.Settings{Target: &target}}).Energy(p.Labeling); got != target {
			t.Errorf("n %d: energy %v, want %v", size.n, got, target)
		}
	}
}

func TestForbiddenCombinationsHoldInALargeSearch(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	p := hardProblem(t, 60, 1500, 1)
	for range 100 {
		p.Forbidden = append(p.Forbidden, core.Combination{{Variable: rng.IntN(30), Value: 1}, {Variable: 30 + rng.IntN(30), Value: 1}})
	}
	if energy := solve(t, p, essp.Options{}).Energy(p.Labeling); energy >= 0 {
		t.Fatalf("energy %v, but all zeros is feasible and has 0", energy)
	}
	checkNoFlipImproves(t, p)
}

func TestCancellingKeepsTheBestSoFar(t *testing.T) {
	for _, paper := range []bool{false, true} {
		for gains := range 3 {
			ctx, cancel := context.WithCancel(t.Context())
			p, heard := hardProblem(t, 300, 800, 1), []float64(nil)
			progress := func(energy float64) {
				heard = append(heard, energy)
				if len(heard) > gains {
					cancel()
				}
			}
			err := essp.Solve(ctx, p, essp.Options{Paper: paper, Settings: core.Settings{Progress: progress}})
			cancel()
			if err != nil || p.Stages[0].Stop != core.StopInterrupted || p.Energy(p.Labeling) != slices.Min(heard) {
				t.Fatalf("paper %v: %v, stopped as %q after %v", paper, err, p.Stages[0].Stop, heard)
			}
		}
	}
}

func TestAStartNearTheMinimumLeadsToIt(t *testing.T) {
	f, planted := families.Wishart(120, 72, 0)
	near := slices.Clone(planted)
	for u := range 14 {
		near[u] ^= 1
	}
	options := essp.Options{Effort: 0.1}
	alone := solve(t, &core.Problem{Function: f}, options).Stages[0].Energy
	started := solve(t, &core.Problem{Function: f, Labeling: near}, options).Stages[0].Energy
	if alone == f.Energy(planted) || alone > f.Energy(near) || started != f.Energy(planted) {
		t.Errorf("%v alone and %v from a start of %v, where the minimum is %v", alone, started, f.Energy(near), f.Energy(planted))
	}
}

func TestMoreEffortGoesOnWithTheSameSearch(t *testing.T) {
	for paper, f := range map[bool]*core.Function{false: families.Random(1200, 0.05, 0.5, 0.1, 1), true: families.Grid(30, 1)} {
		var energies []float64
		for _, effort := range []float64{0.001, 0.01, 0.1} {
			if paper {
				effort *= 200
			}
			one := solve(t, &core.Problem{Function: f}, essp.Options{Paper: paper, Effort: effort, Settings: core.Settings{Threads: 1}})
			// A time limit that is not reached changes nothing.
			two := solve(t, &core.Problem{Function: f}, essp.Options{Effort: effort, Paper: paper, Settings: core.Settings{Threads: 2, Time: time.Hour}})
			if !paper && !slices.Equal(one.Labeling, two.Labeling) {
				t.Errorf("effort %v does not repeat", effort)
			}
			energies = append(energies, -one.Stages[0].Energy)
		}
		if !slices.IsSorted(energies) || energies[0] == energies[2] {
			t.Errorf("paper %v: the gains with rising effort are %v", paper, energies)
		}
	}
	for _, effort := range []float64{-1, math.NaN(), math.Inf(1)} {
		if essp.Solve(t.Context(), methodtest.Problem(t, 1), essp.Options{Effort: effort}) == nil {
			t.Errorf("the effort %v was accepted", effort)
		}
	}
}

func TestAnytime(t *testing.T) {
	for _, paper := range []bool{false, true} {
		methodtest.Anytime(t, func(ctx context.Context, p *core.Problem, s core.Settings) error {
			return essp.Solve(ctx, p, essp.Options{Settings: s, Paper: paper})
		})
	}
}

func TestAProofEndsWithItsQuestion(t *testing.T) {
	for name, change := range map[string]func(*core.Problem){
		"function": func(p *core.Problem) { p.Function = p.Function.Negate() },
		"forbidden": func(p *core.Problem) {
			p.Forbidden = append(p.Forbidden, core.Combination{{Variable: 0, Value: p.Labeling[0]}, {Variable: 1, Value: p.Labeling[1]}})
		},
		"evidence": func(p *core.Problem) {
			p.Evidence = append(p.Evidence, core.Assignment{Variable: 0, Value: 1 - p.Labeling[0]})
		},
		"evidence edited":  func(p *core.Problem) { p.Evidence[0].Value ^= 1 },
		"evidence removed": func(p *core.Problem) { p.Evidence = nil },
	} {
		for seed := range uint64(10) {
			p := &core.Problem{Name: name, Function: families.Random(10, 0.5, 0, 1, seed), Evidence: []core.Assignment{{Variable: 9}}}
			change(solve(t, p, essp.Options{}))
			if p.Optimal() {
				t.Fatalf("%s: the old proof still counts", name)
			}
			brute.CheckClaims(t, solve(t, p, essp.Options{}))
			if !p.Optimal() {
				t.Fatalf("%s: there is no new proof", name)
			}
		}
	}
}
