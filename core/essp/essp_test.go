package essp_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/internal/brute"
	"qpbf/core/internal/methodtest"
	"qpbf/core/internal/run"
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
		p := solve(t, &core.Problem{Function: submodular.Flip(run.RandomLabeling(12, rng))}, essp.Options{Paper: true})
		if brute.CheckClaims(t, p); !p.Optimal() {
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
		if x[u] ^= 1; p.Energy(x) < energy {
			t.Fatalf("flipping %d improves %v to %v", u, energy, p.Energy(x))
		}
		x[u] ^= 1
	}
}

func TestPlantedMinimumIsFound(t *testing.T) {
	// Each cycle has one violated edge at the planted labeling, which none can avoid.
	for _, size := range []struct{ n, cycles int }{{80, 200}, {600, 250}} {
		rng := rand.New(rand.NewPCG(4, 4))
		planted := run.RandomLabeling(size.n, rng)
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
				if heard = append(heard, energy); len(heard) > gains {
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
