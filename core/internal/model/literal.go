// Package model has what every solver says about a problem in the same words:
// literals, rows, and the map that takes a labeling back through a transformation.
package model

import "qpbf/core"

// A Literal is twice a variable, plus 1 for its opposite. The variable [None] is
// always 0, so a fixed value is a literal too.
type Literal int32

const (
	// None is the variable of a fixed literal.
	None = -1
	// MostVariables is how many variables literals can name.
	MostVariables = 1 << 30
)

// LiteralOf is a variable, or its opposite if that is 1.
func LiteralOf(variable int32, opposite uint8) Literal { return Literal(2*variable + int32(opposite)) }

// Constant is the literal that always has the value.
func Constant(value uint8) Literal { return LiteralOf(None, value) }

// Holding is the literal that is 1 where the assignment holds.
func Holding(a core.Assignment) Literal { return LiteralOf(int32(a.Variable), 1-a.Value) }

// Variable is [None] for a fixed literal.
func (l Literal) Variable() int32 { return int32(l >> 1) }

// Opposite is 1 for the opposite of a variable. Of a fixed literal, it is the value.
func (l Literal) Opposite() uint8 { return uint8(l & 1) }

// Fixed reports whether the literal is a constant.
func (l Literal) Fixed() bool { return l < 0 }

// Not is the opposite literal.
func (l Literal) Not() Literal { return l ^ 1 }

// Flipped is the opposite literal if flip is 1.
func (l Literal) Flipped(flip uint8) Literal { return l ^ Literal(flip) }

// Sign is the literal's coefficient of its variable.
func (l Literal) Sign() float64 { return float64(1 - 2*(l&1)) }

// At is the literal's value in x.
func (l Literal) At(x core.Labeling) uint8 {
	if l.Fixed() {
		return l.Opposite()
	}
	return l.Opposite() ^ x[l>>1]
}

// Bit is the label for a truth value.
func Bit(set bool) uint8 {
	if set {
		return 1
	}
	return 0
}

// Negative is 1 for a weight below 0, and so the label at which a linear term is least.
func Negative(w float64) uint8 { return Bit(w < 0) }
