package simplex

import (
	"math"

	"qpbf/core/internal/model"
)

// Objective is that of the basis, on the perturbed costs.
func (s *Solver) Objective() float64 { return float64(s.objective*s.costScale) + s.constant }

// Values fills x with those of the program's variables.
func (s *Solver) Values(x []float64) {
	for u := range x {
		if x[u] = s.value[u]; s.place[u] >= 0 {
			x[u] = s.x[s.place[u]]
		}
		x[u] *= s.scale[u]
	}
	s.spend(2 * s.n)
}

// Multipliers fills y with those of the rows.
func (s *Solver) Multipliers(y []float64) {
	for i := range y {
		y[i] = (s.cost[s.n+i] - s.reduced[s.n+i]) * s.costScale / s.scale[s.n+i]
	}
	s.spend(2 * s.m)
}

// Ray fills y with the multipliers for which the relaxation has just seemed [Infeasible].
func (s *Solver) Ray(y []float64) { s.unscaleRow(y, s.sign) }

// Tableau fills y with the multipliers of the rows whose sum has the weight 1 on the basic variable u, and 0 on the others.
func (s *Solver) Tableau(u int32, y []float64) {
	clear(s.row)
	s.row[s.place[u]] = 1
	s.spend(s.file.backward(s.row))
	s.unscaleRow(y, s.scale[u])
}

func (s *Solver) unscaleRow(y []float64, times float64) {
	for i, w := range s.row {
		if y[i] = 0; math.Abs(w) > negligible {
			y[i] = times * w / s.scale[s.n+i]
		}
	}
	s.spend(2 * s.m)
}

// Statuses has that of each variable, and then of each row.
func (s *Solver) Statuses() []Status {
	statuses := make([]Status, s.n+s.m)
	for j := range statuses {
		if s.place[j] < 0 {
			if statuses[j] = AtLower; s.value[j] > s.lower[j] {
				statuses[j] = AtUpper
			}
		}
	}
	s.spend(2 * len(statuses))
	return statuses
}

// Try is the objective after some pivots with a narrower domain for u, or +Inf if that seems infeasible. It leaves the solver as it was.
func (s *Solver) Try(u int32, d model.Range, cutoff float64, pivots int) float64 {
	s.follow()
	lower, upper, etas := s.lower[u], s.upper[u], len(s.file.etas)
	s.saved.copyFrom(&s.state)
	s.trying = true
	s.SetDomain(u, d)
	outcome, objective := s.Solve(cutoff, pivots), s.Objective()
	s.state, s.saved, s.trying = s.saved, s.state, false
	s.lower[u], s.upper[u] = lower, upper
	s.file.truncate(etas)
	s.spend(s.n + 2*s.m)
	if outcome == Infeasible {
		return math.Inf(1)
	}
	return objective
}

func (s *state) copyFrom(other *state) {
	s.basic, s.place, s.objective = append(s.basic[:0], other.basic...), append(s.place[:0], other.place...), other.objective
	s.value, s.reduced, s.way = append(s.value[:0], other.value...), append(s.reduced[:0], other.reduced...), append(s.way[:0], other.way...)
	s.x, s.low, s.high = append(s.x[:0], other.x...), append(s.low[:0], other.low...), append(s.high[:0], other.high...)
	s.weight = append(s.weight[:0], other.weight...)
}
