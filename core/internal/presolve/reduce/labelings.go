package reduce

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/exact"
)

// Variable is the problem's variable that the free variable u stands for.
func (r *Reduction) Variable(u int) int { return int(r.variables[u]) }

// N is the number of free variables.
func (r *Reduction) N() int { return len(r.variables) }

// Project keeps the free variables of a labeling or a flipping. nil stays nil.
func (r *Reduction) Project(x core.Labeling) core.Labeling {
	if x == nil {
		return nil
	}
	y := make(core.Labeling, len(r.variables))
	for u, original := range r.variables {
		y[u] = x[original]
	}
	return y
}

// Nearest is a feasible labeling of the problem that agrees with all that is
// fixed, and otherwise with most of x.
func (r *Reduction) Nearest(x core.Labeling) core.Labeling { return r.Expand(r.Project(x)) }

// Expand turns a labeling of the free variables into a feasible one of the
// problem: if y breaks forbidden combinations, they are repaired.
func (r *Reduction) Expand(y core.Labeling) core.Labeling {
	x := r.ExpandAsIs(y)
	if r.feasible != nil {
		r.repair(x)
	}
	return x
}

// ExpandAsIs is Expand without the repair.
func (r *Reduction) ExpandAsIs(y core.Labeling) core.Labeling {
	x := make(core.Labeling, len(r.literals))
	for u, l := range r.literals {
		x[u] = l.at(y)
	}
	return x
}

// Barred reports whether flipping u in a feasible labeling of the problem would
// make it infeasible. It is nil if no flip can.
func (r *Reduction) Barred() func(x core.Labeling, u int) bool {
	p := r.problem
	if len(p.Evidence)+len(p.Forbidden) == 0 {
		return nil
	}
	follows := implicationsOf(&core.Problem{Function: p.Function, Evidence: p.Evidence, Forbidden: p.Forbidden})
	return func(x core.Labeling, u int) bool {
		flipped := claim(2*u) + claim(x[u]^1)
		return slices.ContainsFunc(follows[flipped], func(next claim) bool {
			return next == flipped^1 || next != flipped && x[next/2] != uint8(next%2)
		})
	}
}

// Bound turns a lower bound on the exact values of Graph into one on the
// problem's energies.
func (r *Reduction) Bound(bound float64) float64 {
	if math.IsInf(bound, 0) {
		return bound
	}
	var sum exact.Sum
	sum.Add(bound)
	return r.ExactBound(sum)
}

// ExactBound is Bound for a bound that has not been rounded.
func (r *Reduction) ExactBound(bound exact.Sum) float64 {
	if r.Graph.Function == r.problem.Function {
		// Energies are rounded to nearest too, and rounding keeps order.
		return bound.Nearest()
	}
	bound.Add(r.constantError)
	bound.Add(-r.Slack)
	return bound.Below()
}

// Literal states the problem's variable u as a free variable, which is its opposite
// if opposite is 1. If u is fixed, free is negative and opposite is the value.
func (r *Reduction) Literal(u int) (free int32, opposite uint8) {
	return r.literals[u].variable, r.literals[u].opposite
}
