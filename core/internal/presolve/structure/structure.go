// Package structure describes a problem as its author thought of it: an
// objective, linear rows, and variables that stand for products. That is either
// stated, or recovered from the penalties in a bare function.
//
// Recovery is a guess about which moves are good, and proves nothing. Whatever
// it finds, the function is the objective plus the penalties, up to rounding.
package structure

import (
	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
)

// A Structure is read-only.
type Structure struct {
	Objective *Quadratic
	Rows      []model.Row
	// Gadgets are in an order in which inputs come before their use.
	Gadgets []Gadget
	// Hinges are variables that should take whichever label costs less. They are in no
	// row or gadget, and no two of them share a pair.
	Hinges []int32
	// Walls is nil unless the rows are the links of chains that stand for labels.
	Walls *Walls
}

// A Gadget's output is 1 when at least Least of its inputs are. For a product, that is all of them.
type Gadget struct {
	Output model.Literal
	Inputs []model.Literal
	Least  int
}

// Wanted is the label of the output's variable at which the gadget holds.
func (g *Gadget) Wanted(x core.Labeling) uint8 {
	return model.Bit(g.Lacking(x) <= 0) ^ g.Output.Opposite()
}

// Lacking is how many more inputs must be 1 for the output to be. It may be negative.
func (g *Gadget) Lacking(x core.Labeling) int {
	lacking := g.Least
	for _, l := range g.Inputs {
		lacking -= int(l.At(x))
	}
	return lacking
}

// Of is the structure of a function as it stands, without rows. It returns nil if it was stopped.
func Of(g *view.Graph, stopped func() bool) *Structure {
	objective := quadraticOf(g, stopped)
	if objective == nil {
		return nil
	}
	return &Structure{Objective: objective}
}
