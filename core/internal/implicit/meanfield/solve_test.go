package meanfield

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/implicit/gaussian"
	"qpbf/core/internal/run"
	"qpbf/core/internal/testkit/grids"
	"qpbf/internal/numbers"
	"qpbf/internal/stated"
)

func solved(ctx context.Context, t *testing.T, p *core.Problem, s core.Settings, effort float64) []int64 {
	t.Helper()
	s.Seed = *seed
	err := run.Implicit(ctx, p, "test", s, func(r *run.Run, m *stated.GridModel) (core.Stop, error) { return Solve(r, m, effort) })
	if err != nil || stated.Values(p) == nil {
		t.Fatalf("there is no labeling: %v", err)
	}
	return stated.Values(p)
}

func TestSmallModelsMostlyReachTheirMinimum(t *testing.T) {
	const rounds = 40
	rng, missed := rand.New(rand.NewPCG(*seed, 10)), 0
	for round := range rounds {
		a := small(rng, [][]int{{2, 3}, {4}}[round%2], 2+round%2)
		if a.Energy(solved(t.Context(), t, a.Problem(t), core.Settings{Threads: 1}, 0.3)) > a.Minimum()+1e-3 {
			missed++
		}
	}
	if missed > rounds/10 {
		t.Errorf("%d of %d minima were missed", missed, rounds)
	}
}

// listed has the exact energy of a Potts model with two labels, and its minimum by a cut.
func listed(m *stated.GridModel) (energy func([]int64) float64, minimum float64) {
	const unit = 1e-9
	n, unary := m.N(), numbers.As[float64](m.Unaries.Costs)
	var g maxflow.Graph
	var couplings []float64
	g.Reset(slices.Repeat([]int32{int32(n - 1)}, n))
	for p := range n {
		g.SetTerminal(p, int64((unary[2*p+1]-unary[2*p])/unit))
		for q := range p {
			couplings = append(couplings, m.Gaussians.Coupling(p, q))
			g.AddEdge(int32(p), int32(q), int64(couplings[len(couplings)-1]/unit))
		}
	}
	g.Solve(nil)
	energy = func(x []int64) (sum float64) {
		for p, a := range x {
			sum += unary[2*p+int(a)] - min(unary[2*p], unary[2*p+1])
			for q, b := range x[:p] {
				sum += couplings[p*(p-1)/2+q] * float64(a^b)
			}
		}
		return sum
	}
	best := make([]int64, n)
	for p := range best {
		if g.Side(p) == maxflow.Sink {
			best[p] = 1
		}
	}
	return energy, energy(best)
}

func TestAPictureEndsNearItsMinimumCutAtAnyScale(t *testing.T) {
	a := picture(rand.New(rand.NewPCG(*seed, 11)), 39, 2)
	m := stated.Of(a.Problem(t)).OnGrid()
	energy, minimum := listed(m)
	if got := energy(Start(m, gaussian.New(m, 1, budget.Never), budget.Until(budget.Never), rand.New(rand.NewPCG(*seed, 0)))); got > 1.05*minimum {
		t.Errorf("the start has %v, and the minimum is %v", got, minimum)
	}
	for _, factor := range []float64{1, 3e70, 7e-70} {
		scaled := grids.Arrays{"features": a["features"]}
		for _, name := range []string{"unary", "feature_weights"} {
			k := -1
			scaled.Draw(name, func() float64 { k++; return factor * a[name].Numbers[k] }, a[name].Shape...)
		}
		p := scaled.Problem(t)
		if got := energy(solved(t.Context(), t, p, core.Settings{}, 1)); got > 1.003*minimum {
			t.Errorf("times %g: the energy is %v, and the minimum %v", factor, got, minimum)
		}
		if stage := p.Stages[0]; stage.Note == "" || stage.Stop != core.StopDone {
			t.Errorf("the stage is %+v", stage)
		}
	}
}

func TestALabelingRepeatsOnAnyThreadsAndKernels(t *testing.T) {
	for _, labels := range []int{2, 5} {
		rng := rand.New(rand.NewPCG(*seed, 12))
		a := picture(rng, 130-labels*17, labels)
		a.Draw("offsets", func() float64 { return 1 }, 1, 2)
		a.Set("offset_weights", -0.1)
		var want []int64
		threads := 3
		kernel.ForEach(func(set kernel.Set) {
			got := solved(t.Context(), t, a.Problem(t), core.Settings{Threads: threads}, 0.1)
			if want != nil && !slices.Equal(got, want) {
				t.Errorf("%d labels: the labeling differs on %v and %d threads", labels, set, threads)
			}
			want, threads = got, max(1, threads-2)
		})
	}
}

