package run

import (
	"math"
	"time"

	"qpbf/core"
	"qpbf/internal/exact"
	"qpbf/internal/stated"
)

// Each improvement of a remainder that is offered while its search goes on is so many times as late as the last.
const offerGrowth = 1.25

// The search leaves so many nanoseconds for each variable, in which the answer is scored.
const sparedPerVariable = 40

// A Remainder is the problem of those variables of an implicit model that are not fixed, as a list of pairs, with a labeling.
// Some global minimum has the fixed labels.
type Remainder struct {
	*core.Problem
	// Values has a label for each of the model's variables, of which the Open ones are the problem's.
	Values []int64
	Open   []int32
	// Rounding bounds how far the function is from the model at any labeling, apart from a constant.
	Rounding float64
	// Integer is set if twice each coefficient is an integer.
	Integer bool
}

// SolveRemainder runs a search on the remainder in the time that is left. Its labelings, its bound and its infeasibility become r's.
func (r *Run) SolveRemainder(rest Remainder, search func(*Run) (core.Stop, error)) (core.Stop, error) {
	q, s := rest.Problem, core.Settings{Seed: r.Settings.Seed, Threads: r.Settings.Threads, Log: r.Settings.Log, Warn: r.Settings.Warn}
	if left, limited := r.Budget.Sparing(time.Duration(sparedPerVariable * len(rest.Values))).TimeLeft(); limited {
		s.Time = max(1, left)
	}
	m := stated.Of(r.Problem)
	offer := func() float64 {
		for k, u := range rest.Open {
			rest.Values[u] = int64(q.Labeling[k])
		}
		return r.OfferValues(rest.Values)
	}
	// The model's energy is the function's plus shift, which is good enough to tell when a target may be met.
	shift := math.NaN()
	if r.Settings.Target != nil {
		shift = m.Bound(rest.Values, 0) - q.Function.Energy(q.Labeling)
		s.Target = new(math.Inf(-1)) // A target keeps a search from ending early.
	}
	// An offer costs a pass over the model, and an improvement at least one over the remainder.
	searched, due := 0.0, float64(len(rest.Values))/2
	s.Progress = func(energy float64) {
		estimate := energy + shift
		if searched += float64(len(rest.Open)); searched >= due || r.MeetsTarget(estimate-float64(1e-12*math.Abs(estimate))) {
			offer()
			due = offerGrowth * searched
		}
	}
	if err := Method(r.ctx, q, "", s, search); err != nil {
		return "", err
	}
	if bound := offer(); q.Infeasible {
		r.ProveInfeasible()
	} else if q.LowerBound != nil {
		if gap := rest.gap(); gap != 0 || math.IsInf(bound, 1) {
			bound = m.Bound(rest.Values, gap)
		}
		r.RaiseBound(bound)
	}
	return stopAfter(q), nil
}

// gap is at least how far the exact energy of any feasible labeling is below that of the remainder's own.
func (rest Remainder) gap() float64 {
	energy, bound := rest.Function.Energy(rest.Labeling), *rest.LowerBound
	gap, lost := exact.TwoSum(energy, -bound)
	slack := 2*rest.Rounding + math.Abs(lost)
	if !rest.Integer || max(math.Abs(energy), math.Abs(bound)) > 1<<51 {
		// The energy and the bound have each been rounded.
		slack += float64(0x1p-53 * (math.Abs(energy) + math.Abs(bound)))
	}
	if slack == 0 {
		return gap
	}
	return gap + slack + float64(0x1p-50*(math.Abs(gap)+slack))
}
