package maxflow

import "math"

// A Trial ties free nodes of a solved graph to the terminals, and can undo it.
// Each step costs only as much as the part of the graph that it touches. While
// it is in use, the graph's terminals must not change and Bound has no meaning.
type Trial struct {
	graph *Graph
	saved []uint64 // each arc's state at the start
	// touched lists the nodes that Undo has to restore.
	touched   []int32
	isTouched []bool
}

// NewTrial starts from the flow of g, whose last Solve must have finished. It
// returns nil if that Solve's stopped returns true.
func NewTrial(g *Graph) *Trial {
	t := &Trial{graph: g, saved: make([]uint64, len(g.arcs)), isTouched: make([]bool, len(g.nodes))}
	for u := range g.nodes {
		saved := t.saved[g.nodes[u].first:]
		for k, a := range g.scan(int32(u)) {
			saved[k] = a.state
		}
		if g.interrupted() {
			return nil
		}
	}
	g.entered = make([]int32, 0, 1)
	return t
}

// Separate ties one free node to the source and another to the sink, and makes
// the flow maximal again. It returns by how much the minimum cut rose. If it is
// stopped, ok is false, the sides are as before, and only Side is still of use.
func (t *Trial) Separate(source, sink int32) (rise int64, ok bool) {
	g := t.graph
	// Nodes that already have a side keep it, and no flow can pass through them.
	g.clearForests()
	g.nodes[source].excess, g.nodes[sink].excess = math.MaxInt64, -math.MaxInt64
	g.plant(&g.source, source)
	g.plant(&g.sink, sink)
	g.entered = g.entered[:0]
	ok = g.search()
	for _, u := range append(append(g.entered, g.source.frontier...), g.sink.frontier...) {
		if !t.isTouched[u] {
			t.isTouched[u], t.touched = true, append(t.touched, u)
		}
		if !ok {
			g.level[u] = 0
		}
	}
	return math.MaxInt64 - g.nodes[source].excess, ok
}

// Undo takes back every Separate, and reports whether it finished.
func (t *Trial) Undo() bool {
	g := t.graph
	for _, u := range t.touched {
		g.level[u], g.nodes[u].excess, t.isTouched[u] = 0, 0, false
		arcs, saved := g.scan(u), t.saved[g.nodes[u].first:]
		for k := range arcs {
			arcs[k].state = saved[k]
		}
		if g.interrupted() {
			return false
		}
	}
	t.touched = t.touched[:0]
	return true
}
