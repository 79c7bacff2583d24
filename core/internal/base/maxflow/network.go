package maxflow

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model/view"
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

// NewNetwork takes the capacities that are positive after some flips, times scale and rounded down. It is nil if it was stopped.
func NewNetwork(g *view.Graph, flips core.Labeling, scale float64, stopped func() bool) *Network {
	var shifts []int
	for u := range g.Variables(stopped) {
		others, _ := g.Row(u)
		for _, v := range others {
			shifts = WithShift(shifts, int(v)-u)
		}
	}
	net, profile := &Network{terminals: make([]int64, g.N())}, g.Profile(stopped)
	if profile == nil {
		return nil
	}
	if Banded(shifts, g.N(), float64(g.M())) {
		net.grid = new(Grid[int64])
		net.grid.Reset(g.N(), shifts)
	} else {
		degrees := make([]int32, g.N())
		for u := range degrees {
			degrees[u] = profile.Nodes[u].Degree
		}
		net.graph = new(Graph)
		net.graph.Reset(degrees)
	}
	for u := range g.Variables(stopped) {
		others, weights := g.Row(u)
		for k, v := range others {
			if capacity := max(0, int64(g.Capacity(weights[k])*scale)*(1-2*int64(flips[u]^flips[v]))); net.grid != nil {
				net.grid.SetEdge(u, slices.Index(shifts, int(v)-u), capacity, capacity)
			} else {
				net.graph.AddEdge(int32(u), v, capacity)
			}
		}
	}
	if stopped() {
		return nil
	}
	return net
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
