// Package sparse minimises a model with two labels whose only terms are unaries and neighbours on a grid.
//
// Minimum cuts on the grid itself fix the labels that some global minimum has. That solves a submodular model, and
// most of one that is nearly so. Only the variables that stay open have their pairs listed, for the default solver.
package sparse

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/run"
	"qpbf/core/internal/solve"
	"qpbf/internal/numbers"
	"qpbf/internal/pages"
	"qpbf/internal/stated"
)

// open is the label of a variable that is not fixed.
const open = -1

// Solve is for a model that is [stated.GridModel.Sparse]. effort multiplies the work. 0 means 1, or no cap under a time limit.
func Solve(r *run.Run, m *stated.GridModel, effort float64) (core.Stop, error) {
	labels, guess := forced(m), []int8(nil)
	if len(m.Rows) == 0 && !r.Problem.Infeasible {
		guess = cut(r, m, labels)
	}
	rest := run.Remainder{Values: startOf(r, m, labels, guess)}
	if solved := !slices.Contains(labels, open); solved || r.Stopped() {
		if energy := r.OfferValues(rest.Values); solved && math.IsInf(energy, 1) {
			r.ProveInfeasible()
		} else if solved {
			r.RaiseBound(energy)
		}
		return core.StopDone, nil
	}
	var evidence []core.Assignment
	for u, label := range labels {
		if label != open && len(m.Rows) > 0 { // Taking it out of a row could round that.
			evidence, label = append(evidence, core.Assignment{Variable: u, Value: uint8(label)}), open
		}
		if label == open {
			rest.Open = append(rest.Open, int32(u))
		}
	}
	r.Logf("cuts on the grid left %d of %d variables", len(rest.Open), m.N())
	if err := list(m, &rest, r.Settings.Threads, r.Stopped); err != nil {
		r.OfferValues(rest.Values)
		return "", err
	}
	rest.Evidence = evidence
	return r.SolveRemainder(rest, func(own *run.Run) (core.Stop, error) {
		return solve.Solve(own, solve.Options{Effort: effort})
	})
}

// forced has the labels that the evidence and the forbidden labels leave.
func forced(m *stated.GridModel) []int8 {
	labels := slices.Repeat([]int8{open}, m.N())
	if costs := m.Unaries.Costs; costs.Summary().Infinite {
		for k := range costs.Len() {
			if math.IsInf(costs.At(k), 1) {
				labels[k/2] = int8(1 - k%2)
			}
		}
	}
	for k, u := range m.Observed {
		labels[u] = int8(m.Evidence[k])
	}
	return labels
}

// startOf gives the open variables their incoming labels, or else the guessed ones, or else those of the lower unary.
func startOf(r *run.Run, m *stated.GridModel, labels, guess []int8) []int64 {
	values := r.Values()
	if values == nil {
		if values = pages.Make[int64](len(labels)); guess == nil {
			guess = cheaper(m)
		}
		numbers.Read(values, numbers.Of(guess), 0)
	}
	for u, label := range labels {
		if label != open {
			values[u] = int64(label)
		}
	}
	return values
}

// cheaper reads the unaries in pieces, since it must be quick when the time is out.
func cheaper(m *stated.GridModel) []int8 {
	labels, room := make([]int8, m.N()), make([]float64, 2*piece)
	for from := 0; 2*from < m.Unaries.Costs.Len(); from += piece {
		own := labels[from:min(from+piece, len(labels))]
		numbers.Read(room[:2*len(own)], m.Unaries.Costs, 2*from)
		for k := range own {
			own[k] = int8(math.Float64bits(m.Sign*(room[2*k+1]-room[2*k])) >> 63)
		}
	}
	return labels
}
