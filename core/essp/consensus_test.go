package essp_test

import (
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/internal/testkit/families"
)

// agreeing solves f, and reports whether the search ended because its runs agreed.
func agreeing(t *testing.T, f *core.Function, o essp.Options) (p *core.Problem, agreed bool) {
	o.Log = func(line string) { agreed = agreed || strings.Contains(line, "keep returning") }
	return solve(t, &core.Problem{Function: f}, o), agreed
}

func TestEasyProblemsEndEarlyAndLoseNothing(t *testing.T) {
	for seed := range uint64(6) {
		f := families.Random(60+20*int(seed), []float64{0.06, 0.5}[seed%2], 0.5, 0.1, seed)
		early, agreed := agreeing(t, f, essp.Options{Settings: core.Settings{Threads: 1}})
		threaded, _ := agreeing(t, f, essp.Options{Settings: core.Settings{Threads: 4}})
		if !agreed || early.Optimal() || !slices.Equal(early.Labeling, threaded.Labeling) {
			t.Errorf("seed %d: agreed %v, optimal %v, %v and with more threads %v", seed, agreed, early.Optimal(), early.Labeling, threaded.Labeling)
		}
		whole, agreed := agreeing(t, f, essp.Options{Settings: core.Settings{Target: new(-1e9)}})
		if agreed || f.Energy(whole.Labeling) < f.Energy(early.Labeling) {
			t.Errorf("seed %d, with a target: agreed %v, %v against %v", seed, agreed, f.Energy(whole.Labeling), f.Energy(early.Labeling))
		}
	}
}

func TestHardProblemsKeepTheirEffort(t *testing.T) {
	f, _ := families.Wishart(150, 60, 1)
	if _, agreed := agreeing(t, f, essp.Options{}); agreed {
		t.Error("the runs agreed")
	}
}
