package maxflow

import (
	"math"
	"math/bits"
)

// From a mean degree of denseDegree, short paths are found by push-relabel, with heights up to mostHeight.
const denseDegree, mostHeight = 6, 8

// pushShortPaths routes the flow that is cheaper to find without trees, which
// pay a node's degree for each arc that they fill. In a graph as sparse as a
// grid, that is only the flow between neighbours.
func (g *Graph) pushShortPaths() bool {
	if degree := len(g.arcs) / max(1, len(g.nodes)); degree >= denseDegree {
		return g.pushAndRelabel(uint8(min(mostHeight, 2+bits.Len(uint(degree)))))
	}
	for u := range int32(len(g.nodes)) {
		g.pushToNeighbours(u)
		if g.interrupted() {
			return false
		}
	}
	return true
}

// pushToNeighbours sets any excess of u against the deficits next to it.
func (g *Graph) pushToNeighbours(u int32) {
	nodes, arcs, from := g.nodes, g.arcs, &g.nodes[u]
	i := from.first
	for ; i < from.end && from.excess > 0; i++ {
		a := &arcs[i]
		to := &nodes[a.head]
		if amount := min(from.excess, -to.excess, a.residual()); amount > 0 {
			push(a, &arcs[a.sister], amount)
			from.excess -= amount
			to.excess += amount
		}
	}
	g.work += int64(i-from.first) + 1
}

// pushAndRelabel is the method of Goldberg and Tarjan (1988), first in first
// out. Excess flows down, and no node is higher than its distance from a
// deficit. Excess that would have to climb above highest stays where it is.
func (g *Graph) pushAndRelabel(highest uint8) bool {
	g.heights = resize(g.heights, len(g.nodes))
	for u, at := range g.nodes {
		g.heights[u] = 1
		if at.excess < 0 {
			g.heights[u] = 0
		} else if at.excess > 0 {
			g.queue = append(g.queue, int32(u))
		}
	}
	for len(g.queue) > 0 {
		for _, u := range g.nextRound() {
			for g.heights[u] <= highest && g.nodes[u].excess > 0 {
				g.discharge(u)
			}
			if g.interrupted() {
				return false
			}
		}
	}
	return true
}

// discharge pushes the excess of u down, and raises u if some is left.
func (g *Graph) discharge(u int32) {
	nodes, arcs, heights, from := g.nodes, g.arcs, g.heights, &g.nodes[u]
	row, height, lowest := arcs[from.first:from.end], heights[u], uint8(math.MaxUint8-1)
	for i := range row {
		a := &row[i]
		theirs := heights[a.head]
		if theirs >= lowest || a.state&outward == 0 {
			continue
		}
		if theirs >= height {
			lowest = theirs
			continue
		}
		to, amount := &nodes[a.head], min(from.excess, a.residual())
		push(a, &arcs[a.sister], amount)
		if to.excess <= 0 && to.excess+amount > 0 {
			g.queue = append(g.queue, a.head)
		}
		to.excess += amount
		from.excess -= amount
		if from.excess == 0 {
			g.work += int64(i) + 1
			return
		}
	}
	g.work += int64(len(row)) + 1
	heights[u] = lowest + 1
}
