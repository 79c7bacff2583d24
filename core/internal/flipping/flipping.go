// Package flipping finds the variables to flip so that the supermodular part
// of a function is small.
package flipping

import "qpbf/core"

// Flips is supermodular suppression. It returns a flipping that makes f
// submodular if there is one, and else the paper's greedy flipping, after which
// at most half of the weight at each variable is supermodular. Once stopped
// reports true, it returns what it has.
func Flips(f *core.Function, stopped func() bool) core.Labeling {
	if flips := Exact(f, stopped); flips != nil {
		return flips
	}
	return greedy(f, stopped)
}

// pollEvery is the number of variables between two looks at the clock.
const pollEvery = 64

// capacitySign turns a weight of f into a multiple of its edge's capacity.
func capacitySign(f *core.Function) float64 {
	if f.Form() == core.Product {
		return -1
	}
	return 1
}
