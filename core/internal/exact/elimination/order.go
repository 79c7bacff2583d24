// Package elimination is bucket elimination, for graphs and pieces of them that have a
// small treewidth. It eliminates one node after another, and leaves in its place a
// table of the least cost for each labeling of its neighbours (Bertelè and Brioschi 1972).
package elimination

import (
	"slices"

	"qpbf/core/internal/model/signed"
)

// hub is the degree from which a node's list of neighbours is too long to search.
const hub = 1024

// An Order eliminates nodes of the least degree first, and each elimination joins the node's neighbours.
type Order struct {
	// Nodes has the nodes that go, and then those that stay.
	Nodes []int32
	// Place is each node's in Nodes.
	Place []int32
	// Bags has an entry for each node that goes: the places of its neighbours at that time, in ascending order.
	Bags [][]int32
}

// Eliminating goes on while some node has at most so many neighbours, and it is not stopped.
func Eliminating(g *signed.Graph, widest int, stopped func() bool) *Order {
	e := newEliminator(g, widest)
	o := &Order{Place: slices.Repeat([]int32{-1}, g.N)}
	for u := e.next(); u >= 0 && (len(o.Nodes)%256 < 255 || !stopped()); u = e.next() {
		o.Place[u], o.Nodes, o.Bags = int32(len(o.Nodes)), append(o.Nodes, u), append(o.Bags, e.eliminate(u))
	}
	for u, place := range o.Place {
		if place < 0 {
			o.Place[u], o.Nodes = int32(len(o.Nodes)), append(o.Nodes, int32(u))
		}
	}
	for _, bag := range o.Bags {
		for k, u := range bag {
			bag[k] = o.Place[u]
		}
		slices.Sort(bag)
	}
	return o
}

type eliminator struct {
	// neighbours may still list nodes that are gone, whose degree is -1.
	neighbours [][]int32
	degree     []int32
	// waiting has the nodes by degree, and stale entries.
	waiting [][]int32
	lowest  int
	// seen has the stamp of the last list in which each node stood.
	seen  []int
	stamp int
	// hubPairs has the pairs of hubs that are known to be neighbours.
	hubPairs map[[2]int32]bool
}

func newEliminator(g *signed.Graph, widest int) *eliminator {
	e := &eliminator{neighbours: make([][]int32, g.N), degree: make([]int32, g.N), waiting: make([][]int32, widest+1), seen: make([]int, g.N), hubPairs: map[[2]int32]bool{}}
	for _, edge := range g.Edges {
		e.degree[edge.U]++
		e.degree[edge.V]++
	}
	for u := range int32(g.N) {
		e.enqueue(u)
	}
	if int(slices.Min(e.degree)) > widest {
		return e
	}
	lists := make([]int32, 2*len(g.Edges))
	for u, degree := range e.degree {
		e.neighbours[u], lists = lists[:0:degree], lists[degree:]
	}
	for _, edge := range g.Edges {
		e.neighbours[edge.U], e.neighbours[edge.V] = append(e.neighbours[edge.U], edge.V), append(e.neighbours[edge.V], edge.U)
	}
	return e
}

func (e *eliminator) enqueue(u int32) {
	if degree := int(e.degree[u]); degree < len(e.waiting) {
		e.waiting[degree], e.lowest = append(e.waiting[degree], u), min(e.lowest, degree)
	}
}

// next is -1 when no node has few enough neighbours. Those that have waited longest go first, which keeps the fronts short.
func (e *eliminator) next() int32 {
	for ; e.lowest < len(e.waiting); e.lowest++ {
		for queue := &e.waiting[e.lowest]; len(*queue) > 0; {
			u := (*queue)[0]
			*queue = (*queue)[1:]
			if int(e.degree[u]) == e.lowest {
				return u
			}
		}
	}
	return -1
}

// tidy drops the nodes that are gone from a list, and stamps the rest.
func (e *eliminator) tidy(u int32) []int32 {
	e.stamp++
	kept := e.neighbours[u][:0]
	for _, v := range e.neighbours[u] {
		if e.degree[v] >= 0 {
			kept, e.seen[v] = append(kept, v), e.stamp
		}
	}
	e.neighbours[u] = kept
	return kept
}

func (e *eliminator) eliminate(u int32) (bag []int32) {
	bag = slices.Clone(e.tidy(u))
	e.degree[u], e.neighbours[u] = -1, nil
	// Each pair is looked up at its end of lower degree, so that the list of a hub is seldom read.
	slices.SortStableFunc(bag, func(v, w int32) int { return int(e.degree[v] - e.degree[w]) })
	for k, v := range bag {
		e.degree[v]--
		later := bag[k+1:]
		if e.degree[v] >= hub {
			later = e.newHubPairs(v, later)
		}
		if len(later) > 0 {
			e.tidy(v)
		}
		for _, other := range later {
			if e.seen[other] != e.stamp {
				e.neighbours[v], e.neighbours[other] = append(e.neighbours[v], other), append(e.neighbours[other], v)
				e.degree[v]++
				e.degree[other]++
			}
		}
		e.enqueue(v)
	}
	return bag
}

func (e *eliminator) newHubPairs(v int32, others []int32) (fresh []int32) {
	for _, other := range others {
		if pair := [2]int32{min(v, other), max(v, other)}; !e.hubPairs[pair] {
			e.hubPairs[pair], fresh = true, append(fresh, other)
		}
	}
	return fresh
}
