package essp_test

import (
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search/descent"
	"qpbf/core/internal/testkit/families"
)

// said solves f, and reports whether a line of the log began with each text.
func said(t *testing.T, f *core.Function, o essp.Options) (*core.Problem, func(string) bool) {
	var lines []string
	o.Log = func(line string) { lines = append(lines, line) }
	return solve(t, &core.Problem{Function: f}, o), func(text string) bool {
		return slices.ContainsFunc(lines, func(line string) bool { return strings.HasPrefix(line, text) })
	}
}

// The linear terms are weak, and a frustrated patch is left over. It is too large to enumerate, and its weights are rounded once the rest is fixed.
func TestANearlySubmodularImageIsProven(t *testing.T) {
	for seed := range uint64(4) {
		f := sideBySide(families.NearlySubmodular(90, 0.01, seed), families.Grid(8, seed))
		plain, _ := said(t, f, essp.Options{})
		disguised, _ := said(t, families.Disguised(f, 0.0037, seed), essp.Options{})
		got, want := disguised.Stages[0].Energy/0.0037, plain.Stages[0].Energy
		if !plain.Optimal() || !disguised.Optimal() || max(got-want, want-got) > 1e-6 {
			t.Errorf("seed %d: %v and, disguised, %v", seed, plain.Stages[0], disguised.Stages[0])
		}
	}
}

func TestASampleSparesTheFlowOnAFrustratedImage(t *testing.T) {
	_, heard := said(t, families.Curvature(64, 1), essp.Options{Effort: 0.05})
	if !heard("roof duality labels 0%") || heard("roof duality removed") {
		t.Error("the sample was not taken, or not heeded")
	}
}

// The picture itself is the yardstick: the labels that the linear terms prefer, after a descent.
func TestALargeImageIsSearchedByLevelsFirstAndByAllMovesLater(t *testing.T) {
	if testing.Short() {
		t.Skip("these searches are long under the race detector and in an emulator")
	}
	f := families.Curvature(128, 1)
	x := make(core.Labeling, f.N())
	for u, a := range f.Linear() {
		if a < 0 {
			x[u] = 1
		}
	}
	descent.Descent{Graph: view.Of(f)}.Run(x, budget.Never)
	short, heard := said(t, f, essp.Options{Effort: 0.1})
	if short.Stages[0].Energy >= f.Energy(x) || !heard("multilevel") || heard("recombination") {
		t.Errorf("a short search got %v, against %v, or by other moves", short.Stages[0].Energy, f.Energy(x))
	}
	if _, heard = said(t, f, essp.Options{Effort: 2.5}); !heard("recombination") {
		t.Error("a long search never got to the other moves")
	}
}
