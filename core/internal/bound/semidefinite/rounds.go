package semidefinite

import "math"

const (
	// A round has so many pricings, each after so many steps.
	pricings, stepsPerPricing = 3, 6
	// polishSteps shrink the gradient, and so what a proof loses.
	polishSteps = 12
	// cliqueStiffness is shared among a clique's members. A stiffer Lagrangian needs fewer pricings, but more steps.
	cliqueStiffness = 0.15
)

// rounds alternates between separating, descending and pricing.
func (s *solver) rounds() {
	if s.n > largestForCliques || s.n < 3 {
		s.settle(64)
		return
	}
	if s.root() && len(s.cliques.brackets) == 0 {
		s.settle(16)
	}
	var estimates []float64
	for provenAt := s.job.Spent(); s.open() && !s.hopeless(estimates); {
		if s.root() || len(estimates) > 0 {
			s.cliques = s.cliques.binding()
			s.separate(len(estimates) >= 5 || !s.root())
		}
		s.stiffen()
		for range pricings {
			s.descend(stepsPerPricing)
			s.reprice()
		}
		estimates = append(estimates, s.estimate())
		s.tryToPrune()
		if s.root() && s.job.Spent()-provenAt > 32*s.proofWork()+200*s.stepWork() && s.open() {
			s.descend(2 * polishSteps)
			s.raise(3)
			provenAt = s.job.Spent()
		}
	}
	if s.root() {
		s.settle(16)
	} else if s.open() {
		s.raise(4)
	}
}

func (s *solver) root() bool { return s.job.Raised != nil }
func (s *solver) open() bool { return s.bound.Less(s.job.Target()) && !s.job.Over() }

// settle descends without new cliques, until the proof loses only one of so many parts of the gap, or next to nothing.
func (s *solver) settle(parts float64) {
	mostSteps := 2048
	if s.n <= largestForCliques {
		mostSteps = 200
	}
	for steps := 8; steps <= mostSteps && s.open(); steps += steps / 2 {
		runs := 1 + min(len(s.rows), steps/32)
		for k := range runs {
			if k > 0 {
				s.reprice()
			}
			s.precondition()
			s.descend(steps / runs)
		}
		s.raise(4)
		estimate := s.estimate()
		if len(s.rows) == 0 && estimate-s.proven() < max(1e-4*s.unit*float64(s.n), math.Abs(s.target()-estimate)/parts) {
			return
		}
	}
}

func (s *solver) stiffen() {
	for k := range s.cliques.brackets {
		b := &s.cliques.brackets[k]
		b.Stiffness = cliqueStiffness / float32(b.Links)
	}
	s.precondition()
}

// tryToPrune does nothing unless the estimate is above the target.
func (s *solver) tryToPrune() {
	const tries = 3
	for range tries {
		spare := s.estimate() - s.target()
		if !(spare > 0) {
			return
		}
		if spare > 0.5*s.slope() {
			bound, proven := s.prove(0.99*spare, nil)
			if proven {
				s.accept(bound)
				return
			}
		}
		s.descend(polishSteps)
	}
	s.reprice()
}

// hopeless reports whether the estimates rise too slowly to reach the target soon, or have long been above it without a proof.
func (s *solver) hopeless(estimates []float64) bool {
	const stuck = 8
	span, patience, most := 2, 4.0, 30
	if s.root() {
		// A large graph may never get far into its tree, so its root must do what it can.
		span, patience, most = 6, max(24, float64(s.n*s.n)/400), 300
	}
	last := len(estimates) - 1
	switch {
	case last < span:
		return false
	case last >= most || last >= stuck && estimates[last-stuck] > s.target():
		return true
	}
	gain := max(0, estimates[last]-estimates[last-span]) / float64(span)
	return !(estimates[last]+float64(patience*gain) > s.target())
}
