package prove

import (
	"math/rand/v2"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/auto"
	"qpbf/core/essp"
	"qpbf/core/given"
	"qpbf/core/internal/testkit/grids"
	"qpbf/internal/stated"
)

func blurred(side int, noise float64) grids.Arrays {
	rng := rand.New(rand.NewPCG(1, 21))
	x := grids.Blobs(rng, side, 2)
	return grids.Blurred(rng, func(u int) float64 { return float64(x[u]) }, side, 2, 9, noise)
}

func TestABlurIsStartedSolvedAndBoundedWithoutItsPairs(t *testing.T) {
	ctx, arrays := t.Context(), blurred(96, 0.05)
	arrays.Set("kernel_weight", 0.1)
	p := arrays.Problem(t)
	for _, stage := range []func() error{
		func() error { return given.Solve(ctx, p, given.Options{}) },
		func() error { return auto.Solve(ctx, p, auto.Options{}) },
		func() error { return essp.Solve(ctx, p, essp.Options{Effort: 0.2}) },
	} {
		before := stated.Energy(p)
		if err := stage(); err != nil || !(stated.Energy(p) < before) {
			t.Fatalf("%v: the stages are %v", err, p.Stages)
		}
	}
	stage, energy := mustSolve(ctx, t, p, Options{Gap: 5}), stated.Energy(p)
	if p.Function != nil || stage.Stop != core.StopGap || len(stage.Bounds) == 0 || *p.LowerBound < 0.95*energy || *p.LowerBound > energy {
		t.Fatalf("the stage is %v, and the bound %v", stage, *p.LowerBound)
	}
	// The pairs have rounded weights, which may cost the bound its last digits.
	if bound := *p.LowerBound; p.Lower() != nil || p.LowerBound == nil || !(*p.LowerBound <= bound && *p.LowerBound > bound*(1-1e-9)) {
		t.Errorf("lowering turns the bound %v into %v", bound, p.LowerBound)
	}
}

// The relaxation of a submodular model is tight, but among fractions only the listed pairs give a proof.
func TestAModelOfFewPairsIsListedAfterItsRelaxationInOneStage(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 21))
	arrays := grids.Random(rng, rng.NormFloat64, []int{20, 20}, 2)
	arrays.Draw("matrix", func() float64 { return 0.25 }, 1, 400)
	arrays.Set("matrix_target", 50)
	arrays.Set("matrix_weights", -0.125)
	p := arrays.Problem(t)
	if !stated.Implicit(p) {
		t.Fatal("the model is not implicit")
	}
	if stage := mustSolve(t.Context(), t, p, Options{}); len(p.Stages) != 1 || stage.Name != "prove" || !p.Optimal() || len(stage.Trace) == 0 {
		t.Errorf("the stages are %v", p.Stages)
	}
}

func TestApproximatedKernelsGetNoBound(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 21))
	p, warning := grids.Random(rng, rng.Float64, []int{50, 50}, 2, "features").Problem(t), ""
	mustSolve(t.Context(), t, p, Options{Settings: core.Settings{Warn: func(line string) { warning = line }}})
	if p.LowerBound != nil || !stated.Labeled(p) || !strings.Contains(warning, "no bound is claimed") {
		t.Errorf("the bound is %v, and the warning %q", p.LowerBound, warning)
	}
}
