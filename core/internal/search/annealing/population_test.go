package annealing

import (
	"slices"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/families"
)

func TestCullCopiesTheBestReplicaOverTheWorst(t *testing.T) {
	w := New(view.Of(families.Grid(12, 1)), running).NewWalker(&budget.Effort{Rand: random.New(1, 1), Budget: budget.Until(running)})
	w.Scatter()
	want := w.Energies()
	want[slices.Index(want, slices.Max(want))] = slices.Min(want)
	w.(Population).Cull()
	if got := w.Energies(); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestHotterHubsAnnealLower(t *testing.T) {
	graded := New(view.Of(families.Hubs(1500, 6, 1)), running).(*sparse)
	even := *graded
	even.bands = []band{{even.N(), 1}}
	mean := func(m Model) (mean Energy) {
		effort := &budget.Effort{Rand: random.New(1, 1), Budget: budget.Until(running)}
		w := m.NewWalker(effort)
		w.Scatter()
		Cool(w, m.Spread(), 0, 500, effort)
		for _, energy := range w.Energies() {
			mean += energy / Energy(m.Replicas())
		}
		return mean
	}
	if with, without := mean(graded), mean(&even); with > without-2 {
		t.Errorf("the mean energy is %v, and %v at one temperature", with, without)
	}
}
