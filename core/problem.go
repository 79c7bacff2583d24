package core

import (
	"fmt"
	"math"
	"slices"
)

// A Problem is a function to minimise and all that is known about it. Only
// Function, or else Model, is required. Every field is in the function's own variables.
type Problem struct {
	Name     string
	Function *Function
	// Model is the question as it was stated, or nil if that is the function. Until
	// [Problem.Lower] there is no Function, and the fields that speak of its variables are empty.
	Model  Model
	Source Source

	// Evidence, Forbidden and Constraints are part of the question: a labeling
	// that breaks any is infeasible. Add evidence with [Problem.Observe].
	Evidence    []Assignment
	Forbidden   []Combination
	Constraints []Constraint

	// Fixed and Merged are proven: some global minimum agrees with all of them
	// at once. A variable stands at most once in Evidence, Fixed and Merged
	// together, and one that others are merged into stands in none. They and
	// LowerBound last only as long as the question: see [Problem.Refresh].
	Fixed  []Assignment
	Merged []Merge
	// LowerBound is at most the energy of every labeling, or nil.
	LowerBound *float64
	// Infeasible is set once it is proven that no labeling meets the constraints.
	Infeasible bool
	// Conflict says why, if that was asked for.
	Conflict *Conflict

	// Flips marks the variables that supermodular suppression flipped, or is nil.
	Flips Labeling
	// Labeling is the best so far, or nil. While none is feasible, it is the one that breaks least.
	Labeling Labeling
	// Ranking has further answers, if several were asked for.
	Ranking *Ranking
	Stages  []Stage

	proven *question
}

// A Source says how the problem's author stated it.
type Source struct {
	// Maximize is set when the objective is the negated energy.
	Maximize bool
	// Scale multiplies the energy to give the objective. It is positive, or 0 for 1.
	Scale float64
	// Spins is set when the labels 0 and 1 stand for -1 and +1.
	Spins bool
	// Names has one entry for each variable, or is nil.
	Names []string
	// Width and Height are set when the variables are an image's pixels, row by row.
	Width, Height int
	// Tags are short notes from whatever made the problem, such as a generator's settings.
	Tags map[string]string
	// Encoding lists the source's own variables, or is nil if they are the function's.
	// The function's are then hidden: reports and solutions give these instead.
	Encoding []Variable
	// Hidden describes the function's last variables, which stand for terms of a degree above 2.
	Hidden []Hidden
	// Ceiling, unless it is nil, is the energy from which the source counts no
	// labeling as a solution. Methods ignore it, and reports heed it.
	Ceiling *float64
}

// Objective restates an energy in the source's terms.
func (s Source) Objective(energy float64) float64 {
	if divisor := math.Round(1 / s.Scale); s.Scale > 0 && 1/divisor == s.Scale {
		energy /= divisor // A third, or a tenth, is then not rounded twice.
	} else if s.Scale != 0 {
		energy *= s.Scale
	}
	if s.Maximize {
		return 0 - energy
	}
	return energy
}

// An Assignment gives one variable the value 0 or 1.
type Assignment struct {
	Variable int
	Value    uint8
}

// A Combination is two assignments that hold together. Both may be the same one.
type Combination [2]Assignment

// A Merge ties Variable to the value of Into, or to its opposite.
type Merge struct {
	Variable, Into int
	Opposite       bool
}

// Energy is the function's value at x, or +Inf when x is infeasible. It is NaN
// when x lacks a 0 or a 1 for some variable, or the question is not valid.
// Where lowering has rounded the function, it is the model's value: see [Problem.Lower].
func (p *Problem) Energy(x Labeling) float64 {
	if p.checkQuestion() != nil || !p.Function.labels(x) {
		return math.NaN()
	}
	for _, a := range p.Evidence {
		if x[a.Variable] != a.Value {
			return math.Inf(1)
		}
	}
	for _, c := range p.Forbidden {
		if x[c[0].Variable] == c[0].Value && x[c[1].Variable] == c[1].Value {
			return math.Inf(1)
		}
	}
	for _, c := range p.Constraints {
		if c.Excess(x) != 0 {
			return math.Inf(1)
		}
	}
	if model := p.judge(); model != nil {
		return model.EnergyAt(p, x)
	}
	return p.Function.energy(x)
}

// SetSense says whether the source's objective is to be maximised. A change of
// sense negates the function and drops what was proven about the old one.
func (p *Problem) SetSense(maximize bool) {
	if maximize == p.Source.Maximize {
		return
	}
	p.Refresh()
	p.Source.Maximize, p.Source.Ceiling = maximize, nil
	p.negate()
	p.Fixed, p.Merged, p.LowerBound, p.Flips, p.Ranking, p.Stages, p.proven = nil, nil, nil, nil, nil, nil, nil
	p.Refresh()
}

// negate reduces terms of a higher degree afresh, since hidden variables follow their factors only in a minimum.
func (p *Problem) negate() {
	if p.Function == nil {
		if model, ours := p.Model.(lowerable); ours {
			p.Model = model.Negated()
		}
		return
	}
	if model := p.judge(); model != nil {
		defer func() { p.Model = model.NegatedAs(p) }()
	}
	if len(p.Source.Hidden) == 0 || p.Validate() != nil {
		p.Function = p.Function.Negate()
		return
	}
	err := p.reduceFrom(p.polynomial().negated())
	if err != nil {
		_ = p.reduceFrom(p.tiedPolynomial().negated()) // It adds no term, so it cannot overflow.
	}
}

// Observe adds evidence and makes the labeling agree with it. New evidence
// drops the fixings, since they held for minima that it may rule out. It lowers the problem.
func (p *Problem) Observe(evidence []Assignment) error {
	if err := p.Lower(); err != nil {
		return err
	}
	if err := p.checkQuestion(); err != nil {
		return err
	}
	if err := checkLabeling("labeling", p.Labeling, p.Function.N()); err != nil {
		return err
	}
	known := make(map[int]uint8, len(p.Evidence))
	var all []Assignment
	for _, a := range slices.Concat(p.Evidence, evidence) {
		if err := p.checkAssignment(a); err != nil {
			return fmt.Errorf("evidence: %w", err)
		}
		if value, seen := known[a.Variable]; !seen {
			known[a.Variable] = a.Value
			all = append(all, a)
		} else if value != a.Value {
			return fmt.Errorf("evidence: variable %d is given both values", a.Variable)
		}
	}
	if len(all) == len(p.Evidence) {
		return nil
	}
	p.Evidence, p.Fixed, p.Merged = all, nil, nil
	p.Refresh()
	if p.Labeling != nil {
		p.Labeling = slices.Clone(p.Labeling)
		for _, a := range all {
			p.Labeling[a.Variable] = a.Value
		}
		if p.Validate() == nil {
			p.Labeling = p.Settle(p.Labeling)
		}
	}
	return nil
}
