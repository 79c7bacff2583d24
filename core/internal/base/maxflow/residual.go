package maxflow

// Reach lists the nodes that a terminal is joined to by a path whose residual
// capacities are all above margin. A cut that parts one of them from that
// terminal costs more than margin above the minimum. ok is false if the last
// solve's stopped returned true.
func (g *Graph) Reach(terminal Side, margin int64) (reached []int32, ok bool) {
	for u := range g.nodes {
		if g.nodes[u].excess*int64(terminal) > margin {
			reached = append(reached, int32(u))
		}
	}
	return g.spread(terminal, reached, margin)
}

// spread is Reach from the given distinct nodes, to which it appends.
func (g *Graph) spread(terminal Side, reached []int32, margin int64) (_ []int32, ok bool) {
	if len(g.seen) < len(g.nodes) {
		g.seen = make([]bool, len(g.nodes))
	}
	arcs, seen := g.arcs, g.seen
	for _, u := range reached {
		seen[u] = true
	}
	k := 0
	for ; k < len(reached) && !g.interrupted(); k++ {
		for _, a := range g.scan(reached[k]) {
			v := a.head
			if seen[v] {
				continue
			}
			if terminal == Sink {
				a = arcs[a.sister]
			}
			if a.residual() > margin {
				seen[v] = true
				reached = append(reached, v)
			}
		}
	}
	for _, u := range reached {
		seen[u] = false
	}
	return reached, k == len(reached)
}

// Flow is the flow out of u on its edge number k, counted in the order in which
// its edges were added.
func (g *Graph) Flow(u int32, k int) int64 {
	a := &g.arcs[int(g.nodes[u].first)+k]
	return (g.arcs[a.sister].residual() - a.residual()) / 2
}

// scan returns the arcs of u, and counts them as work.
func (g *Graph) scan(u int32) []arc {
	at := &g.nodes[u]
	g.work += int64(at.end-at.first) + 1
	return g.arcs[at.first:at.end]
}

// Components numbers the strongly connected components that the arcs of
// residual capacity above margin form among the included nodes, so that no such
// arc leads to a lower number. Other nodes get a number above all of these. ok
// is false if the last solve's stopped returned true.
//
// This is Tarjan's method with Pearce's single array: a node's entry is 0, then
// its place on the stack or the lowest place it reaches, then its component.
func (g *Graph) Components(margin int64, included func(u int32) bool) (number []int32, ok bool) {
	n := int32(len(g.nodes))
	c := components{Graph: g, number: make([]int32, n), last: n, margin: margin}
	for u := range n {
		if !included(u) {
			c.number[u] = n + 1
		}
	}
	for u := range n {
		if c.number[u] != 0 {
			continue
		}
		finished := c.explore(u)
		if !finished {
			return nil, false
		}
	}
	return c.number, true
}

type components struct {
	*Graph
	margin int64
	number []int32
	last   int32 // the next component's number
	stack  []int32
	path   []visit
}

const none = -1

type visit struct{ place, nextArc int32 }

func (c *components) enter(u int32) {
	c.stack = append(c.stack, u)
	c.number[u] = int32(len(c.stack))
	c.path = append(c.path, visit{c.number[u], c.nodes[u].first})
	c.scan(u)
}

func (c *components) explore(root int32) bool {
	c.enter(root)
	for len(c.path) > 0 {
		top := &c.path[len(c.path)-1]
		u := c.stack[top.place-1]
		next := c.advance(u, top)
		if next != none {
			c.enter(next)
			if c.interrupted() {
				return false
			}
			continue
		}
		c.path = c.path[:len(c.path)-1]
		if c.number[u] == top.place {
			for _, v := range c.stack[top.place-1:] {
				c.number[v] = c.last
			}
			c.stack, c.last = c.stack[:top.place-1], c.last-1
		}
		c.work++
		if c.interrupted() {
			return false
		}
	}
	return true
}

// advance goes through the arcs of u as far as the next new node, or none.
func (c *components) advance(u int32, at *visit) int32 {
	number, lowest := c.number, c.number[u]
	for k, a := range c.arcs[at.nextArc:c.nodes[u].end] {
		if theirs := number[a.head]; theirs < lowest && a.residual() > c.margin {
			if theirs == 0 {
				number[u], at.nextArc = lowest, at.nextArc+int32(k)
				return a.head
			}
			lowest = theirs
		}
	}
	number[u] = lowest
	return none
}
