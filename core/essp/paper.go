package essp

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/flipping"
	"qpbf/core/internal/reduce"
	"qpbf/core/internal/run"
	"qpbf/core/internal/ssp"
)

// permutations is the paper's K: so many may fail in a row before the loop ends.
const permutations = 5

// algorithm1 handles a function whose supermodular part is not empty. Under a
// time limit it keeps drawing permutations.
func algorithm1(r *run.Run, free *reduce.Reduction) (core.Stop, error) {
	flips := free.Project(r.Problem.Flips)
	if flips == nil {
		flips = flipping.Flips(free.Function, r.Stopped)
	}
	procedure := ssp.Decompose(free.Function, flips, r.Stopped)
	if procedure == nil {
		return core.StopDone, nil
	}
	patience := permutations
	if r.Timed() {
		patience = math.MaxInt
	}
	before := r.Energy()
	procedure.Descend(free.Project(r.Problem.Labeling), patience, r.Rand(1), func(x core.Labeling) bool {
		r.Offer(free.Expand(x))
		return !r.Stopped()
	})
	r.Logf("%d cuts gained %.6g; %d more were skipped as unchanged", procedure.Cuts, before-r.Energy(), procedure.Skipped)
	return core.StopConverged, nil
}
