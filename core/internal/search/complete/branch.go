package complete

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/bound"
	"qpbf/core/internal/search"
	"qpbf/internal/exact"
)

const (
	// mostVariables is the size up to which a proof is often within reach.
	mostVariables = 128
	// A try has at most proverShare of the work done so far. The first has firstTry.
	proverShare, firstTry = 0.1, 1 << 20
	// The prover waits until the search has done so many times the work that found the incumbent.
	stalledFactor = 4
)

// BranchAndBound tries to prove the incumbent of a small part, so that a search that
// cannot end by votes need not use up its time. Each try starts afresh, with twice the work.
func BranchAndBound(s *search.State) []search.Move {
	if s.Config.Quorum > 0 || s.Graph.N() > mostVariables {
		return nil
	}
	work, underway := int64(firstTry), false
	share := func() float64 {
		if underway || s.Infeasible || s.Work < stalledFactor*s.GainedAt || proverShare*float64(s.Work) < float64(work) {
			return 0
		}
		return proverShare
	}
	return []search.Move{{Name: "branch and bound", Share: share, Plan: func(t *search.Task) search.Job {
		b := t.Allowing(work)
		work, underway = 2*work, true
		return search.Job{Run: func() { prove(t, b) }, Learn: func() { underway = false }}
	}}}
}

// prove gives a task what the exact solvers and the prover make of its part.
func prove(t *search.Task, b *budget.Budget) {
	// The prover compares rounded energies, and a tie in a part may be none in the
	// whole. Energies near 0 are exact, so a constant moves the incumbent there.
	p := t.Part.Problem()
	bare, _ := withConstant(p.Function, 0) // Without its constant it cannot overflow.
	shift := -bare.Energy(t.Incumbent.X)
	shifted, err := withConstant(bare, shift)
	if err != nil {
		return // Only the limit on the weights' total can fail, and the move is optional.
	}
	p.Function, p.Labeling = shifted, t.Incumbent.X
	x, lowest, proven, infeasible := bound.Minimum(p, b, t.Rand.Uint64())
	t.Challenge(t.Score(x))
	t.Proven, t.Infeasible = proven && exactAt(lowest, shifted), infeasible
	if !math.IsInf(lowest, 0) {
		var sum exact.Sum
		for _, term := range []float64{belowRounding(lowest), -shift, t.Part.Graph.Constant()} {
			sum.Add(term)
		}
		t.Bound = sum.Below()
	}
}

func withConstant(f *core.Function, constant float64) (*core.Function, error) {
	start, other, weight := []int{0}, []int32(nil), []float64(nil)
	for u := range f.N() {
		others, weights := f.Row(u)
		other, weight = append(other, others...), append(weight, weights...)
		start = append(start, len(other))
	}
	return core.NewFunction(f.Form(), constant, f.Linear(), start, other, weight)
}

// exactAt reports whether the values of f next to an energy differ from it after rounding too.
func exactAt(energy float64, f *core.Function) bool {
	var extent exact.Extent
	_, _, grain := f.PairSizes()
	extent.Add(f.Constant(), grain)
	extent.Add(f.Linear()...)
	return energy == 0 || math.Abs(energy) <= math.Ldexp(1, 52+extent.Grain())
}
