package run

import (
	"math"

	"qpbf/core"
	"qpbf/internal/exact"
	"qpbf/internal/stated"
)

// Each improvement of a remainder that is offered while its search goes on is so many times as late as the last.
const offerGrowth = 1.25

// A Remainder is the problem of those variables of an implicit model that are not fixed, as a list of pairs.
// Some global minimum has the fixed labels.
type Remainder struct {
	*core.Problem
	// Values has a label for each of the model's variables, of which the Open ones are the problem's.
	Values []int64
	Open   []int32
	// Rounding bounds how far the function is from the model at any labeling, apart from a constant.
	Rounding float64
	// Exact is set if no sum of its coefficients can round.
	Exact bool
}

// SolveRemainder runs a search on the remainder in the time that is left. Its labelings, its bound and its infeasibility become r's.
func (r *Run) SolveRemainder(rest Remainder, search func(*Run) (core.Stop, error)) (core.Stop, error) {
	q, s := rest.Problem, core.Settings{Seed: r.Settings.Seed, Threads: r.Settings.Threads, Log: r.Settings.Log, Warn: r.Settings.Warn}
	if left, limited := r.Sparing(2).TimeLeft(); limited {
		s.Time = max(1, left)
	}
	offer := func() {
		for k, u := range rest.Open {
			rest.Values[u] = int64(q.Labeling[k])
		}
		r.OfferValues(rest.Values)
	}
	// The model's energy is the function's plus shift, which is good enough to tell when a target may be met.
	shift, improvements, due := math.NaN(), 0.0, 0.0
	s.Progress = func(energy float64) {
		estimate := energy + shift
		if improvements++; improvements >= due || r.MeetsTarget(estimate-float64(1e-12*math.Abs(estimate))) {
			if offer(); math.IsNaN(shift) {
				shift = stated.Of(r.Problem).Bound(rest.Values, 0) - energy
			}
			due = offerGrowth * improvements
		}
	}
	if r.Settings.Target != nil {
		s.Target = new(math.Inf(-1)) // A target keeps a search from ending early.
	}
	if err := Method(r.ctx, q, "", s, search); err != nil || q.Labeling == nil {
		return core.StopDone, err
	}
	if offer(); q.Infeasible {
		r.ProveInfeasible()
	} else if q.LowerBound != nil {
		r.RaiseBound(stated.Of(r.Problem).Bound(rest.Values, rest.gap()))
	}
	if stop := q.Stages[0].Stop; stop == core.StopConverged || stop == core.StopTime {
		return stop, nil
	}
	return core.StopDone, nil
}

// gap is at least how far the exact energy of any feasible labeling is below that of the remainder's own.
func (rest Remainder) gap() float64 {
	energy, bound := rest.Function.Energy(rest.Labeling), *rest.LowerBound
	gap, lost := exact.TwoSum(energy, -bound)
	slack := 2*rest.Rounding + math.Abs(lost)
	if !rest.Exact {
		// The energy and the bound have each been rounded.
		slack += float64(0x1p-53 * (math.Abs(energy) + math.Abs(bound)))
	}
	if slack == 0 {
		return gap
	}
	return gap + slack + float64(0x1p-50*(math.Abs(gap)+slack))
}
