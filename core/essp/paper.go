package essp

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/presolve"
	"qpbf/core/internal/presolve/flipping"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search/ssp"
	"qpbf/core/internal/solve"
)

// permutations is the paper's K: so many may fail in a row before the loop ends.
const permutations = 5

// algorithm1 keeps drawing permutations under a time limit, unless an effort is given.
func algorithm1(r *run.Run, effort float64) (core.Stop, error) {
	free, err := r.Begin()
	if err != nil {
		return "", err
	}
	// With an empty supermodular part, one cut gives the optimum.
	reducer := presolve.New(r, free, 0)
	if err := reducer.CutWithin(r.Budget); err != nil {
		return "", err
	}
	free = reducer.Free
	flips := free.Project(r.Problem.Flips)
	if flips == nil {
		flips = flipping.Flips(free.Graph, r.Stopped)
	}
	procedure := ssp.Decompose(free.Graph, flips, r.Stopped)
	if procedure == nil {
		return core.StopDone, nil
	}
	patience := int(min(solve.Scaled(permutations, effort), math.MaxInt))
	if r.Timed() && effort == 0 {
		patience = math.MaxInt
	}
	before := r.Energy()
	procedure.Descend(free.Project(r.Problem.Labeling), patience, r.Rand(1), func(x core.Labeling) bool {
		r.Offer(free.Expand(x))
		return !r.Stopped()
	})
	if procedure.Cuts > 0 {
		r.Underway()
	}
	r.Logf("%d cuts gained %.6g; %d more were skipped as unchanged", procedure.Cuts, before-r.Energy(), procedure.Skipped)
	return core.StopConverged, nil
}
