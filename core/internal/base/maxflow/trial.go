package maxflow

// A Trial ties free nodes of a solved graph to the terminals, and can undo it.
// Each step costs only as much as the part of the graph that it touches. While
// it is in use, the graph's terminals must not change and Bound has no meaning.
//
// A method that reports false was stopped. Only Side is of use after that, and
// it gives what the finished calls of Separate found.
type Trial struct {
	graph *Graph
	saved []uint64 // each arc's state at the start
	// touched lists the nodes that Undo has to restore.
	touched   []int32
	isTouched []bool
	// roots lists the source of the last Separate, and the nodes that it left with an excess.
	roots []int32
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
	return t
}

// Separate ties one free node to the source and another to the sink, and makes
// the flow maximal again. It returns by how much the minimum cut rose.
func (t *Trial) Separate(source, sink int32) (rise int64, ok bool) {
	g := t.graph
	g.entered, g.roots = append(g.entered[:0], source, sink), 0
	rise = t.saturate(source, Source)
	t.saturate(sink, Sink)
	g.nodes[sink].excess = 0
	for k := 0; k < len(g.entered) && !g.interrupted(); k++ {
		g.pushToNeighbours(g.entered[k])
	}
	for _, u := range g.entered {
		g.plant(u)
	}
	finished := !g.interrupted()
	if finished {
		finished = g.augmentLongPaths()
	}
	if !finished {
		g.marks[source].tree, g.marks[sink].tree = Free, Free
		return 0, false
	}
	t.roots = append(t.roots[:0], source)
	return rise - t.settle(), true
}

// settle ends a search, and returns the excess that found no way to the sink.
func (t *Trial) settle() (stranded int64) {
	g := t.graph
	for _, u := range g.entered {
		if at := &g.nodes[u]; at.excess > 0 && g.marks[u].tree == Source {
			stranded += at.excess
			t.roots = append(t.roots, u)
		}
		g.settle(u)
		if !t.isTouched[u] {
			t.isTouched[u], t.touched = true, append(t.touched, u)
		}
	}
	return stranded
}

// saturate settles u on a terminal's side, and fills the arcs between it and its
// free neighbours. It returns the amount.
func (t *Trial) saturate(u int32, terminal Side) (total int64) {
	g := t.graph
	g.marks[u].tree = settled * terminal
	row := g.scan(u)
	for i := range row {
		v, a, back := row[i].head, &row[i], &g.arcs[row[i].sister]
		if g.marks[v].tree != Free || a.state&toChild(terminal) == 0 {
			continue
		}
		if terminal == Sink {
			a, back = back, a
		}
		amount := a.residual()
		push(a, back, amount)
		g.nodes[v].excess += amount * int64(terminal)
		g.entered = append(g.entered, v)
		total += amount
	}
	return total
}

// Reach is [Graph.Reach] from the source of the last Separate. It reuses the
// memory of reached.
func (t *Trial) Reach(reached []int32, margin int64) (_ []int32, ok bool) {
	reached = append(reached[:0], t.roots[0])
	for _, u := range t.roots[1:] {
		if t.graph.nodes[u].excess > margin {
			reached = append(reached, u)
		}
	}
	return t.graph.spread(Source, reached, margin)
}

// Undo takes back every Separate.
func (t *Trial) Undo() (ok bool) {
	g := t.graph
	for _, u := range t.touched {
		g.marks[u], g.nodes[u].excess, t.isTouched[u] = mark{}, 0, false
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
