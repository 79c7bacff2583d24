package simplify

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/exact"
	"qpbf/core/internal/model"
)

// remainingConstraints states p's constraints and forbidden combinations in its free variables.
func remainingConstraints(p *core.Problem) (rest []core.Constraint) {
	literals := model.SubstitutionOf(p)
	literals.Renumber()
	scratch := make(core.Labeling, len(literals))
	for _, c := range p.Constraints {
		switch {
		case slices.ContainsFunc(c.Terms, func(t core.Term) bool { return literals[t.Variable].Variable != model.None }):
			rest = append(rest, substituted(c, literals))
		case !literals.Meets(c, nil, scratch):
			rest = append(rest, impossible(c.Name))
		}
	}
	for _, c := range p.Forbidden {
		if r := literals.Apply(model.Forbidding(c)); !r.Redundant() {
			rest = append(rest, constraintOf("", r))
		}
	}
	return rest
}

func impossible(name string) core.Constraint {
	return core.Constraint{Name: name, Lower: 1, Upper: math.Inf(1)}
}

// substituted keeps the constraint's own weights, and moves what is fixed to its
// sides. That rounds, and changes the tolerance, so where the result is not the
// same row in whole numbers, that row takes its place.
func substituted(c core.Constraint, literals model.Substitution) core.Constraint {
	rest := core.Constraint{Name: c.Name, Terms: make([]core.Term, 0, len(c.Terms))}
	var moved exact.Sum
	for _, t := range c.Terms {
		l := literals[t.Variable]
		if l.Opposite == 1 {
			moved.Add(-t.Weight)
			t.Weight = -t.Weight
		}
		if l.Variable != model.None {
			rest.Terms = append(rest.Terms, core.Term{Variable: int(l.Variable), Weight: t.Weight})
		}
	}
	rest.Lower, rest.Upper = shifted(c.Lower, moved), shifted(c.Upper, moved)
	want, got := literals.Apply(model.Of(c)), model.Of(rest)
	switch span := want.Span(); {
	case got.Exact() && want.Exact() && got.Possible == want.Possible && slices.Equal(got.Terms, want.Terms):
	case want.Exact() && span.Upper-span.Lower < 1<<53:
		return constraintOf(c.Name, want)
	default:
		lost := max(0, c.Tolerance()-rest.Tolerance())
		rest.Lower, rest.Upper = rest.Lower-lost, rest.Upper+lost
	}
	return rest
}

func shifted(side float64, by exact.Sum) float64 {
	if math.IsInf(side, 0) {
		return side
	}
	by.Add(side)
	return by.Nearest()
}

// constraintOf restates an exact row, without a side that cannot be passed.
func constraintOf(name string, r model.Row) core.Constraint {
	if r.Possible.Empty() {
		return impossible(name)
	}
	c := core.Constraint{Name: name, Lower: float64(r.Possible.Lower), Upper: float64(r.Possible.Upper)}
	for _, t := range r.Terms {
		c.Terms = append(c.Terms, core.Term{Variable: t.Variable, Weight: float64(t.Weight)})
	}
	switch span := r.Span(); {
	case r.Possible.Lower == span.Lower:
		c.Lower = math.Inf(-1)
	case r.Possible.Upper == span.Upper:
		c.Upper = math.Inf(1)
	}
	return c
}
