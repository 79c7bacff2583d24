package beliefs

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/model/view"
)

// A network is a function's graph characterization with its messages. A message
// or a belief is the cost of label 1 over label 0. All are integers, so
// sums neither drift nor depend on their order.
type network struct {
	graph   *view.Graph
	stopped func() bool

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

// newNetwork returns nil if it was stopped.
func newNetwork(graph *view.Graph, stopped func() bool) *network {
	n, profile := graph.N(), graph.Profile(stopped)
	if profile == nil {
		return nil
	}
	g := &network{graph: graph, stopped: stopped, start: make([]int, n+1), labeling: make(core.Labeling, n)}
	var farthest, total float64
	for u, node := range profile.Nodes {
		others, _ := graph.Row(u)
		g.start[u+1] = g.start[u] + slots(others)
		farthest, total = max(farthest, node.Load), total+node.Load
	}
	// A belief is at most three times its variable's load, and must fit 31 bits.
	_, exponent := math.Frexp(farthest)
	scale := math.Ldexp(1, min(29-exponent, 1000))
	g.meanEdge = int32(scale * total / float64(2*graph.M()))

	g.unary, g.above = make([]int32, n), make([]int32, n)
	g.belief, g.pull = make([]int32, n+kernel.MessageLanes), make([]int32, n+kernel.MessageLanes)
	for u, node := range profile.Nodes {
		// A unary that outweighs all edges decides its label, whatever its size.
		a, most := node.Indicator, float64(node.Load*scale)+1
		g.unary[u] = int32(min(max(a*scale, -most), most))
		if math.Abs(a) > node.Load && g.unary[u] == 0 {
			g.unary[u] = int32(math.Copysign(1, a))
		}
	}
	copy(g.belief, g.unary)
	g.fill(scale)
	if stopped() {
		return nil
	}
	return g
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

func (g *network) fill(scale float64) {
	scale *= g.graph.Capacity(1)
	size := g.start[g.graph.N()]
	g.capacity, g.in, g.out = make([]int32, size), make([]int32, size), make([]int32, size)
	for u := range g.graph.Variables(g.stopped) {
		others, weights := g.graph.Row(u)
		row := g.capacity[g.start[u]:g.start[u+1]]
		first, isSpread := spread(others, len(row))
		for k, w := range weights {
			if isSpread {
				k = int(others[k]) - first
			}
			row[k] = int32(w * scale)
		}
	}
}
