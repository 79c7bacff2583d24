package core

import (
	"errors"
	"fmt"
)

// A Model is a question as its author stated it: bits, labels and integers, terms
// of several kinds, and constraints on the variables' values. It is immutable.
// Package model builds one, and so do the readers of package format; no other will do.
type Model interface {
	// N is the number of its variables.
	N() int
}

// A lowerable is what every [Model] also is. Only this module can rely on that.
type lowerable interface {
	Lower(*Problem) error
	Negated() Model
	// Judges reports whether the problem's function is this model's lowering, and that has lost something. Only then may the rest be called.
	Judges(*Problem) bool
	EnergyAt(*Problem, Labeling) float64
	ViolatedAt(*Problem, Labeling) []int
	// NegatedAs is for a problem whose function has just been negated.
	NegatedAs(*Problem) Model
}

// judge is the model, if that scores the labelings of a lowered problem, or else nil.
func (p *Problem) judge() lowerable {
	if model, ours := p.Model.(lowerable); ours && model.Judges(p) {
		return model
	}
	return nil
}

// Lower states the problem's model as a quadratic binary function, unless it has
// a Function already. It sets that, and the other fields that speak of bits. A lowering
// that would pass the limits is refused from its count, and leaves the problem as it was.
//
// Every method calls it first. From then on the function is the question, and energies and
// proofs are the function's. They are the model's too, but for the last digits of weights
// that are no integers. Where the function or a row would lose more than that, as with a
// weight of 2^60 beside one of 1, [Problem.Energy], [Problem.Broken] and the methods
// answer for the model, until the caller replaces the function.
func (p *Problem) Lower() error {
	if !p.unlowered() {
		return p.checkFunction()
	}
	if err := p.Validate(); err != nil {
		return err
	}
	lowered := *p
	lowered.Refresh()
	lowered.proven = nil
	if err := p.Model.(lowerable).Lower(&lowered); err != nil {
		return err
	}
	lowered.Refresh()
	*p = lowered
	return nil
}

func (p *Problem) unlowered() bool { return p != nil && p.Function == nil && p.Model != nil }

func (p *Problem) checkUnlowered() error {
	if _, ours := p.Model.(lowerable); !ours {
		return fmt.Errorf("a %T is not a model that package model or a reader has made", p.Model)
	}
	s := p.Source
	if len(p.Evidence)+len(p.Forbidden)+len(p.Constraints)+len(p.Fixed)+len(p.Merged)+len(s.Names)+len(s.Encoding)+len(s.Hidden) > 0 ||
		p.Flips != nil || p.Labeling != nil || p.Ranking != nil {
		return errors.New("the problem speaks of bits, but its model has not been lowered to any")
	}
	return s.check(p.Model.N())
}
