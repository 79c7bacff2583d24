package pairwise

import (
	"math"
	"time"

	"qpbf/internal/stated"
)

const (
	// A turn has so many iterations at first, and a share more each time, up to the most.
	firstIterations, iterationGrowth, mostInTurn = 8, 0.2, 64
	// Beliefs that count for a little more than in TRW-S settle far sooner. The lean starts so high, and halves each turn, for so many turns.
	firstLean, leaningTurns = 0.04, 3
	// The candidates' slack doubles after a turn that gained nothing, and starts again after the greatest.
	leastSlack, slackDoublings = 0.02, 5
	// The bound is worked out after so many iterations, and each time that they have grown by a factor, in a search and in a proof.
	firstBound, boundGrowth, proofGrowth = 32, 2, 1.4
	// It has stalled if it has closed less than this share of the gap since, or of the energy if it is as good as closed.
	stalledShare, closedGap = 0.01, 1e-8
)

// passing is how far the messages have come.
type passing struct {
	iterations, passTurns, failures int
	// lastTook is the time of the last iteration. None begins that would be cut short, since only whole ones can be rounded.
	lastTook  time.Duration
	outOfTime bool
	near      *candidates
	fineBytes int
	// bound is without the constant. It was worked out so many times, last after boundAt iterations.
	bound           float64
	bounds, boundAt int
	// converged is set while the bound has stalled in the finest numbers, and settled once it has all but met the energy.
	converged, settled bool
}

func (s *search) iterate(near *candidates) bool {
	if left, limited := s.budget.TimeLeft(); limited && left < s.lastTook {
		s.outOfTime = true
		return false
	}
	began := s.budget.Now()
	s.iterations++
	finished := s.passer.iterate(near, s.budget)
	s.lastTook = s.budget.Now().Sub(began)
	return finished
}

// passMessages is the main move: some iterations, the fusion of their rounding, and a cycle of expansions.
func (s *search) passMessages() {
	if s.passTurns <= leaningTurns {
		s.passer.reweigh(math.Ldexp(firstLean, -s.passTurns) * float64(mark(s.passTurns < leaningTurns)))
	}
	before, count := s.lowest, min(mostInTurn, max(firstIterations, int(iterationGrowth*float64(s.iterations))))
	for k := 1; k < count && s.iterate(nil); k++ {
		// An interrupt then finds a fair labeling.
		if s.iterations == 2 && s.passer.round(s.trial, 0, nil, s.budget) {
			s.takeIfLower()
		}
	}
	if !s.passer.round(s.trial, 0, nil, s.budget) {
		return
	}
	if s.passTurns++; s.passTurns == 1 || s.outOfTime {
		s.takeIfLower()
	}
	if s.outOfTime {
		return
	}
	s.fuse()
	if s.near == nil {
		s.near = s.newCandidates()
	}
	s.near.labeling, s.near.slack = s.best, math.Ldexp(leastSlack, s.failures%slackDoublings)
	if !s.iterate(s.near) {
		return
	}
	s.rescore(s.cutter.expand(s.best, s.trial, s.near, s.fixedPoint(s.lowest), s.rng, s.budget))
	if s.failures++; s.lowest.less(before) {
		s.failures = 0
	}
	if s.boundIsDue() {
		s.raiseBound()
	}
}

// boundIsDue is also true shortly before the time of a proof is out.
func (s *search) boundIsDue() bool {
	if !s.proving {
		return s.iterations >= max(firstBound, boundGrowth*s.boundAt)
	}
	left, limited := s.budget.TimeLeft()
	return float64(s.iterations) >= max(firstBound, proofGrowth*float64(s.boundAt)) || limited && left < 3*mostInTurn*s.lastTook
}

// raiseBound also takes finer numbers once the bound has stalled.
func (s *search) raiseBound() {
	if s.boundAt == s.iterations || s.settled || s.budget.Stopped() {
		return
	}
	pieces, finished := s.certify(s.passer, s.fixedPoint(s.lowest), s.budget)
	if !finished {
		return
	}
	whole, bound, last := s.constant, pieces[0]+pieces[1]+pieces[2], s.bound
	for _, piece := range pieces {
		whole.Add(piece)
	}
	s.bound, s.boundAt, s.bounds = max(last, bound), s.iterations, s.bounds+1
	if s.settle() || s.proving {
		s.offer()
	}
	if bound > s.total {
		s.run.ProveInfeasible()
		s.converged = true
		return
	}
	s.run.RaiseBound(stated.Carried(s.run.Problem, whole.Nearest()))
	s.run.Logf("tables: energy %.10g and bound %.10g after %d iterations", s.lowest.energy+s.offset, bound+s.offset, s.iterations)
	gap := s.lowest.energy - bound
	if s.lowest.broken > 0 {
		gap = math.Abs(bound)
	}
	if s.converged = bound-last <= stalledShare*gap && !s.settled; s.converged && !s.loose() {
		if fine := s.passer.refined(s.scales, s.fineBytes, s.budget); fine != nil {
			s.passer, s.converged = fine, false
		}
	}
}

// settle reports whether the bound is as near to the energy as rounding lets it come.
func (s *search) settle() bool {
	allowed := min(closedGap*s.lowest.energy, 1e-3*min(s.scales.step, s.scales.unaryStep))
	s.settled = s.lowest.broken == 0 && s.lowest.energy-max(0, s.bound) <= allowed
	return s.settled
}

// loose reports whether the relaxation is known to be a poor guide.
func (s *search) loose() bool {
	return s.bounds > 0 && (s.lowest.broken > 0 || s.lowest.energy-s.bound > looseGap*s.lowest.energy)
}
