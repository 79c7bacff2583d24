package semidefinite

import "math"

// rounds alternates between separating, descending and updating the multipliers.
func (s *solver) rounds() {
	if s.n > largestForCliques || s.n < 3 {
		s.converge(plainLossParts)
		return
	}
	if s.root() && len(s.cliques.constraints) == 0 {
		s.converge(lossParts)
	}
	var estimates []float64
	for provenAt := s.job.Spent(); s.open() && !s.tailingOff(estimates); {
		if s.root() || len(estimates) > 0 {
			s.cliques = s.cliques.binding()
			s.separate(len(estimates) >= triangleRounds || !s.root())
		}
		s.setPenalties()
		for range updates {
			s.descend(stepsPerUpdate)
			s.updateMultipliers()
		}
		estimates = append(estimates, s.estimate())
		s.tryToPrune()
		if s.root() && s.job.Spent()-provenAt > proofPeriod*s.proofWork()+stepsBetweenProofs*s.stepWork() && s.open() {
			s.descend(2 * polishSteps)
			s.raise(proofTries - 1)
			provenAt = s.job.Spent()
		}
	}
	if s.root() {
		s.converge(lossParts)
	} else if s.open() {
		s.raise(proofTries)
	}
}

func (s *solver) root() bool { return s.job.Raised != nil }
func (s *solver) open() bool { return s.bound.Less(s.job.Target()) && !s.job.Over() }

// converge descends without new cliques, until the proof loses only one of so many parts of the gap, or next to nothing.
func (s *solver) converge(parts float64) {
	mostSteps := mostPlainSteps
	if s.n <= largestForCliques {
		mostSteps = mostStepsWithCliques
	}
	for steps := firstSteps; steps <= mostSteps && s.open(); steps += steps / 2 {
		runs := 1 + min(len(s.rows), steps/stepsPerRowUpdate)
		for k := 0; k < runs && (k == 0 || !s.job.Poll()); k++ {
			if k > 0 {
				s.updateMultipliers()
			}
			s.precondition()
			s.descend(steps / runs)
		}
		s.raise(proofTries)
		estimate := s.estimate()
		if len(s.rows) == 0 && estimate-s.proven() < max(negligibleLoss*s.unit*float64(s.n), math.Abs(s.target()-estimate)/parts) {
			return
		}
	}
}

func (s *solver) setPenalties() {
	for k := range s.cliques.constraints {
		b := &s.cliques.constraints[k]
		b.Penalty = cliquePenalty / float32(b.Links)
	}
	s.precondition()
}

// tryToPrune does nothing unless the estimate is above the target.
func (s *solver) tryToPrune() {
	for range pruningTries {
		spare := s.estimate() - s.target()
		if !(spare > 0) {
			return
		}
		if spare > 0.5*s.gradientNorm() {
			bound, proven := s.prove(0.99*spare, nil)
			if proven {
				s.accept(bound)
				return
			}
		}
		s.descend(polishSteps)
	}
	s.updateMultipliers()
}

// tailingOff reports whether the estimates rise too slowly to reach the target soon, or have long been above it without a proof.
func (s *solver) tailingOff(estimates []float64) bool {
	span, patience, most := nodeSpan, float64(nodePatience), nodeRounds
	if s.root() {
		// A large graph may never get far into its tree, so its root must do what it can.
		span, patience, most = rootSpan, max(rootPatience, float64(s.n*s.n)/patiencePairs), rootRounds
	}
	last := len(estimates) - 1
	switch {
	case last < span:
		return false
	case last >= most || last >= stuckRounds && estimates[last-stuckRounds] > s.target():
		return true
	}
	gain := max(0, estimates[last]-estimates[last-span]) / float64(span)
	return !(estimates[last]+float64(patience*gain) > s.target())
}
