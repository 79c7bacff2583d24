// Package discrete restates a program as modellers write it on integers with finite bounds.
//
// A continuous column is kept to whole steps, where it is proven that this loses no optimum, and is refused
// otherwise. A missing bound is derived, or as a last resort assumed. Indicators and SOS1 become ordinary rows.
package discrete

import (
	"fmt"
	"math"

	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
	"qpbf/internal/stated"
)

const none = stated.None

// A Term is W times the values of U and V. V is none in a linear term, and both are in a constant.
type Term = foreign.ListedEntry

// An end is the lower or the upper one of a range.
type end int

const (
	lower end = iota
	upper
)

var ends = [...]end{lower, upper}

// sign is the direction in which the end lies.
func (e end) sign() float64 { return float64(2*e - 1) }

func (e end) opposite() end { return 1 - e }

func endOf(direction float64) end {
	if direction > 0 {
		return upper
	}
	return lower
}

// A Column is a variable. Its bounds are whole unless it is continuous, and may be infinite.
type Column struct {
	Name       string
	Line       int
	Bounds     [2]float64
	Continuous bool
	// Origins and Scale are results. The bounds and all weights are then for Scale times the variable.
	Origins [2]stated.Origin
	Scale   int64
}

func (c *Column) isOpen(e end) bool { return math.IsInf(c.Bounds[e], 0) }

func (c *Column) unbounded() bool { return c.isOpen(lower) || c.isOpen(upper) }

// Domain is that of a settled column.
func (c *Column) Domain() stated.Domain {
	return stated.Domain{Lowest: int64(c.Bounds[lower]), Highest: int64(c.Bounds[upper])}
}

// A Condition holds where a binary column has the value.
type Condition struct {
	Column int32
	Value  uint8
}

// A Row keeps the sum of its terms between its sides, which may be infinite.
type Row struct {
	Name string
	// Number counts from 0 in the file, and Line is where the row stands there.
	Number, Line int
	Terms        []Term
	Sides        [2]float64
	// If is set for an indicator, which binds only where it holds.
	If *Condition
	// Exclusive is set for an SOS1, which has no sides: at most one of the terms is not 0.
	Exclusive bool
	// Restated is a result: the row stands for an indicator, whose condition Switch is, or for a set.
	Restated bool
	Switch   *Condition
}

// String names the row for a message.
func (r *Row) String() string {
	if r.Name != "" {
		return "the constraint " + scan.Quote(r.Name)
	}
	return fmt.Sprintf("the constraint number %d", r.Number+1)
}

// A Program minimises the sum of Objective.
type Program struct {
	Columns   []Column
	Rows      []Row
	Objective []Term
	// Multiple is a result: the objective has been multiplied by it, so that no weight had to be rounded.
	Multiple int64
	// Cutoff is a result if bounds were assumed: they lose no point with a lower objective, but for one as good. It may be -Inf.
	Cutoff float64
}

// A Refusal says why a program cannot be made discrete.
type Refusal struct {
	Line   int
	Reason string
}

func refuse(line int, format string, args ...any) *Refusal {
	return &Refusal{line, fmt.Sprintf(format, args...)}
}

// Settle leaves only integers with finite bounds, and rows that are neither indicators nor sets. The rows may have mostTerms in all.
func (p *Program) Settle(mostTerms int) *Refusal {
	if refusal := p.findScales(); refusal != nil {
		return refusal
	}
	if refusal := p.rescale(); refusal != nil {
		return refusal
	}
	if refusal := p.findBounds(); refusal != nil {
		return refusal
	}
	return p.stateLogic(mostTerms)
}
