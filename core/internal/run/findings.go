package run

import (
	"errors"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/presolve/reduce"
)

// Labeling is the problem's best, or nil. It is never changed in place.
func (r *Run) Labeling() core.Labeling { return r.Problem.Labeling }

// Energy is the problem's energy, +Inf without a feasible labeling.
func (r *Run) Energy() float64 { return r.energy }

// Optimal reports whether the bound has met the energy.
func (r *Run) Optimal() bool {
	return r.Problem.LowerBound != nil && *r.Problem.LowerBound == r.energy
}

// Offer settles x, scores it exactly and keeps a copy unless it is worse than the
// problem's labeling. It returns that energy.
func (r *Run) Offer(x core.Labeling) float64 {
	if len(x) == r.Problem.Function.N() {
		x = r.Problem.Settle(x)
	}
	energy := r.energy
	if r.Problem.Labeling == nil || !slices.Equal(x, r.Problem.Labeling) {
		energy = r.score(x)
		if energy <= r.energy && !(math.IsInf(energy, 1) && r.breaksMore(x)) && !(r.tiesLose && energy == r.energy) {
			r.Problem.Labeling = append(core.Labeling{}, x...)
			r.record(energy)
			r.handUp()
		}
	}
	return energy
}

// breaksMore compares two infeasible labelings. Without constraints the newer is kept.
func (r *Run) breaksMore(x core.Labeling) bool {
	p := r.Problem
	return p.Labeling != nil && len(p.Constraints) > 0 && model.ViolationOf(p, p.Labeling).Less(model.ViolationOf(p, x))
}

func (r *Run) score(x core.Labeling) float64 {
	began := r.Budget.Now()
	energy := r.Problem.Energy(x)
	r.scoring = r.Budget.Now().Sub(began)
	return energy
}

func (r *Run) record(energy float64) {
	if energy >= r.energy {
		return
	}
	r.energy = energy
	r.trace = append(thin(r.trace), core.Point{Seconds: r.seconds(), Energy: energy})
	if r.Settings.Progress != nil {
		r.Settings.Progress(energy)
	}
	if r.Optimal() {
		r.cancel(errOptimal)
	} else if r.parent == nil && r.MeetsTarget(energy) {
		r.cancel(errTarget)
	}
}

// thin drops every other point of a long trace, so that records stay small.
func thin(trace []core.Point) []core.Point {
	const longest = 1024
	if len(trace) < longest {
		return trace
	}
	for i := range longest / 2 {
		trace[i] = trace[2*i]
	}
	return slices.Clip(trace[:longest/2])
}

// RaiseBound records a proven lower bound, unless a higher one is known.
func (r *Run) RaiseBound(bound float64) {
	if known := r.Problem.LowerBound; math.IsInf(bound, 0) || known != nil && *known >= bound {
		return
	}
	r.Problem.LowerBound = &bound
	if r.parent != nil {
		r.parent.RaiseBound(r.inParent(bound))
	}
	if r.bounds != nil {
		r.bounds = append(thin(r.bounds), core.Point{Seconds: r.seconds(), Energy: bound})
	}
	if r.Optimal() {
		r.cancel(errOptimal)
	}
}

// TraceBounds makes the stage record how the bound rises.
func (r *Run) TraceBounds() {
	r.bounds = []core.Point{}
	if known := r.Problem.LowerBound; known != nil {
		r.bounds = append(r.bounds, core.Point{Energy: *known})
	}
}

// Adopt records findings in the problem. Those about another question, such as
// a node of a search tree, are refused.
func (r *Run) Adopt(found reduce.Findings) error {
	if !found.Answers(r.Question()) {
		return errors.New("the findings are about another question")
	}
	r.Problem.Fixed, r.Problem.Merged = found.Fixings()
	r.free = nil
	r.RaiseBound(found.Bound)
	return nil
}

// ProveInfeasible records that no labeling meets the constraints. The run goes
// on, since the labeling that breaks least is still wanted.
func (r *Run) ProveInfeasible() { r.Problem.Infeasible, r.free = true, nil }

// OfferMinimum offers x, which the caller has proven to be a global minimum, at least without the constraints.
func (r *Run) OfferMinimum(x core.Labeling) {
	energy := r.Offer(x)
	if math.IsInf(energy, 1) {
		energy = r.Problem.Function.Energy(x)
	}
	r.RaiseBound(energy)
}
