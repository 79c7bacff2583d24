package maxflow

import (
	"slices"

	"qpbf/core/internal/base/parallel"
	"qpbf/internal/exact"
	"qpbf/internal/pages"
)

const (
	// MaxShifts is the most that a [Grid] has.
	MaxShifts = 32
	// A strip has at least so many nodes, whose arcs then fit the cache, and so many times the longest shift.
	stripNodes, stripShifts = 1 << 13, 8
)

// A Capacity is an integer. At each node of a [Grid], the size of the terminal and the capacities in both directions must add up to a number that it can hold.
type Capacity interface{ int32 | int64 }

// A Grid is a directed network in which node u is joined to u+shifts[k], as pixels are, and a flow in it. It stores no node
// numbers, and takes two capacities an edge and about 16 bytes a node. The zero value has no nodes.
//
// Strips of the nodes are solved apart, on all threads, and then joined two by two (Liu and Sun 2010).
type Grid[T Capacity] struct {
	// steps has each shift and then its opposite, so arc d^1 of a neighbour leads back.
	steps []int32
	// residuals has those of each node's arcs together.
	residuals []T
	excess    []T
	trees     []treeNode
	strips    []strip[T]
	longest   int
	work      int64
}

// Reset makes g a network of n nodes without capacities, terminals or flow. The shifts are above 0. It reuses g's memory.
func (g *Grid[T]) Reset(n int, shifts []int) {
	g.steps, g.longest = g.steps[:0], 1
	for _, shift := range shifts {
		g.steps, g.longest = append(g.steps, int32(shift), int32(-shift)), max(g.longest, shift)
	}
	g.residuals, g.excess, g.trees = zeroed(g.residuals, n*len(g.steps)), zeroed(g.excess, n), resize(g.trees, n)
}

// zeroed leaves new memory untouched, so that its pages are first written by the thread that fills them.
func zeroed[T any](s []T, n int) []T {
	if cap(s) < n {
		return pages.Make[T](n)
	}
	clear(s[:n])
	return s[:n]
}

// Terminals has what label 1 costs at each node, plus the flow in and less the flow out. The caller
// adds to them. The flow is kept, so the next Solve has only the difference to route.
func (g *Grid[T]) Terminals() []T { return g.excess }

// SetEdge joins u to v = u+shifts[k], which must be a node. forward is what it costs that u has label 0 and v label 1, and backward
// the opposite. Neither is negative. Threads may set different edges at once.
func (g *Grid[T]) SetEdge(u, k int, forward, backward T) {
	arcs := len(g.steps)
	g.residuals[u*arcs+2*k], g.residuals[(u+int(g.steps[2*k]))*arcs+2*k+1] = forward, backward
}

// Capacities has those of each node's arcs together, for a caller that fills many. Arc 2k leads to u+shifts[k], and
// arc 2k+1 to u-shifts[k]. It is what it costs that u has label 0 and that node label 1, and is 0 if there is no such node.
func (g *Grid[T]) Capacities() []T { return g.residuals }

// Side is where the last Solve, if it finished, left u.
func (g *Grid[T]) Side(u int) Side { return g.trees[u].tree }

// Work counts the arcs that all solves have looked at or pushed along. It depends on the calls alone.
func (g *Grid[T]) Work() int64 { return g.work }

// Bound is at most the value of every cut, at any time. After a Solve that finished, it is the value of the minimum cut.
func (g *Grid[T]) Bound() (total exact.Wide) {
	for _, excess := range g.excess {
		total = total.AddInt(int64(min(0, excess)))
	}
	return total
}

// Solve makes the flow maximal, and reports whether it finished before stopped returned true. If not,
// the flow is valid and another call goes on from it. stopped may be nil, and is called from all threads.
func (g *Grid[T]) Solve(threads int, stopped func() bool) bool {
	return g.SolveWithin(1<<62, threads, stopped)
}

