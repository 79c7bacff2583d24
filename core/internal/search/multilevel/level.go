package multilevel

import (
	"iter"
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/parallel"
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
	// A cycle works on the variables from:to, and holds the others.
	from, to int
}

func newLevel(n int) *level {
	return &level{start: make([]int, n+1), unit: make([]float64, n), indicator: make([]float64, n), to: n}
}

func (l *level) n() int { return len(l.unit) }

// within is the level with another range of free variables.
func (l level) within(from, to int) *level {
	l.from, l.to = from, to
	return &l
}

// free counts the variables that are not held, and length their numbers in the program.
func (l *level) free() int   { return l.to - l.from }
func (l *level) length() int { return l.start[l.to] - l.start[l.from] }

// arcs has the neighbours of u and their couplings in turn. The last coupling may be 0, to make their number even.
func (l *level) arcs(u int32) []int32 { return l.program[l.start[u]+2 : l.start[u+1]] }

// rowLength is what a variable with so many neighbours takes of a program.
func rowLength(degree int) int { return 2 + 2*((degree+1)&^1) }

// variables yields the free ones in order, at so much work for each arc, and ends early if the effort is spent.
func (l *level) variables(arcWork int, effort *budget.Effort) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for from := l.from; from < l.to && !effort.Poll(); from += stride {
			to := min(from+stride, l.to)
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
func layOut(g *view.Graph, threads int, effort *budget.Effort) *level {
	profile := g.Profile(effort.Stopped)
	if profile == nil {
		return nil
	}
	largest, _, _ := g.PairSizes()
	l, filled, unit := newLevel(g.N()), make([]int, g.N()), math.Abs(g.Capacity(largest))
	for u, node := range profile.Nodes {
		// Earlier neighbours come last in a row, since a sweep has to wait for the label that it has just set.
		later, _ := g.Row(u)
		filled[u], l.start[u+1] = l.start[u]+2+2*len(later), l.start[u]+rowLength(int(node.Degree))
		l.indicator[u] = max(-widestRange, min(widestRange, node.Indicator/unit))
	}
	l.program = annealing.Allocate[int32](l.start[g.N()])
	threads = min(threads, 1+g.N()/stride)
	parallel.Ranges(threads, g.N(), (g.N()+threads-1)/threads, effort.Stopped, func(_, from, to int) {
		l.within(from, to).fill(g, unit, filled, effort.Stopped)
	})
	if effort.Spend(int64(4 * len(l.program))); effort.Stopped() {
		return nil
	}
	return l
}

// fill writes the rows of the free variables. filled has the place of each row's next earlier neighbour.
func (l *level) fill(g *view.Graph, unit float64, filled []int, stopped func() bool) {
	over := budget.Paced(stopped)
	for u := range int32(l.to) {
		others, weights := g.Row(int(u))
		_, own := l.place(u)
		if over(10 + 16*len(others)) {
			return
		}
		if !own && (len(others) == 0 || int(others[len(others)-1]) < l.from) {
			continue
		}
		arcs := l.arcs(u)
		for k, v := range others {
			capacity := unrounded(float32(g.Capacity(weights[k]) / unit))
			if own {
				arcs[2*k], arcs[2*k+1] = v, capacity
			}
			if _, free := l.place(v); free {
				at := filled[v]
				l.program[at], l.program[at+1], filled[v] = u, capacity, at+2
			}
		}
		if own {
			l.round(u)
		}
	}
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

// place is the number of u among the free variables, if it is one.
func (l *level) place(u int32) (place int32, free bool) {
	place = u - int32(l.from)
	return place, uint32(place) < uint32(l.free())
}

// neighbours is for [view.Patches], and goes by the places of free variables.
func (l *level) neighbours(place int32, visit func(place int32)) {
	for arcs := l.arcs(int32(l.from) + place); len(arcs) > 1; arcs = arcs[2:] {
		if other, free := l.place(arcs[0]); free && arcs[1] != 0 {
			visit(other)
		}
	}
}
