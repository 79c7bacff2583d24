package pairwise

import (
	"math"
	"slices"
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
	// Each such turn also adds a rounding with noise of up to so many steps, up to the most.
	perturbation, mostPerturbed = 0.25, 8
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

func (s *search) turnLength() int {
	return min(mostInTurn, max(firstIterations, int(iterationGrowth*float64(s.iterations))))
}

// passMessages is the main move: some iterations, the fusion of their rounding, and a cycle of expansions.
func (s *search) passMessages() {
	if s.passTurns <= leaningTurns {
		s.passer.reweigh(math.Ldexp(firstLean, -s.passTurns) * float64(mark(s.passTurns < leaningTurns)))
	}
	before, count := s.lowest, s.turnLength()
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
	for range min(s.failures, mostPerturbed) {
		if s.passer.round(s.trial, perturbation*s.scales.step*s.rng.Float64(), s.rng, s.budget) {
			s.fuse()
		}
	}
	if s.near == nil {
		s.near = s.newCandidates()
	}
	s.near.labeling, s.near.slack = s.best, math.Ldexp(leastSlack, s.failures%slackDoublings)
	if !s.iterate(s.near) {
		return
	}
	s.rescore(s.cutter.expand(s.best, s.trial, s.near, s.fixedPoint(s.lowest, 0), s.rng, s.budget))
	if s.failures++; s.lowest.less(before) {
		s.failures = 0
	}
	if s.passTurns > 1 && s.widen() {
		return
	}
	if s.boundIsDue() {
		s.raiseBound()
	}
}

// widen starts the messages again with a higher limit, if the best labeling pays a cost that they take too lightly.
func (s *search) widen() bool {
	if limit := s.scales.limit; s.scales.load <= limit || limit > 4*s.total {
		return false
	}
	s.budget.Spend(s.scoreWork())
	heaviest := min(s.heaviestPair(s.best), 4*s.total)
	if heaviest <= s.scales.limit {
		return false
	}
	s.scales.limit = max(limitGrowth*s.scales.limit, heaviest/limitGrowth)
	if wider := newPasser(s.model, s.scales, s.run.Settings.Threads, s.budget); wider != nil {
		s.passer = wider
	}
	return true
}

// boundIsDue is also true shortly before the time of a proof is out.
func (s *search) boundIsDue() bool {
	if !s.proving {
		return s.iterations >= max(firstBound, boundGrowth*s.boundAt)
	}
	left, limited := s.budget.TimeLeft()
	return float64(s.iterations) >= max(firstBound, proofGrowth*float64(s.boundAt)) || limited && left < time.Duration(3*(s.turnLength()+firstIterations))*s.lastTook
}

// certified is the bound with the constant, as one on the run's problem, and without it. See [model.certify].
func (s *search) certified(margin float64) (whole, bound float64, finished bool) {
	f, sum := s.fixedPoint(s.lowest, min(s.scales.load, heavierEdge*s.scales.limit)), s.constant
	pieces, finished := s.certify(s.passer, f, s.best, f.of(margin), s.budget)
	for _, piece := range pieces {
		sum.Add(piece)
	}
	return stated.Carried(s.run.Problem, sum.Nearest()), pieces[0] + pieces[1] + pieces[2], finished
}

// raiseBound also takes finer numbers once the bound has stalled.
func (s *search) raiseBound() {
	if s.boundAt == s.iterations || s.settled || s.budget.Stopped() {
		return
	}
	whole, bound, finished := s.certified(0)
	if !finished {
		return
	}
	last := s.bound
	s.bound, s.boundAt, s.bounds = max(last, bound), s.iterations, s.bounds+1
	if s.settle() || s.proving {
		s.offer()
	}
	if bound > s.total {
		s.run.ProveInfeasible()
		s.converged = true
		return
	}
	s.run.RaiseBound(whole)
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

// proveUnique closes a gap that only rounding has left, if every other labeling is worse by more than that.
func (s *search) proveUnique() {
	known := s.run.Problem.LowerBound
	if known == nil || s.run.Stopped() || math.IsInf(s.run.Energy(), 1) || !slices.Equal(s.run.Values(), s.byVariable(s.values, s.best)) {
		return
	}
	if others, _, finished := s.certified(4 * (s.run.Energy() - *known)); finished {
		s.run.RaiseBound(min(others, s.run.Energy()))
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
