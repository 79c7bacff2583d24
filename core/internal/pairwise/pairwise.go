// Package pairwise minimises a model whose terms are tables on one or two variables, with its labels as they are.
//
// The engine is TRW-S (Kolmogorov 2006) in vector code, with distance transforms for tables that are Potts, truncated linear or
// banded. Its roundings are fused with the best labeling. Expansions then try the labels that its beliefs leave in doubt, and
// annealing serves where its relaxation is loose. The bound is worked out from the messages without error. Memory is linear
// in the labels times the variables and edges, and the results do not depend on the threads.
package pairwise

import (
	"cmp"
	"context"
	"math"

	"qpbf/core"
	"qpbf/core/internal/run"
	"qpbf/internal/stated"
)

const (
	// The default effort is the work of so many iterations, or for a small model as much of leastWork as mostIterations take.
	defaultIterations, leastWork, mostIterations = 64, 3e7, 2000
	// It is so many times that if the gap is more than looseGap of the energy above the least of each term.
	looseEffort, looseGap = 6, 0.005
	// Messages in float32 may take so many bytes beside those in int16, in a search and in a proof.
	searchBytes, proofBytes = 96 << 20, 2 << 30
)

// Method is [run.Method] for a search of this package. It lowers the problem only if that is not [stated.Implicit].
func Method(ctx context.Context, p *core.Problem, name string, s core.Settings, search func(*run.Run) core.Stop) error {
	prepare := p.Lower
	if stated.Implicit(p) {
		prepare = stated.PairwiseOf(p).CheckMessages
	}
	if err := prepare(); err != nil {
		return err
	}
	return run.AsStated(ctx, p, name, s, func(r *run.Run) (core.Stop, error) { return search(r), nil })
}

// Solve improves the run's labeling, or finds one. effort multiplies the work. 0 means 1, or no cap under a time limit.
func Solve(r *run.Run, source *stated.Pairwise, effort float64) core.Stop {
	s := newSearch(r, source, searchBytes)
	if s == nil {
		return core.StopTime
	}
	work := cmp.Or(effort, 1) * s.defaultWork()
	if r.Timed() && effort == 0 && !r.Problem.Infeasible {
		work = math.Inf(1)
	}
	if s.improve(work, effort == 0 && !r.Timed()); cmp.Or(effort, 1) >= 1 {
		s.raiseBound()
	}
	if s.loose() {
		s.improve(looseEffort*work, false)
	}
	return s.finish(core.StopDone)
}

// Precede is [Solve] before another search. It goes on while a proof is in sight, and leaves a loose relaxation to that search.
func Precede(r *run.Run, source *stated.Pairwise, effort float64) core.Stop {
	s := newSearch(r, source, searchBytes)
	if s == nil {
		return core.StopTime
	}
	s.proving = true
	for work := cmp.Or(effort, 1) * looseEffort * s.defaultWork(); float64(s.budget.Spent()) < work && !s.over() && !s.loose() && !s.converged; {
		s.turn()
	}
	s.raiseBound()
	return s.finish(core.StopDone)
}

func (s *search) defaultWork() float64 {
	iteration := float64(s.passer.iterationWork())
	return max(defaultIterations*iteration, min(leastWork, mostIterations*iteration))
}

// Prove raises the run's bound until it has converged, or is within a share of the energy, and improves the labeling. report hears of each step.
func Prove(r *run.Run, source *stated.Pairwise, gap float64, report func()) core.Stop {
	s := newSearch(r, source, proofBytes)
	if s == nil {
		return core.StopTime
	}
	s.proving = true
	for reported := -1; !s.over(); {
		if s.turn(); s.bounds == reported {
			continue
		}
		reported = s.bounds
		report()
		switch known := r.Problem.LowerBound; {
		case gap > 0 && known != nil && r.Energy()-*known <= gap*math.Abs(r.Energy()) && !math.IsInf(r.Energy(), 1):
			return s.finish(core.StopGap)
		case s.converged && (!r.Timed() || r.Problem.Infeasible || source.Listable()):
			return s.finish(core.StopConverged)
		}
	}
	return s.finish(core.StopDone)
}

// Reweight runs up to so many iterations of plain TRW-S, and gives the run the best rounding and the bound.
func Reweight(r *run.Run, source *stated.Pairwise, iterations int) core.Stop {
	return pass(r, source, iterations, true)
}

// Propagate runs up to so many iterations of sequential belief propagation, and gives the run the best rounding.
func Propagate(r *run.Run, source *stated.Pairwise, iterations int) core.Stop {
	return pass(r, source, iterations, false)
}

// Allowed tells whether the evidence and the terms on a variable alone let it have a label.
func Allowed(source *stated.Pairwise) func(variable, label int) bool {
	s := readUnaries(source)
	return func(variable, label int) bool { return !forbidden(s.cost(int32(variable), int32(label))) }
}
