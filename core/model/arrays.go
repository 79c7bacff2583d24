package model

import (
	"qpbf/core"
	"qpbf/internal/stated"
)

// An Array has numbers along any axes, of which the last changes fastest. A single number has no Shape.
type Array struct {
	Shape   []int
	Numbers []float64
}

// FromArrays returns the problem of minimising a model on a grid of one to three axes, such as an image. The arrays
// have the names and the meaning that they have in an npz file: "unary" has a cost for each variable and label,
// and the others add neighbours, squares of a linear map, Gaussian kernels and a volume. See docs/arrays.md.
// The Numbers of "unary" may be nil if all are 0.
//
// The constraints are on the labels' numbers, and count the variables row by row. The problem keeps the arrays'
// numbers and the constraints' terms without copying them, so the caller must not change those.
func FromArrays(arrays map[string]Array, constraints ...core.Constraint) (*core.Problem, error) {
	own := make(map[string]stated.Shaped, len(arrays))
	for name, a := range arrays {
		own[name] = stated.Shaped(a)
	}
	return stated.FromArrays(own, constraints, stated.Limits{}.OrDefault())
}
