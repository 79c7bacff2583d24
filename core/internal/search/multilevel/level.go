package multilevel

import (
	"iter"
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search/annealing"
)

const (
	// A variable's spread, the root of its capacities' squares, is so many of its units.
	spread = 1 << 20
	// A hub's spread counts as at least this share of its load, and no indicator edge as more than
	// mostIndicator units. Its field then fits 32 bits.
	leastOfLoad, mostIndicator = 1.0 / 256, 1 << 29
	// Weights are in units of the function's largest capacity, and within this factor of it.
	widestRange = 0x1p90
	// A pass polls after so many variables.
	stride = 256
)

// A level is a function of variables or of blocks of them, as a program for [kernel.SweepLanes]. It is read-only.
//
// Each row is rounded in a unit of its own, so one temperature suits them all, though blocks differ in weight by far.
type level struct {
	program []int32
	// start has each row's place in the program.
	start []int
	// A coupling in the row of u is -2·capacity/unit[u].
	unit, indicator []float64
}

func newLevel(n int) *level {
	return &level{start: make([]int, n+1), unit: make([]float64, n), indicator: make([]float64, n)}
}

func (l *level) n() int { return len(l.unit) }

// arcs has the neighbours of u and their couplings in turn. The last coupling may be 0, to make their number even.
func (l *level) arcs(u int32) []int32 { return l.program[l.start[u]+2 : l.start[u+1]] }

// rowLength is what a variable with so many neighbours takes of a program.
func rowLength(degree int) int { return 2 + 2*((degree+1)&^1) }

// variables yields them in order, at so much work for each arc, and ends early if the effort is spent.
func (l *level) variables(arcWork int, effort *budget.Effort) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for from := 0; from < l.n() && !effort.Poll(); from += stride {
			to := min(from+stride, l.n())
			effort.Spend(int64(arcWork * (l.start[to] - l.start[from]) / 2))
			for u := from; u < to; u++ {
				if !yield(int32(u)) {
					return
				}
			}
		}
	}
}

// layOut is the finest level of g, which has pairs. It is nil if it was stopped.
func layOut(g *view.Graph, effort *budget.Effort) *level {
	profile := g.Profile(effort.Stopped)
	if profile == nil {
		return nil
	}
	largest, _, _ := g.PairSizes()
	l, filled, unit := newLevel(g.N()), make([]int, g.N()), math.Abs(g.Capacity(largest))
	for u, node := range profile.Nodes {
		filled[u], l.start[u+1] = l.start[u]+2, l.start[u]+rowLength(int(node.Degree))
		l.indicator[u] = max(-widestRange, min(widestRange, node.Indicator/unit))
	}
	l.program = annealing.Allocate[int32](l.start[g.N()])
	for u := range l.variables(8, effort) {
		others, weights := g.Row(int(u))
		own := l.program[filled[u]:]
		for k, v := range others {
			capacity, at := unrounded(float32(g.Capacity(weights[k])/unit)), filled[v]
			own[2*k], own[2*k+1], l.program[at], l.program[at+1], filled[v] = v, capacity, u, capacity, at+2
		}
		l.round(u)
	}
	if effort.Ended() {
		return nil
	}
	return l
}

// unrounded is how a row holds a capacity until it is complete, and its unit can be known.
func unrounded(capacity float32) int32 { return int32(math.Float32bits(capacity)) }

// round turns the capacities in the row of u into couplings, and writes the row's head.
func (l *level) round(u int32) {
	arcs := l.arcs(u)
	var squares, load float64
	for k := 1; k < len(arcs); k += 2 {
		capacity := float64(math.Float32frombits(uint32(arcs[k])))
		squares, load = squares+float64(capacity*capacity), load+math.Abs(capacity)
	}
	l.unit[u] = max(math.Sqrt(squares), leastOfLoad*load, 1/widestRange) / spread
	perUnit := 1 / l.unit[u]
	linear := int32(max(-mostIndicator, min(mostIndicator, l.indicator[u]*perUnit)))
	for k := 1; k < len(arcs); k += 2 {
		capacity := int32(float64(math.Float32frombits(uint32(arcs[k]))) * perUnit)
		arcs[k], linear = -2*capacity, linear+capacity
	}
	l.program[l.start[u]], l.program[l.start[u]+1] = linear, int32(len(arcs)/2)
}

// neighbours is for [view.Patches].
func (l *level) neighbours(u int32, visit func(v int32)) {
	for arcs := l.arcs(u); len(arcs) > 1; arcs = arcs[2:] {
		if arcs[1] != 0 {
			visit(arcs[0])
		}
	}
}
