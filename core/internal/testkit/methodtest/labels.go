package methodtest

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/grids"
	"qpbf/internal/stated"
)

// Labels is [Promises] for a method that takes pairwise tables with their labels as they are. One that proves must do so on small integer models.
func Labels(t *testing.T, stage string, proves bool, solve Solver) {
	t.Run("claims", func(t *testing.T) { labelClaims(t, stage, proves, solve) })
	t.Run("large", func(t *testing.T) { largeLabels(t, solve) })
	t.Run("too large", func(t *testing.T) {
		p := grids.Denoising(rand.New(rand.NewPCG(1, 1)), 20, 8, 3, 1).Problem(t)
		stated.Of(p).Limits.Pairs = 1000
		if err := solve(t.Context(), p, core.Settings{}); err == nil || !strings.Contains(err.Error(), "need 9280 numbers") {
			t.Errorf("got %v, want the size of the messages", err)
		}
	})
	t.Run("stopped", func(t *testing.T) {
		cancelled, cancel := context.WithCancel(t.Context())
		cancel()
		for want, ctx := range map[core.Stop]context.Context{core.StopInterrupted: cancelled, core.StopTime: t.Context()} {
			a := grids.Denoising(rand.New(rand.NewPCG(1, 1)), 40, 8, 3, 1)
			p := a.Problem(t)
			if err := solve(ctx, p, core.Settings{Time: time.Nanosecond}); err != nil {
				t.Fatal(err)
			}
			if x := stated.Values(p); x == nil || p.Stages[0].Stop != want || p.Stages[0].Energy != a.Energy(x) {
				t.Errorf("got %v, want a labeling and %q", p.Stages, want)
			}
		}
	})
}

func labelClaims(t *testing.T, stage string, proves bool, solve Solver) {
	for seed := range uint64(160) {
		rng := rand.New(rand.NewPCG(seed, 4))
		weights := []brute.Weights{brute.Tied, brute.Real, brute.Tied, brute.Mixed}[seed%4]
		c := grids.Pairwise(t, rng, func() float64 { return weights(rng) })
		minimum, before := c.Minimum(), math.Inf(1)
		if start := make([]int64, len(c.Labels)); seed%3 == 0 && stated.SetValues(c.Problem, start) == nil {
			before = c.Energy(start)
		}
		// With the tightest limits a model cannot be lowered.
		asStated := seed/4%2 == 0
		if asStated {
			stated.Of(c.Problem).Limits.Variables = 1
		}
		if err := solve(t.Context(), c.Problem, core.Settings{Seed: seed}); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		// A lowering may round the last digits of numbers that are no integers.
		slack := 0.0
		if !asStated && seed%2 == 1 && !math.IsInf(minimum, 1) {
			slack = 1e-9 * (1 + math.Abs(minimum))
		}
		energy, recorded := stated.Energy(c.Problem), c.Stages[0].Energy
		if len(c.Stages) != 1 || c.Stages[0].Name != stage || recorded != energy || energy > before+slack || asStated && energy != c.Energy(stated.Values(c.Problem)) {
			t.Fatalf("seed %d: the energy went from %v to %v, and the stages are %v", seed, before, energy, c.Stages)
		}
		if c.LowerBound != nil && *c.LowerBound > minimum+slack || c.Infeasible && !math.IsInf(minimum, 1) || energy < minimum-slack {
			t.Fatalf("seed %d: the claims are false, since the minimum is %v: %v", seed, minimum, c.Stages)
		}
		if proves && !asStated && seed%2 == 0 && !c.Infeasible && (energy != minimum || !c.Optimal()) {
			t.Fatalf("seed %d: got %v, want %v, proven", seed, c.Stages, minimum)
		}
	}
}

// largeLabels asks for a labeling that is nearer to the minimum than to the noise, whatever the scale and the threads.
func largeLabels(t *testing.T, solve Solver) {
	const side, labels = 64, 12
	var first []int64
	for k, scale := range []float64{1, 0x1p-30, 0x1p30} {
		a := grids.Denoising(rand.New(rand.NewPCG(1, 5)), side, labels, 3, scale)
		p := a.Problem(t)
		noisy := a.Energy(stated.Of(p).OnGrid().Cheapest())
		if err := solve(t.Context(), p, core.Settings{Threads: 1 + k}); err != nil || p.Function != nil {
			t.Fatalf("the model was lowered, or %v", err)
		}
		if x := stated.Values(p); a.Energy(x) > 0.7*noisy || first != nil && !slices.Equal(x, first) {
			t.Errorf("at the scale %v the labeling differs, or its energy %v is near the noise's %v", scale, a.Energy(x), noisy)
		}
		first = stated.Values(p)
	}
	rng := rand.New(rand.NewPCG(1, 5))
	a := grids.Denoising(rng, side, labels, 3, 1)
	if p := solve.Must(t, a.Shuffled(t, rng)); p.Function != nil || stated.Energy(p) > 1.02*a.Energy(first) {
		t.Errorf("as tables it was lowered, or has the energy %v against %v", stated.Energy(p), a.Energy(first))
	}
}

// LabelLimits is [Limits] for such a method.
func LabelLimits(t *testing.T, solve Solver, parts int64, seed uint64) {
	rng := rand.New(rand.NewPCG(seed, 6))
	integers := grids.Integers(rng, 50)
	for name, p := range map[string]*core.Problem{
		"an image": grids.Denoising(rng, 64, 12, 4, 1).Problem(t), "shuffled tables": grids.Denoising(rng, 64, 12, 1, 1).Shuffled(t, rng),
		"a frustrated grid": grids.Random(rng, integers, []int{8, 12, 12}, 20, "table", "offsets", "edges").Problem(t),
		"many labels":       grids.Random(rng, integers, []int{9, 9}, 130, "table", "edges").Problem(t),
	} {
		s := shape{name, *p, 24e6 / parts}
		s.check(t, solve, seed, s.steps, 0)
		s.check(t, solve, seed, s.steps, s.steps/20)
	}
}