// SolveWithin is Solve, but gives up after about so much work. Where it does is the same for any number of threads.
func (g *Grid[T]) SolveWithin(work int64, threads int, stopped func() bool) bool {
	if stopped == nil {
		stopped = func() bool { return false }
	}
	n, length := len(g.excess), max(stripNodes, stripShifts*g.longest)
	count := max(1, n/length)
	for len(g.strips) < count {
		g.strips = append(g.strips, strip[T]{})
	}
	for k := range count {
		g.strips[k].begin(g, k*n/count, (k+1)*n/count, stopped)
	}
	limit := g.work + work
	finished := g.solveStrips(count, 1, limit, threads, stopped, func(s *strip[T], _ int) bool { return s.start() })
	for half := 1; half < count && finished; half *= 2 {
		finished = g.solveStrips(count-half, 2*half, limit, threads, stopped, func(s *strip[T], k int) bool { return s.join(&g.strips[k+half]) })
	}
	return finished
}

// Resolve is SolveWithin for after a Solve that finished, if the terminals of only some nodes have changed since, and [Grid.Firm]
// has not been called. It keeps the search trees too (Kohli and Torr 2007), and so takes no pass over the nodes.
func (g *Grid[T]) Resolve(changed []int32, work int64, stopped func() bool) bool {
	s := &g.strips[0]
	s.stopped = stopped
	return g.solveStrips(1, 1, g.work+work, 1, stopped, func(*strip[T], int) bool {
		return !slices.ContainsFunc(changed, func(u int32) bool { return !s.replant(u) })
	})
}

// solveStrips prepares and solves every so many of the first strips. Each may take all the work that is left.
func (g *Grid[T]) solveStrips(count, every int, limit int64, threads int, stopped func() bool, prepare func(s *strip[T], k int) bool) bool {
	left := limit - g.work
	finished := parallel.For(threads, (count+every-1)/every, stopped, func(_, piece int) {
		s := &g.strips[piece*every]
		s.limit = left
		s.finished = prepare(s, piece*every) && s.augmentAll()
	})
	for k := 0; k < count; k += every {
		s := &g.strips[k]
		finished = finished && s.finished
		g.work, s.work, s.nextPoll = g.work+s.work, 0, 0
	}
	return finished
}

// Firm keeps a side only for the nodes that a path of residual capacities above margin joins to its terminal. A cut that parts
// one of those from its terminal costs more than margin above the minimum. It is for after a Solve that finished.
func (g *Grid[T]) Firm(margin T, stopped func() bool) (finished bool) {
	s := &g.strips[0]
	s.begin(g, 0, len(g.excess), stopped)
	for u, excess := range g.excess {
		g.trees[u].tree = Free
		if excess > margin {
			g.trees[u].tree = Source
		} else if excess < -margin {
			g.trees[u].tree = Sink
		}
	}
	for u := range int32(len(g.excess)) {
		// Nodes without a side are few, so the search starts from those.
		for d := 0; d < len(g.steps) && g.trees[u].tree == Free; d++ {
			if v := u + g.steps[d]; s.holds(v) && g.trees[v].tree != Free && s.toChild(v, d^1, g.trees[v].tree) > margin {
				s.spread(u, g.trees[v].tree, margin)
			}
		}
		if s.work++; s.interrupted() {
			return false
		}
	}
	g.work += s.work
	return true
}

// spread gives a side to u, and to the free nodes that it reaches.
func (s *strip[T]) spread(u int32, tree Side, margin T) {
	s.trees[u].tree = tree
	for s.queue = append(s.queue[:0], u); len(s.queue) > 0 && !s.interrupted(); {
		u, s.queue = s.queue[len(s.queue)-1], s.queue[:len(s.queue)-1]
		for d, step := range s.steps {
			if v := u + step; s.holds(v) && s.trees[v].tree == Free && s.toChild(u, d, tree) > margin {
				s.trees[v].tree, s.queue = tree, append(s.queue, v)
			}
		}
		s.work += int64(len(s.steps))
	}
}
