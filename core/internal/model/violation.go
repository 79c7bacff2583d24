package model

import (
	"math"

	"qpbf/core"
)

// A Violation measures how infeasible a labeling is. The zero value is feasible.
type Violation struct {
	// Broken counts the constraints, forbidden combinations and evidence that it breaks.
	Broken int
	// Excess adds up by how much it breaks the constraints, each in units of its largest weight.
	Excess float64
}

// ViolationOf takes time linear in the size of p's restrictions.
func ViolationOf(p *core.Problem, x core.Labeling) (v Violation) {
	holds := func(a core.Assignment) bool { return x[a.Variable] == a.Value }
	for _, a := range p.Evidence {
		if !holds(a) {
			v.Broken++
		}
	}
	for _, c := range p.Forbidden {
		if holds(c[0]) && holds(c[1]) {
			v.Broken++
		}
	}
	for _, k := range p.Broken(x) {
		c, largest := p.Constraints[k], 0.0
		for _, t := range c.Terms {
			largest = max(largest, math.Abs(t.Weight))
		}
		v.Broken++
		if largest > 0 {
			v.Excess += c.Excess(x) / largest
		}
	}
	return v
}

// Less puts fewer broken rows first, and then the smaller excess.
func (v Violation) Less(other Violation) bool {
	return v.Broken < other.Broken || v.Broken == other.Broken && v.Excess < other.Excess
}

// A Score orders labelings: by their violation, and then by their energy.
type Score struct {
	Violation
	Energy float64
}

// Beats reports whether s is the better.
func (s Score) Beats(other Score) bool {
	return s.Less(other.Violation) || s.Violation == other.Violation && s.Energy < other.Energy
}