func TestEvidenceAndHugeUnariesHold(t *testing.T) {
	for _, labels := range []int{2, 4} {
		a := picture(rand.New(rand.NewPCG(*seed, 13)), 20, labels)
		// The same labels are forced in three ways, which must leave the other variables alike.
		var energies []float64
		for _, cost := range []float64{0, 1e12, math.Inf(1)} {
			b, k := grids.Arrays{"features": a["features"], "feature_weights": a["feature_weights"]}, -1
			b.Draw("unary", func() float64 {
				if k++; k/labels%9 == 0 && k%labels != k/labels%2 {
					return a["unary"].Numbers[k] + cost
				}
				return a["unary"].Numbers[k]
			}, a["unary"].Shape...)
			p := b.Problem(t)
			for u := 0; u < 400 && cost == 0; u += 9 {
				stated.Of(p).Observe(u, int64(u%2))
			}
			solved(t.Context(), t, p, core.Settings{}, 0.3)
			energies = append(energies, p.Stages[0].Energy)
		}
		if !(slices.Max(energies)-slices.Min(energies) < 2) {
			t.Errorf("%d labels: the energies are %v", labels, energies)
		}
	}
}

// ticking is a clock on which each look takes a microsecond. It calls ring at each.
func ticking(ctx context.Context, ring func(looks int64)) context.Context {
	var looks atomic.Int64
	return budget.WithClock(ctx, func() time.Time {
		ring(looks.Add(1))
		return time.Unix(0, 1000*looks.Load())
	})
}

func TestAnyLimitLeavesALabelingThatIsNoWorse(t *testing.T) {
	rng := rand.New(rand.NewPCG(*seed, 14))
	a := picture(rng, 36, 3)
	a.Draw("offsets", func() float64 { return 1 }, 1, 2)
	a.Set("offset_weights", 0.1)
	for limit := int64(1); limit < 3000; limit += 1 + rng.Int64N(limit) {
		p, last := a.Problem(t), int64(0)
		solved(ticking(t.Context(), func(looks int64) { last = looks }), t, p, core.Settings{Threads: 1, Time: time.Duration(limit) * time.Microsecond}, 0)
		if p.Stages[0].Stop != core.StopTime || last > limit+40 {
			t.Fatalf("a limit of %d looks ends by %s after %d", limit, p.Stages[0].Stop, last)
		}
		ctx, interrupt := context.WithCancel(t.Context())
		solved(ticking(ctx, func(looks int64) {
			if looks > limit {
				interrupt()
			}
		}), t, p, core.Settings{Threads: 1, Time: time.Hour}, 0)
		if interrupt(); p.Stages[1].Stop != core.StopInterrupted || p.Stages[1].Energy > p.Stages[0].Energy {
			t.Fatalf("an interrupt after %d looks gives %+v", limit, p.Stages)
		}
	}
}

func TestATargetEndsTheSearch(t *testing.T) {
	a := picture(rand.New(rand.NewPCG(*seed, 15)), 40, 3)
	first, second := a.Problem(t), a.Problem(t)
	solved(t.Context(), t, first, core.Settings{}, 0.01)
	target := first.Stages[0].Energy + 50
	if solved(t.Context(), t, second, core.Settings{Time: 20 * time.Second, Target: &target}, 0); second.Stages[0].Stop != core.StopTarget || second.Stages[0].Seconds > 10 {
		t.Errorf("the stage is %+v", second.Stages[0])
	}
}

func TestAwkwardNumbersGiveALabeling(t *testing.T) {
	rng := rand.New(rand.NewPCG(*seed, 16))
	for round := range 120 {
		sizes := []float64{0, 1, 1, 1e-310, 1e-200, 1e-30, 1e5, 1e30, 1e79}
		some := []float64{sizes[rng.IntN(len(sizes))], sizes[rng.IntN(len(sizes))]}
		next := func() float64 { return some[rng.IntN(2)] * float64(rng.IntN(4)-1) }
		shape := [][]int{{1}, {2}, {1, 40}, {30, 1}, {3, 4, 3}}[rng.IntN(5)]
		a := grids.Random(rng, next, shape, 2+round%2, "table", "features", []string{"forbidden", "offsets", "edge_tables"}[round%3])
		for k := 0; k < len(a["features"].Numbers) && round%4 == 0; k++ {
			a["features"].Numbers[k] = next()
		}
		p := a.Problem(t)
		if solved(t.Context(), t, p, core.Settings{Threads: 1}, 0.03); !(math.Abs(p.Stages[0].Energy) <= math.MaxFloat64) {
			t.Errorf("round %d: the energy is %v", round, p.Stages[0].Energy)
		}
	}
}
