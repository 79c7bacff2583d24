// Package maxflow minimises Σ terminal[u]·x[u] + Σ capacity·[x[u] ≠ x[v]] over
// integers, exactly, by a maximum flow. The source's side has label 0.
//
// Push-relabel fills the short paths, which in a dense graph are nearly all, and
// Boykov and Kolmogorov's search trees fill the long ones. The flow is kept when
// terminals change (Kohli and Torr 2007). A graph takes 32 bytes an edge and
// about 50 bytes a node.
package maxflow

import (
	"math"

	"qpbf/internal/exact"
)

const (
	// Limit caps the size of each terminal, and the sum of the capacities at
	// each node. Below it nothing overflows.
	Limit = 1 << 61
	// MaxEdges is the most edges that a graph can hold.
	MaxEdges = math.MaxInt32 / 2
)

// A Side says where a node is in the minimum cuts.
type Side int8

// The sides. Giving all free nodes the same label, either one, makes a minimum cut.
const (
	Sink   Side = -1 // label 1 in every minimum cut
	Free   Side = 0  // each label in some minimum cut
	Source Side = 1  // label 0 in every minimum cut
)

// A Graph is an undirected network and a flow in it. The zero value has no nodes.
type Graph struct {
	nodes    []node
	arcs     []arc
	terminal []int64
	marks    []mark
	branches []branch
	heights  []uint8

	queue, round, orphans []int32
	// entered, unless it is nil, collects the nodes that have been in the queue.
	entered []int32
	seen    []bool // false between calls
	clock   uint32
	roots   int // how many trees there are

	work, nextPoll int64
	stopped        func() bool
}

type node struct {
	// excess is the terminal plus the flow in, less the flow out.
	excess     int64
	first, end int32 // its arcs
}

// An arc is one direction of an edge.
type arc struct {
	head, sister int32
	// state is twice the residual capacity, plus 1 if the sister has any. A
	// scan thus sees both directions without a jump in memory.
	state uint64
}

// The bits of an arc's state that say whether flow can leave or arrive by it.
const (
	outward = ^uint64(1)
	inward  = uint64(1)
)

func (a *arc) residual() int64 { return int64(a.state >> 1) }

// push sends a positive amount along a, whose sister is back.
func push(a, back *arc, amount int64) {
	left := a.state&outward - 2*uint64(amount)
	a.state = left | inward
	back.state = back.state&outward + 2*uint64(amount) + min(left, 1)
}

// Reset makes g a graph without edges, terminals or flow, in which node u has
// room for degrees[u] edges. It reuses g's memory.
func (g *Graph) Reset(degrees []int32) {
	g.nodes = resize(g.nodes, len(degrees))
	arcs := int32(0)
	for u, degree := range degrees {
		g.nodes[u] = node{first: arcs, end: arcs}
		arcs += degree
	}
	g.arcs = resize(g.arcs, int(arcs))
	g.terminal = append(g.terminal[:0], make([]int64, len(degrees))...)
	g.marks, g.branches = resize(g.marks, len(degrees)), resize(g.branches, len(degrees))
}

// resize returns n elements of any value.
func resize[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}

// AddEdge joins two different nodes by a capacity that is not negative.
func (g *Graph) AddEdge(u, v int32, capacity int64) {
	from, to := &g.nodes[u].end, &g.nodes[v].end
	state := 2*uint64(capacity) + min(uint64(capacity), 1)
	g.arcs[*from] = arc{v, *to, state}
	g.arcs[*to] = arc{u, *from, state}
	*from++
	*to++
}

// SetTerminal sets what label 1 costs at u, which may be negative. The flow is
// kept, so the next Solve has only the difference to route.
func (g *Graph) SetTerminal(u int, cost int64) {
	g.nodes[u].excess += cost - g.terminal[u]
	g.terminal[u] = cost
}

// Side is where the last Solve, if it finished, left u.
func (g *Graph) Side(u int) Side { return g.marks[u].tree / settled }

// Work counts the arcs that all solves have looked at or pushed along. It
// depends on the calls alone.
func (g *Graph) Work() int64 { return g.work }

// Bound is at most the value of every cut, at any time. After a Solve that
// finished, it is the value of the minimum cut.
func (g *Graph) Bound() exact.Wide {
	var total exact.Wide
	for u := range g.nodes {
		total = total.AddInt(min(0, g.nodes[u].excess))
	}
	return total
}
