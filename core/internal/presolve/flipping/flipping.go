// Package flipping finds the variables to flip so that the supermodular part
// of a function is small.
package flipping

import (
	"qpbf/core"
	"qpbf/core/internal/model/view"
)

// pollEvery is the number of variables between two looks at the clock.
const pollEvery = 256

// Flips is supermodular suppression. It returns a flipping that makes g
// submodular if there is one, and else the paper's greedy flipping, after which
// at most half of the weight at each variable is supermodular. Once stopped
// reports true, it returns what it has.
func Flips(g *view.Graph, stopped func() bool) core.Labeling {
	if flips := Exact(g, stopped); flips != nil {
		return flips
	}
	return greedy(g, stopped)
}
