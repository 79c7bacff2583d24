package pairwise

import (
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/maxflow"
)

// A cutter makes fusion moves (Lempitsky and others 2010), all on one flow network.
type cutter struct {
	*model
	flow maxflow.Graph
	// places has 1 more than the place of each node in the network, and is 0 between moves.
	places, degrees []int32
	terminals       []int64
	cuts            int
}

// fuse lets each of some nodes, which are in order, take its label in y instead of that in x, by a minimum cut. It returns how many did.
//
// A pair that is not submodular pays more for its two mixed choices. So the result is never worse than x, nor than all of them taking y.
func (c *cutter) fuse(x, y, nodes []int32, f *fixedPoint, b *budget.Budget) (moved int) {
	if len(nodes) == 0 {
		return 0
	}
	if c.cuts++; c.places == nil {
		c.places = make([]int32, c.nodes())
	}
	c.degrees, c.terminals = c.degrees[:0], c.terminals[:0]
	for k, u := range nodes {
		first, end := c.arcs(u)
		c.places[u], c.degrees, c.terminals = int32(k+1), append(c.degrees, end-first), append(c.terminals, 0)
	}
	c.flow.Reset(c.degrees)
	built, before := c.build(x, y, nodes, f, b), c.flow.Work()
	solved := built && c.flow.Solve(b.Stopped)
	b.Spend(6 * (c.flow.Work() - before))
	for k, u := range nodes {
		if c.places[u] = 0; solved && c.flow.Side(k) == maxflow.Sink {
			x[u] = y[u]
			moved++
		}
	}
	return moved
}

// build states twice the energy, so that it stays in integers.
func (c *cutter) build(x, y, nodes []int32, f *fixedPoint, b *budget.Budget) bool {
	for k, u := range nodes {
		kept, offered := x[u], y[u]
		terminal := c.terminals[k] + 2*(f.of(c.unary(u, offered))-f.of(c.unary(u, kept)))
		first, end := c.arcs(u)
		for arc := first; arc < end; arc++ {
			v := c.others[arc]
			place := c.places[v] - 1
			if place >= 0 && v < u {
				continue
			}
			t, weight := &c.tables[c.arcTables[arc]], c.weights[c.edges[arc]]
			neither, own := f.of(weight*t.at(kept, x[v])), f.of(weight*t.at(offered, x[v]))
			if place < 0 {
				terminal += 2 * (own - neither)
				continue
			}
			other, both := f.of(weight*t.at(kept, y[v])), f.of(weight*t.at(offered, y[v]))
			terminal += both - neither + own - other
			c.terminals[place] += both - neither + other - own
			if capacity := own + other - neither - both; capacity > 0 {
				c.flow.AddEdge(int32(k), place, capacity)
			}
		}
		c.flow.SetTerminal(k, terminal)
		if b.Spend(int64(50 + 16*(end-first))); b.Poll() {
			return false
		}
	}
	return true
}

// differences lists the nodes at which two labelings differ.
func differences(room, x, y []int32) []int32 {
	room = room[:0]
	for u, label := range x {
		if y[u] != label {
			room = append(room, int32(u))
		}
	}
	return room
}
