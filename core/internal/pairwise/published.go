package pairwise

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/run"
	"qpbf/internal/stated"
)

// Belief propagation has converged once its rounding has stayed the same for so many iterations.
const steadyRoundings = 10

// pass runs a published method, which is there to be measured, and so gets no help from the other moves.
func pass(r *run.Run, source *stated.Pairwise, iterations int, reweighted bool) core.Stop {
	s := newSearch(r, source, searchBytes)
	if s == nil {
		return core.StopTime
	}
	if !reweighted {
		s.passer.reweigh(1)
	}
	last, steady := make([]int32, s.nodes()), 0
	for s.iterations < iterations && !s.over() && s.iterate(nil) && s.passer.round(s.trial, 0, nil, s.budget) {
		if steady++; !slices.Equal(last, s.trial) {
			steady = 0
			copy(last, s.trial)
			s.takeIfLower()
		}
		if reweighted && s.boundIsDue() {
			s.raiseBound()
		}
		if s.converged || !reweighted && steady >= steadyRoundings {
			return s.finish(core.StopConverged)
		}
	}
	if reweighted {
		s.raiseBound()
	}
	return s.finish(core.StopDone)
}
