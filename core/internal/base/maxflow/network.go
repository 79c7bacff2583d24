package maxflow

import (
	"slices"

	"qpbf/core"
	"qpbf/internal/exact"
)

// A grid is worth having if it has at most so many edges for each pair.
const mostEdgesPerPair = 4

// Banded reports whether so many pairs of n nodes, which lie at these distances, are best held in a [Grid].
func Banded(shifts []int, n int, pairs float64) bool {
	return len(shifts) <= MaxShifts && float64(len(shifts)*n) <= mostEdgesPerPair*pairs
}

// WithShift adds a distance to a list of them, unless it is 0 or known, or there are too many for a [Grid] already.
func WithShift(shifts []int, shift int) []int {
	if shift = max(shift, -shift); shift > 0 && len(shifts) <= MaxShifts && !slices.Contains(shifts, shift) {
		return append(shifts, shift)
	}
	return shifts
}

// A Network has the submodular pairs of a function, as a [Grid] if they lie at a few distances and else as a [Graph].
// It finds the minimum under any linear terms, each time from the flow that the last ones left.
type Network struct {
	grid      *Grid[int64]
	graph     *Graph
	terminals []int64
}

// Network has the edges that are positive after some flips. It is nil if it was stopped.
func (s *Scaled) Network(flips core.Labeling, stopped func() bool) *Network {
	g, shifts := s.Graph, []int(nil)
	for u := range g.Variables(stopped) {
		others, _ := g.Row(u)
		for _, v := range others {
			shifts = WithShift(shifts, int(v)-u)
		}
	}
	net := &Network{terminals: make([]int64, g.N())}
	if Banded(shifts, g.N(), float64(g.M())) {
		net.grid = s.grid(shifts, flips, stopped)
	} else {
		net.graph = new(Graph)
		s.Submodular(net.graph, flips, stopped)
	}
	if stopped() {
		return nil
	}
	return net
}

func (s *Scaled) grid(shifts []int, flips core.Labeling, stopped func() bool) *Grid[int64] {
	grid := new(Grid[int64])
	grid.Reset(len(s.Linear), shifts)
	for u := range s.Graph.Variables(stopped) {
		others, weights := s.Graph.Row(u)
		for k, v := range others {
			capacity := max(0, s.Capacity(weights[k])*(1-2*int64(flips[u]^flips[v])))
			grid.SetEdge(u, slices.Index(shifts, int(v)-u), capacity, capacity)
		}
	}
	return grid
}

// Minimum is a labeling of the least cut under these terminals, and that cut. It is nil if it was stopped, or gave up after so much work.
func (net *Network) Minimum(terminals []int64, work int64, threads int, stopped func() bool) (x core.Labeling, cut exact.Wide) {
	x = make(core.Labeling, len(terminals))
	if g := net.grid; g != nil {
		for u, terminal := range terminals {
			g.excess[u], net.terminals[u] = g.excess[u]+terminal-net.terminals[u], terminal
		}
		if !g.SolveWithin(work, threads, stopped) {
			return nil, cut
		}
		for u := range x {
			x[u] = uint8(g.Side(u)) >> 7
		}
		return x, g.Bound()
	}
	g, before := net.graph, net.graph.Work()
	for u, terminal := range terminals {
		g.SetTerminal(u, terminal)
	}
	if !g.Solve(func() bool { return g.Work()-before > work || stopped() }) {
		return nil, cut
	}
	for u := range x {
		x[u] = uint8(g.Side(u)) >> 7
	}
	return x, g.Bound()
}

// Work is that of all solves.
func (net *Network) Work() int64 {
	if net.grid != nil {
		return net.grid.Work()
	}
	return net.graph.Work()
}
