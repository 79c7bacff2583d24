package search

import "qpbf/core/internal/search/annealing"

// A dial is a setting that a move learns by running with one value above it and
// one below, and keeping to the winner (Kiefer and Wolfowitz 1952).
type dial struct{ value, least, most float64 }

// around gives the values for the runs of a move's task of that number. They close in as it goes on.
func around(value float64, number int, run int64) float64 {
	apart := 1.3 + 1.5/float64(1+number)
	if (run+int64(number))%2 == 0 {
		return value * apart
	}
	return value / apart
}

// turn goes part of the way to the winner of a task, if it had one.
func (d *dial) turn(winner float64, number int) {
	if winner > 0 {
		d.value = max(d.least, min(d.most, annealing.Between(d.value, winner, max(0.3, 6/float64(6+number)))))
	}
}
