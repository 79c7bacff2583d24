// Package structure describes a problem as its author thought of it: an
// objective, linear rows, and variables that stand for products. That is either
// stated, or recovered from the penalties in a bare function.
//
// Recovery is a guess about which moves are good, and proves nothing. Whatever
// it finds, the function is the objective plus the penalties, up to rounding.
package structure

import (
	"math"
	"math/bits"

	"qpbf/core"
	"qpbf/core/internal/model/view"
)

// A Structure is read-only.
type Structure struct {
	Objective *Quadratic
	Rows      []Row
	// Gadgets are in an order in which inputs come before their use.
	Gadgets []Gadget
	// Hinges are variables that should take whichever label costs less. They are in no
	// row or gadget, and no two of them share a pair.
	Hinges []int32
}

// A Row is a constraint in which no variable stands twice.
type Row struct {
	Terms        []core.Term
	Lower, Upper float64
	// Tolerance is by how much the sum may pass a side.
	Tolerance float64
	// Penalty multiplies the square of the excess. It is +Inf for a stated row.
	Penalty float64
}

// A Literal is a variable, or its opposite.
type Literal struct {
	Variable int32
	Opposite uint8
}

// At is the literal's value in x.
func (l Literal) At(x core.Labeling) uint8 { return x[l.Variable] ^ l.Opposite }

// sign is the literal's coefficient of its variable.
func (l Literal) sign() float64 { return 1 - 2*float64(l.Opposite) }

// A Gadget's output is 1 when at least Least of its inputs are. For a product, that is all of them.
type Gadget struct {
	Output Literal
	Inputs []Literal
	Least  int
}

// Wanted is the label of the output's variable at which the gadget holds.
func (g *Gadget) Wanted(x core.Labeling) uint8 {
	lacking := g.Least
	for _, l := range g.Inputs {
		lacking -= int(l.At(x))
	}
	return uint8(uint(lacking-1)>>(bits.UintSize-1)) ^ g.Output.Opposite
}

// Stated is the structure of a function under the given rows. It returns nil if it was stopped.
func Stated(g *view.Graph, rows []Row, stopped func() bool) *Structure {
	objective := quadraticOf(g, stopped)
	if objective == nil {
		return nil
	}
	return &Structure{Objective: objective, Rows: rows}
}

// counting is the row in which so many of the literals are 1.
func counting(literals []Literal, lower, upper, penalty float64) Row {
	row := Row{Lower: lower, Upper: upper, Penalty: penalty}
	for _, l := range literals {
		row.Terms = append(row.Terms, core.Term{Variable: int(l.Variable), Weight: l.sign()})
		row.Lower -= float64(l.Opposite)
		row.Upper -= float64(l.Opposite)
	}
	return row
}

// Reach is the least and the most that the row's sum can be.
func (r Row) Reach() (least, most float64) {
	for _, t := range r.Terms {
		least, most = least+min(0, t.Weight), most+max(0, t.Weight)
	}
	return least, most
}

func (r Row) sum(x core.Labeling) (sum float64) {
	for _, t := range r.Terms {
		sum += float64(t.Weight * float64(x[t.Variable]))
	}
	return sum
}

// Counts reports whether all weights are of one size, so that the row counts literals.
func (r Row) Counts() bool {
	for _, t := range r.Terms {
		if math.Abs(t.Weight) != math.Abs(r.Terms[0].Weight) {
			return false
		}
	}
	return len(r.Terms) > 0
}
