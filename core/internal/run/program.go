package run

import (
	"qpbf/core/internal/model"
	"qpbf/internal/stated"
)

// EnergyOfValues gives what [Run.OfferValues] would, and keeps nothing. Several goroutines may call it at once.
func (r *Run) EnergyOfValues() func(values []int64) float64 {
	if m := stated.Of(r.Problem); m != nil {
		return m.Energy
	}
	q := model.Question(r.Problem)
	return func(values []int64) float64 { return q.Energy(stated.CheapestBits(q, values)) }
}

// Conclude ends the run, whose search has reached what it was asked for.
func (r *Run) Conclude() { r.cancel(errReached) }
