// Package meanfield minimises the unaries, neighbours and Gaussian kernels of a model on a grid, with any number of labels.
//
// Labelings come from mean field with a falling temperature, and are fused region by region with the best one. Expansions
// cut the near pairs and hold the far ones at their tangent. The variables that the filter's error could sway then get their
// rows from the kernels themselves. Nothing is proven. Memory is linear in variables times labels.
package meanfield

import (
	"cmp"
	"math"
	"math/rand/v2"
	"sync"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/implicit/gaussian"
	"qpbf/core/internal/run"
	"qpbf/internal/stated"
)

// The default effort is so many passes, and at least leastWork.
const defaultPasses, leastWork = 300, 5e7

// Note is that of a stage that has searched Gaussian kernels.
const Note = "the Gaussian kernels were approximated"

// Solve is for a model with Gaussian kernels. It ignores the model's squares and rows. An effort of 0 is 1, or no cap under a time limit.
func Solve(r *run.Run, m *stated.GridModel, effort float64) (core.Stop, error) {
	r.Note = Note
	if m.Labels < 2 || m.N() == 0 {
		r.OfferValues(m.Cheapest())
		return core.StopDone, nil
	}
	incoming := r.Values()
	s := prepare(r, m, incoming)
	if s == nil || !s.begin(incoming != nil) {
		if incoming == nil {
			r.OfferValues(m.Cheapest())
		}
		return core.StopTime, nil
	}
	total := math.Inf(1)
	if effort > 0 || !r.Timed() {
		total = cmp.Or(effort, 1) * max(leastWork, defaultPasses*float64(s.passWork()))
	}
	finished := s.run(total, func() { offerEarly(r, s.kept.values()) })
	if r.OfferValues(s.kept.values()); !finished {
		return core.StopTime, nil
	}
	return core.StopDone, nil
}

// prepare is nil if the run was stopped.
func prepare(r *run.Run, m *stated.GridModel, incoming []int64) *search {
	var filter *gaussian.Filter
	var building sync.WaitGroup
	build := sync.OnceFunc(func() { filter = gaussian.New(m, r.Settings.Threads, r.Stopped) })
	if r.Settings.Threads > 1 {
		building.Go(build)
	}
	if incoming == nil {
		// This does the set-up of the energy beside that of the filter, and takes about half as long as the last energy will.
		constant := make([]int64, m.N())
		for k, p := range m.Observed {
			constant[p] = int64(m.Evidence[k])
		}
		r.OfferValues(constant)
	}
	build()
	building.Wait()
	return newSearch(m, filter, incoming, r.Sparing(2), r.Rand(0))
}

// offerEarly holds back a labeling that only an estimate would judge, unless it ends the run. Late
// gains are below the estimate's noise, so the run would keep the luckiest labeling and not the last.
func offerEarly(r *run.Run, values []int64) {
	if m := stated.Of(r.Problem); !m.Approximate() || r.Settings.Target != nil && r.MeetsTarget(m.Energy(values)) {
		r.OfferValues(values)
	}
}

// Start is a quick labeling, which ignores the model's squares and rows. There is one even if the budget runs out, or the filter is nil.
func Start(m *stated.GridModel, filter *gaussian.Filter, b *budget.Budget, rng *rand.Rand) []int64 {
	if s := newSearch(m, filter, nil, b, rng); s != nil && s.begin(false) {
		s.descend(1)
		return s.kept.values()
	}
	return m.Cheapest()
}
