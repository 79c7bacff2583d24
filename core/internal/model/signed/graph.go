// Package signed is a function as proofs see it: a graph with exact weights of
// either sign, whose minimum cut is wanted. Linear terms are edges to a
// reference node, so exchanging all labels changes nothing.
package signed

import (
	"cmp"
	"math/big"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model"
	"qpbf/internal/exact"
)

// mostPasses ends [Graph.Descend].
const mostPasses = 8

// A Graph is read-only. Its value at a labeling is its constant plus the weights of the edges whose ends differ.
type Graph struct {
	N int
	// Edges have U < V, are sorted by those, and do not repeat. A weight may be 0.
	Edges    []Edge
	Constant exact.Wide
}

// An Edge costs its weight when its ends differ.
type Edge struct {
	U, V   int32
	Weight exact.Wide
}

// A Builder collects edges in any order.
type Builder struct{ Graph }

// NewBuilder has room for m edges.
func NewBuilder(n, m int) *Builder { return &Builder{Graph{N: n, Edges: make([]Edge, 0, m)}} }

// Add adds w when two literals differ.
func (b *Builder) Add(first, second model.Literal, w exact.Wide) {
	if first.Opposite() != second.Opposite() {
		b.Constant, w = b.Constant.Add(w), w.Neg()
	}
	if u, v := first.Variable(), second.Variable(); u != v {
		b.Edges = append(b.Edges, Edge{min(u, v), max(u, v), w})
	}
}

// Build takes linear time, and uses the builder up.
func (b *Builder) Build() *Graph {
	if !slices.IsSortedFunc(b.Edges, byEnds) {
		spare := make([]Edge, len(b.Edges))
		b.spread(spare, b.Edges, func(e *Edge) int32 { return e.V })
		b.spread(b.Edges, spare, func(e *Edge) int32 { return e.U })
	}
	merged := b.Edges[:0]
	for _, e := range b.Edges {
		if last := len(merged) - 1; last >= 0 && merged[last].U == e.U && merged[last].V == e.V {
			merged[last].Weight = merged[last].Weight.Add(e.Weight)
		} else {
			merged = append(merged, e)
		}
	}
	b.Edges = merged
	return &b.Graph
}

func byEnds(a, b Edge) int { return cmp.Compare(int64(a.U)<<32|int64(a.V), int64(b.U)<<32|int64(b.V)) }

// spread is a counting sort by one end.
func (b *Builder) spread(to, from []Edge, end func(*Edge) int32) {
	next := make([]int, b.N+1)
	for k := range from {
		next[end(&from[k])+1]++
	}
	for u := range b.N {
		next[u+1] += next[u]
	}
	for k := range from {
		at := &next[end(&from[k])]
		to[*at] = from[k]
		*at++
	}
}

// Value is exact.
func (g *Graph) Value(x core.Labeling) exact.Wide {
	value := g.Constant
	for _, e := range g.Edges {
		if x[e.U] != x[e.V] {
			value = value.Add(e.Weight)
		}
	}
	return value
}

// Range has the values with only the negative edges cut, and with only the positive ones.
func (g *Graph) Range() (least, most exact.Wide) {
	least, most = g.Constant, g.Constant
	for _, e := range g.Edges {
		negative := e.Weight.NegativePart()
		least, most = least.Add(negative), most.Add(e.Weight.Sub(negative))
	}
	return least, most
}

// Step is the largest number that divides the difference of any two values, or 1 if they are all equal.
func (g *Graph) Step() exact.Wide {
	var step, term, quotient big.Int
	// Once the step is a power of two, below has the bits that its multiples lack, and most terms need no division.
	var below *exact.Wide
	include := func(w exact.Wide) {
		if below != nil && w.And(*below).IsZero() {
			return
		}
		w.Big(&term)
		if step.Sign() != 0 {
			quotient.QuoRem(&term, &step, &term)
		}
		if term.Sign() != 0 {
			step.GCD(nil, nil, &step, &term)
			if int(step.TrailingZeroBits())+1 == step.BitLen() {
				below = new(exact.FromBig(&step).AddInt(-1))
			}
		}
	}
	// As a polynomial in the labels, the function has these coefficients.
	degrees, last := make([]exact.Wide, g.N), exact.Wide{}
	for _, e := range g.Edges {
		degrees[e.U], degrees[e.V] = degrees[e.U].Add(e.Weight), degrees[e.V].Add(e.Weight)
		if size := e.Weight.Abs(); size != last {
			include(size.Add(size))
			last = size
		}
	}
	for _, degree := range degrees {
		include(degree)
	}
	return exact.FromBig(&step).Max(exact.Floor(1))
}

// An Adjacency lists the edges at each node, in the order of their other ends.
type Adjacency struct{ lists.Of[Arc] }

// An Arc is an edge as one of its ends sees it.
type Arc struct{ To, Edge int32 }

// Adjacency takes linear time.
func (g *Graph) Adjacency() *Adjacency {
	return &Adjacency{lists.Gather(g.N, func(add func(int32, Arc)) {
		for k, e := range g.Edges {
			add(e.U, Arc{e.V, int32(k)})
			add(e.V, Arc{e.U, int32(k)})
		}
	})}
}

// Between is the number of the edge that joins two nodes, if one does.
func (a *Adjacency) Between(u, v int32) (edge int32, found bool) {
	arcs := a.At(u)
	k, found := slices.BinarySearchFunc(arcs, v, func(arc Arc, v int32) int { return int(arc.To - v) })
	if !found {
		return 0, false
	}
	return arcs[k].Edge, true
}

// Descend flips single nodes of x while that seems to gain, in rounded weights.
func (g *Graph) Descend(x core.Labeling) {
	adjacency, weights, gains := g.Adjacency(), make([]float64, len(g.Edges)), make([]float64, g.N)
	for k, e := range g.Edges {
		weights[k] = e.Weight.Float() * (2*float64(x[e.U]^x[e.V]) - 1)
		gains[e.U] += weights[k]
		gains[e.V] += weights[k]
	}
	for pass, moved := 0, true; moved && pass < mostPasses; pass++ {
		moved = false
		for u := range int32(g.N) {
			if gains[u] <= 0 {
				continue
			}
			x[u], gains[u], moved = x[u]^1, -gains[u], true
			for _, arc := range adjacency.At(u) {
				gains[arc.To] -= 2 * weights[arc.Edge]
				weights[arc.Edge] = -weights[arc.Edge]
			}
		}
	}
}
