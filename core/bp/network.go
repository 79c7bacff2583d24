package bp

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/kernel"
)

// A network is a function's graph characterization with its messages. A message
// or a belief is the cost of label 1 over label 0. All are whole numbers, so
// sums neither drift nor depend on their order.
type network struct {
	f       *core.Function
	stopped func(u int) bool

	// The edges from u to higher variables are at start[u]:start[u+1]. The
	// messages in go to u, and the messages out leave it.
	start             []int
	capacity, in, out []int32
	// meanEdge is the mean size of a capacity.
	meanEdge int32

	unary  []int32
	belief []int32 // unary, a nudge, and all messages to the variable
	above  []int32 // the part of belief that higher variables sent
	// pull is the cost of label 1 over label 0 on the edges to labelled variables.
	pull     []int32
	labeling core.Labeling
}

func newNetwork(f *core.Function, stopped func(int) bool) (*network, bool) {
	n := f.N()
	g := &network{f: f, stopped: stopped, start: make([]int, n+1), labeling: make(core.Labeling, n)}
	linear, reach := make([]float64, n), make([]float64, n)
	if !g.measure(linear, reach) {
		return nil, false
	}
	var farthest, total float64
	for _, size := range reach {
		farthest, total = max(farthest, size), total+size
	}
	// A belief is at most three times its variable's reach, and must fit 31 bits.
	_, exponent := math.Frexp(farthest)
	scale := math.Ldexp(1, min(29-exponent, 1000))
	g.meanEdge = int32(scale * total / float64(2*f.M()))

	g.unary, g.above = make([]int32, n), make([]int32, n)
	g.belief, g.pull = make([]int32, n+kernel.MessageLanes), make([]int32, n+kernel.MessageLanes)
	for u, a := range linear {
		// A unary that outweighs all edges decides its label, whatever its size.
		most := float64(reach[u]*scale) + 1
		if g.unary[u] = int32(min(max(a*scale, -most), most)); math.Abs(a) > reach[u] && g.unary[u] == 0 {
			g.unary[u] = int32(math.Copysign(1, a))
		}
	}
	copy(g.belief, g.unary)
	return g, g.fill(scale)
}

// toCut is what a weight of f is multiplied by to give its capacity, and to give
// what it adds to the linear term at each end.
func toCut(f *core.Function) (capacity, ends float64) {
	if f.Form() == core.Product {
		return -0.5, 0.5
	}
	return 1, 0
}

// measure lays out the rows, and finds each variable's indicator edge and its
// reach, the summed size of its other edges.
func (g *network) measure(linear, reach []float64) bool {
	toCapacity, toEnds := toCut(g.f)
	for u, a := range g.f.Linear() {
		if g.stopped(u) {
			return false
		}
		others, weights := g.f.Row(u)
		var rowReach float64
		for k, v := range others {
			size, end := math.Abs(weights[k]*toCapacity), float64(weights[k]*toEnds)
			rowReach, a = rowReach+size, a+end
			reach[v] += size
			linear[v] += end
		}
		reach[u] += rowReach
		linear[u] += a
		g.start[u+1] = g.start[u] + slots(others)
	}
	return true
}

// slots is the length of a row as stored. A row that is full enough for vector
// code to pay has a slot for every variable in its range.
func slots(others []int32) int {
	const sparsest = 12
	if set, _ := kernel.Active(); set == kernel.Generic || len(others) < kernel.MessageLanes/2 {
		return len(others)
	}
	if span := aligned(others[len(others)-1]) - aligned(others[0]) + kernel.MessageLanes; span <= sparsest*len(others) {
		return span
	}
	return len(others)
}

func aligned(v int32) int { return int(v) &^ (kernel.MessageLanes - 1) }

// spread reports whether a row of this length has a slot for every variable from first on.
func spread(others []int32, length int) (first int, ok bool) {
	if length == 0 || length%kernel.MessageLanes != 0 {
		return 0, false
	}
	first = aligned(others[0])
	return first, length == aligned(others[len(others)-1])-first+kernel.MessageLanes
}

func (g *network) fill(scale float64) bool {
	toCapacity, _ := toCut(g.f)
	scale *= toCapacity
	size := g.start[g.f.N()]
	g.capacity, g.in, g.out = make([]int32, size), make([]int32, size), make([]int32, size)
	for u := range g.f.N() {
		if g.stopped(u) {
			return false
		}
		others, weights := g.f.Row(u)
		row := g.capacity[g.start[u]:g.start[u+1]]
		first, isSpread := spread(others, len(row))
		for k, w := range weights {
			if isSpread {
				k = int(others[k]) - first
			}
			row[k] = int32(w * scale)
		}
	}
	return true
}
