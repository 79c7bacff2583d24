// Package simplify hands a problem to another solver, without its solved part or
// without its constraints, and takes the answer back.
package simplify

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/presolve/reduce"
)

// Remainder is the problem that is left once evidence, fixings and merges are
// substituted. Its constant makes its energies those of the whole problem, up
// to rounding. Its variables keep their order and their names; unnamed ones are
// called after their old numbers, as in x17.
//
// Constraints are kept, unless they hold and have no variable left. Forbidden
// combinations become penalties, or in a problem with constraints, further constraints.
func Remainder(p *core.Problem) (*core.Problem, error) {
	r, err := condition(p)
	if err != nil {
		return nil, err
	}
	rest := &core.Problem{Name: p.Name, Function: r.Graph.Function, Source: p.Source, Labeling: r.Project(p.Labeling)}
	if len(p.Constraints) > 0 {
		rest.Constraints = remainingConstraints(p, r.Literals)
	}
	if r.N() == p.Function.N() {
		return rest, nil
	}
	rest.Source.Width, rest.Source.Height, rest.Source.Encoding, rest.Source.Hidden = 0, 0, nil, nil
	rest.Source.Names = make([]string, r.N())
	for u := range rest.Source.Names {
		if p.Source.Names != nil {
			rest.Source.Names[u] = p.Source.Names[r.Origins[u]]
		} else {
			rest.Source.Names[u] = "x" + strconv.Itoa(int(r.Origins[u]))
		}
	}
	return rest, nil
}

// Complete turns a labeling of the problem's [Remainder] into one of the problem.
func Complete(p *core.Problem, rest core.Labeling) (core.Labeling, error) {
	r, err := condition(p)
	if err != nil {
		return nil, err
	}
	answer := core.Problem{Function: r.Graph.Function, Labeling: append(core.Labeling{}, rest...)}
	if err := answer.Validate(); err != nil {
		return nil, fmt.Errorf("the remainder: %w", err)
	}
	return r.Literals.Expand(rest), nil
}

func condition(p *core.Problem) (*reduce.Reduction, error) {
	if err := cmp.Or(p.Lower(), p.Validate()); err != nil {
		return nil, err
	}
	current := refreshed(p)
	if len(p.Constraints) > 0 {
		// A penalty is sized by the flips that would repair it, and constraints may bar those.
		current.Forbidden, current.Constraints = nil, nil
	}
	return reduce.Condition(current, budget.Until(budget.Never))
}

// refreshed is a copy of p without stale proofs.
func refreshed(p *core.Problem) *core.Problem {
	current := *p
	current.Refresh()
	return &current
}

// remainingConstraints states p's constraints and forbidden combinations in its free variables.
func remainingConstraints(p *core.Problem, literals model.Substitution) (rest []core.Constraint) {
	scratch := make(core.Labeling, len(literals))
	for _, c := range p.Constraints {
		switch {
		case slices.ContainsFunc(c.Terms, func(t core.Term) bool { return !literals[t.Variable].Fixed() }):
			own, _ := literals.Constraint(c)
			rest = append(rest, own)
		case !literals.Meets(c, nil, scratch):
			rest = append(rest, model.Impossible(c.Name))
		}
	}
	for _, c := range p.Forbidden {
		if r := literals.Apply(model.Integer(model.Forbidding(c))); !r.Redundant() {
			rest = append(rest, r.Constraint(""))
		}
	}
	return rest
}
