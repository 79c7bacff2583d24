package search

import "qpbf/core/internal/search/annealing"

const (
	// The two values are a factor of leastApart from the middle, and at first of furtherApart more.
	leastApart, furtherApart = 1.3, 1.5
	// The setting goes all the way to the first winner, half of it after halfLife tasks, and never less than leastStep.
	halfLife, leastStep = 6, 0.3
)

// A Tuned setting is learned by running with one value above it and
// one below, and keeping to the winner (Kiefer and Wolfowitz 1952).
type Tuned struct{ Value, Least, Most float64 }

// Around gives the values for the runs of a move's task of that number. They close in as it goes on.
func Around(value float64, number int, run int64) float64 {
	apart := leastApart + furtherApart/float64(1+number)
	if (run+int64(number))%2 == 0 {
		return value * apart
	}
	return value / apart
}

// Approach goes part of the way to the winner of a task, unless that is 0.
func (s *Tuned) Approach(winner float64, number int) {
	if winner > 0 {
		step := max(leastStep, halfLife/float64(halfLife+number))
		s.Value = max(s.Least, min(s.Most, annealing.Between(s.Value, winner, step)))
	}
}
