package reduce

import (
	"math"
	"math/rand/v2"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/exact"
	"qpbf/core/internal/run"
)

// Variable is the problem's variable that the free variable u stands for.
func (r *Reduction) Variable(u int) int { return int(r.variables[u]) }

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

// Start is the problem's labeling, or a random one if it has none, projected
// and made feasible.
func (r *Reduction) Start(rng *rand.Rand) core.Labeling {
	y := r.Project(r.problem.Labeling)
	if y == nil {
		y = run.RandomLabeling(len(r.variables), rng)
	}
	if r.feasible == nil {
		return y
	}
	return r.Project(r.Expand(y))
}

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

// Bound turns a lower bound on the exact values of Function into one on the
// problem's energies.
func (r *Reduction) Bound(bound float64) float64 {
	if math.IsInf(bound, 0) {
		return bound
	}
	var sum exact.Sum
	sum.Add(bound)
	sum.Add(r.constantError)
	sum.Add(-r.Slack)
	return sum.Below()
}

// Commit records in the problem fixings and merges of the free variables that
// some minimum has all at once. A variable stands at most once in them, and one
// that others are merged into stands in neither. r itself does not change.
func (r *Reduction) Commit(fixed []core.Assignment, merged []core.Merge) {
	next := make([]literal, len(r.variables))
	for u := range next {
		next[u].variable = int32(u)
	}
	for _, a := range fixed {
		next[a.Variable] = literal{none, a.Value}
	}
	for _, m := range merged {
		next[m.Variable] = literal{int32(m.Into), bit(m.Opposite)}
	}
	p, literals := r.problem, slices.Clone(r.literals)
	observed := make([]bool, len(literals))
	for _, a := range p.Evidence {
		observed[a.Variable] = true
	}
	p.Fixed, p.Merged = nil, nil
	for u, l := range literals {
		if l.variable != none {
			l = next[l.variable].flipped(l.opposite)
		}
		switch {
		case observed[u]:
		case l.variable == none:
			p.Fixed = append(p.Fixed, core.Assignment{Variable: u, Value: l.opposite})
		case r.Variable(int(l.variable)) != u:
			p.Merged = append(p.Merged, core.Merge{Variable: u, Into: r.Variable(int(l.variable)), Opposite: l.opposite == 1})
		}
	}
}
