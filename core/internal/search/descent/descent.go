// Package descent has the cheapest routes to a fair labeling. They work on the
// function's own weights, and take no memory for the pairs.
package descent

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
)

// Greedy labels the variables in order, each as is best given those before it,
// in one pass over the pairs. Once stopped, it ignores the pairs that are left.
func Greedy(g *view.Graph, stopped func() bool) core.Labeling {
	pull, field := g.Pull(), append([]float64(nil), g.Linear()...)
	undecided := (pull[0] + pull[1]) / 2
	for u := range g.Variables(stopped) {
		others, weights := g.Row(u)
		if undecided != 0 {
			field[u] += float64(undecided * sum(weights))
		}
		if own := pull[model.Negative(field[u])]; own != 0 {
			for k, v := range others {
				field[v] += float64(weights[k] * own)
			}
		}
	}
	x := make(core.Labeling, len(field))
	for u := range x {
		x[u] = model.Negative(field[u])
	}
	return x
}

// Indicated gives each variable the label that its indicator edge prefers, or its label in x if that is no more than rounding.
// Unlike a greedy labeling, it does not hand one mistake on from neighbour to neighbour.
func Indicated(profile *view.Profile, x core.Labeling) core.Labeling {
	y := slices.Clone(x)
	for u, node := range profile.Nodes {
		if math.Abs(node.Indicator) > node.Load*0x1p-40 {
			y[u] = model.Negative(node.Indicator)
		}
	}
	return y
}

func sum(weights []float64) float64 {
	var even, odd float64
	for _, w := range weights {
		even, odd = odd, even+w
	}
	return even + odd
}

// A Descent flips single variables of a labeling while that lowers the energy
// by more than the rounding of the gain.
type Descent struct {
	Graph *view.Graph
	// Barred, unless it is nil, reports whether u may not be flipped in x.
	Barred func(x core.Labeling, u int) bool
	// Leave is how many flips the last pass may still make. With 0, no flip improves the result.
	Leave int
}

// Run changes x in place, and reports whether it flipped anything.
func (d Descent) Run(x core.Labeling, stopped func() bool) (moved bool) {
	below := make([]influence, len(x))
	for {
		flips := d.pass(x, below, stopped)
		moved = moved || flips > 0
		if flips <= d.Leave || stopped() {
			return moved
		}
		clear(below)
	}
}

// An influence is what some pairs add to a field, and the sum of their sizes.
type influence struct{ field, size float64 }

func (d Descent) pass(x core.Labeling, below []influence, stopped func() bool) (flips int) {
	pull, linear := d.Graph.Pull(), d.Graph.Linear()
	for u := range d.Graph.Variables(stopped) {
		others, weights := d.Graph.Row(u)
		weights = weights[:len(others)]
		field, size := linear[u]+below[u].field, math.Abs(linear[u])+below[u].size
		for k, v := range others {
			term := float64(weights[k] * pull[x[v]&1])
			field, size = field+term, size+math.Abs(term)
		}
		gain := math.Float64frombits(math.Float64bits(field) ^ uint64(x[u])<<63)
		if gain < -size*0x1p-44 && (d.Barred == nil || !d.Barred(x, u)) {
			x[u] ^= 1
			flips++
		}
		if own := pull[x[u]&1]; own != 0 {
			for k, v := range others {
				below[v].field += float64(weights[k] * own)
				below[v].size += math.Abs(weights[k])
			}
		}
	}
	return flips
}
