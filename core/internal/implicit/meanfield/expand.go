package meanfield

import (
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/maxflow"
)

const (
	// Of the filter's couplings, a cut has at most about so many edges for each variable of the model, or fewEdges.
	cutEdges, fewEdges = 2, 1 << 16
	// Capacities are multiples of 1/perUnit, and at most heaviestCapacity, so that no sum of them overflows.
	perUnit, heaviestCapacity = 1 << 20, 1 << 40
)

// A cutter chooses, for each of some variables, between its label and another, by a minimum cut.
type cutter struct {
	graph maxflow.Graph
	// free lists the variables, and costs has what each would pay to change alone.
	free  []int32
	costs []float32
	// nodes has each free variable's place plus 1, and 0 for the others.
	nodes, degrees []int32
	edges          []edge
}

type edge struct {
	u, v     int32
	capacity float32
}

func (c *cutter) reset() {
	for _, p := range c.free {
		c.nodes[p] = 0
	}
	c.free, c.costs, c.edges = c.free[:0], c.costs[:0], c.edges[:0]
}

func (c *cutter) offer(p int, cost float32) {
	c.free, c.costs = append(c.free, int32(p)), append(c.costs, cost)
	c.nodes[p] = int32(len(c.free))
}

// weakest is the size of the least coupling of the filter that the cut can afford as an edge, going by a few of its variables.
func (s *search) weakest() float32 {
	const sampled = 32
	c, every := &s.cutter, len(s.cutter.free)/sampled+1
	var sizes []float32
	for i := 0; i < len(c.free); i += every {
		s.filter.Near(int(c.free[i]), func(q int, coupling float32) {
			if c.nodes[q] != 0 {
				sizes = append(sizes, max(coupling, -coupling))
			}
		})
	}
	allowed := 2 * max(fewEdges, cutEdges*s.n) / every
	if len(sizes) <= allowed {
		return 0
	}
	slices.Sort(sizes)
	return sizes[len(sizes)-1-allowed]
}

// cut leaves on the sink's side the variables that take the label. A pair adds some w if both do, which is w/2 for each that
// does, less w/2 if just one does. That last part is an edge if w is negative, and is left out otherwise, which gives an upper bound.
func (s *search) cut(x *state, label int32) (finished bool) {
	c, paced, weakest := &s.cutter, budget.Paced(s.budget.Stopped), s.weakest()
	c.degrees = append(c.degrees[:0], make([]int32, len(c.free))...)
	var u int32
	var work int
	join := func(q int, weight float32, t table) {
		v := c.nodes[q] - 1
		a, b := x.labels[c.free[u]], x.labels[q]
		half := float32(weight / 2 * ((t.at(label, label) - t.at(b, label)) + (t.at(b, a) - t.at(label, a))))
		c.costs[u] += half
		c.costs[v] += half
		if half < 0 {
			c.edges = append(c.edges, edge{u, v, -half})
			c.degrees[u]++
			c.degrees[v]++
		}
	}
	for ; int(u) < len(c.free); u++ {
		p, before := int(c.free[u]), work
		s.filter.Near(p, func(q int, coupling float32) {
			if work += 3; c.nodes[q] > u+1 && max(coupling, -coupling) > weakest {
				join(q, coupling, s.dense)
			}
		})
		for i := range s.links {
			l := &s.links[i]
			for k := l.Starts[p]; k < l.Starts[p+1]; k++ {
				if work += 10; c.nodes[l.Columns[k]] > u+1 {
					join(int(l.Columns[k]), l.Weights[k], l.reverse(k))
				}
			}
		}
		if work += 30; paced(work - before) {
			return false
		}
	}
	integer := func(cost float32) int64 {
		return int64(min(max(cost*perUnit, -64*heaviestCapacity), 64*heaviestCapacity))
	}
	c.graph.Reset(c.degrees)
	for _, e := range c.edges {
		if c.graph.AddEdge(e.u, e.v, min(integer(e.capacity), heaviestCapacity)); paced(16) {
			return false
		}
	}
	for u, cost := range c.costs {
		c.graph.SetTerminal(u, integer(cost))
	}
	flowed := c.graph.Work()
	finished = c.graph.Solve(s.budget.Stopped)
	s.budget.Spend(int64(work+30*len(c.edges)+s.n) + 3*max(0, c.graph.Work()-flowed))
	return finished
}

// expand offers each label in turn to the variables for which it costs less than doubt more (Boykov, Veksler and Zabih 2001).
// The lattice's part is held at its tangent, and the rest is cut.
func (s *search) expand(doubt float32, t turn) (moved bool) {
	x, c, paced := s.kept, &s.cutter, budget.Paced(s.budget.Stopped)
	for k := 0; k < s.labels && !t.over(s); k++ {
		s.expanded = (s.expanded + 1) % int32(s.labels)
		label := s.expanded
		c.reset()
		for p := 0; p < s.n && !paced(4); p++ {
			if own := x.labels[p]; own != label {
				if extra := s.cost(x.costs, p, label) - s.cost(x.costs, p, own); extra < doubt {
					c.offer(p, extra+leastGain)
				}
			}
		}
		if s.budget.Spend(4 * int64(s.n)); s.budget.Stopped() || !s.cut(x, label) {
			break
		}
		for u, p := range c.free {
			if c.graph.Side(u) == maxflow.Sink {
				work := s.move(x, int(p), label, 0, s.n)
				if moved = true; paced(work) {
					break
				}
				s.budget.Spend(int64(work))
			}
		}
	}
	return moved
}
