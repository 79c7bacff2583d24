// Package twoflip is tabu search on a small dense function, in which a move flips any one or two variables.
//
// Where the squares of a few long sums dominate, every flip is dear, and only a second one that nearly
// undoes it makes it cheap. The search therefore looks at all pairs of which one flip is among the cheapest.
package twoflip

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
)

const (
	// So many flips are paired with all others.
	leaders = 32
	// A variable rests for leastTenure steps, and up to tenureSpan more.
	leastTenure, tenureSpan = 2, 6
)

var infinite, signs = float32(math.Inf(1)), [2]float32{1, -1}

// A Matrix is a function Σ Linear[u]·x[u] + Σ Row(u)[v]·x[u]·x[v] over u < v. Any number of walks may share it.
type Matrix struct {
	Linear    []float32
	n, stride int
	couplings []float32
}

// NewMatrix is the zero function of n variables.
func NewMatrix(n int) *Matrix {
	stride := (n + kernel.PlaneBlock - 1) / kernel.PlaneBlock * kernel.PlaneBlock
	return &Matrix{make([]float32, stride), n, stride, make([]float32, n*stride)}
}

// Row has zeros up to a whole number of the kernels' blocks. The caller keeps the rows symmetric, with 0 on the diagonal.
func (m *Matrix) Row(u int) []float32 { return m.couplings[u*m.stride:][:m.stride] }

type walk struct {
	*Matrix
	*budget.Effort
	x core.Labeling
	// field has what each variable adds if it is 1, with its bias. energy is without the bias.
	field, bias []float32
	energy      float32
	// open has the costs of the flips from 0 and of those from 1. The rest are +Inf, as are those of resting variables.
	open               [2][]float32
	step               int
	restUntil, leaders []int
}

// Walk starts from all zeros, and returns the best labeling that it meets and allowed accepts, or nil.
// It is led by the function plus Σ bias[u]·x[u], but judges by the function alone.
func (m *Matrix) Walk(bias []float32, allowed func(core.Labeling) bool, effort *budget.Effort) (best core.Labeling, lowest float32) {
	w := &walk{Matrix: m, Effort: effort, x: make(core.Labeling, m.n), field: slices.Clone(m.Linear), bias: bias, restUntil: make([]int, m.n)}
	for u, b := range bias {
		w.field[u] += b
	}
	for label := range w.open {
		w.open[label] = slices.Repeat([]float32{infinite}, m.stride)
	}
	for lowest = infinite; !effort.Poll(); w.move() {
		if w.energy < lowest {
			if effort.Spend(int64(m.n)); allowed(w.x) {
				best, lowest = append(best[:0], w.x...), w.energy
			}
		}
	}
	return best, lowest
}

func (w *walk) sign(u int) float32 { return signs[w.x[u]&1] }

func (w *walk) flip(u int) {
	sign := w.sign(u)
	w.energy += float32(sign * (w.field[u] - w.bias[u]))
	w.x[u], w.restUntil[u] = 1-w.x[u], w.step+leastTenure+w.Rand.IntN(tenureSpan)
	kernel.Accumulate(w.field, 1, w.Row(u), []kernel.Tap{{Weight: sign}})
}

// price fills open, and picks as leaders the cheapest flip of each run of variables.
func (w *walk) price() {
	w.leaders = w.leaders[:0]
	for first, length := 0, (w.n+leaders-1)/leaders; first < w.n; first += length {
		leader, lowest := -1, infinite
		for u := first; u < min(w.n, first+length); u++ {
			label := w.x[u] & 1
			cost := w.field[u] * signs[label]
			if w.restUntil[u] > w.step {
				cost = infinite
			}
			if w.open[label][u], w.open[1-label][u] = cost, infinite; cost < lowest {
				leader, lowest = u, cost
			}
		}
		if leader >= 0 {
			w.leaders = append(w.leaders, leader)
		}
	}
}

// move makes the best one that is open, if there is any.
func (w *walk) move() {
	w.step++
	w.price()
	w.Spend(int64(4*w.n + len(w.leaders)*(20+w.stride/6)))
	first, side, lowest := -1, -1, infinite
	for _, u := range w.leaders {
		own := &w.open[w.x[u]][u]
		cost := *own
		if *own = infinite; cost < lowest {
			first, side, lowest = u, -1, cost
		}
		for label, open := range w.open {
			if both := cost + kernel.Lowest(open, w.Row(u), w.sign(u)*signs[label]); both < lowest {
				first, side, lowest = u, label, both
			}
		}
	}
	if first < 0 {
		return
	}
	if w.flip(first); side < 0 {
		return
	}
	second, lowest := first, infinite
	for u, label := range w.x {
		if cost := w.field[u] * signs[side&1]; cost < lowest && int(label) == side && w.restUntil[u] <= w.step {
			second, lowest = u, cost
		}
	}
	w.flip(second)
}
