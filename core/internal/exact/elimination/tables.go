package elimination

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/internal/exact"
)

const (
	// Widest is the largest bag that a table is made for.
	Widest = 24
	// mostEntries caps the tables that are held at once, at 16 bytes an entry.
	mostEntries = 1 << 25
	// widestPiece is the largest bag within a piece that [Separate] cuts off.
	widestPiece = 10
	// A table is filled in blocks of up to 2^mostLowBits entries, which stay in the cache.
	mostLowBits = 9
)

// A table has a cost for each labeling of a bag, with the first node as the lowest
// bit. Mirror images cost the same, so it keeps only those that label the last node 0.
type table struct {
	bag   []int32
	costs []exact.Wide
}

func entries(bag []int32) int { return 1 << max(0, len(bag)-1) }

// Work is what solving the whole graph costs, in about nanoseconds, or the largest int64 if the order cannot.
func (o *Order) Work() int64 {
	if len(o.Bags) < len(o.Nodes) {
		return math.MaxInt64
	}
	work, held := int64(0), 0
	children, freed := make([]int64, len(o.Nodes)), make([]int, len(o.Nodes))
	for k, bag := range o.Bags {
		held += entries(bag)
		if len(bag) > Widest || held > mostEntries {
			return math.MaxInt64
		}
		held, work = held-freed[k], work+200+int64(entries(bag))*(4+3*children[k])
		if len(bag) > 0 {
			children[bag[0]]++
			freed[bag[0]] += entries(bag)
		}
	}
	return work
}

// An Elimination is a graph with some of its nodes gone.
type Elimination struct {
	// Rest has the same minimum as the graph.
	Rest *signed.Graph
	*model.Map

	order *Order
	// choices has, for each place that went, the best label at each entry of its table.
	choices [][]uint64
}

// Minimum is the best labeling, or nil if it was stopped. The order must be able to solve the graph.
func Minimum(g *signed.Graph, o *Order, stopped func() bool) core.Labeling {
	e := eliminate(g, o, slices.Repeat([]bool{true}, g.N), stopped)
	if e == nil {
		return nil
	}
	return e.Expand(nil)
}

// Separate replaces each piece of small treewidth that meets the rest in at most three nodes
// by edges among those. It is nil if it was stopped, or if there is no such piece.
func Separate(g *signed.Graph, stopped func() bool) *Elimination {
	o, goes := Eliminating(g, widestPiece, stopped), make([]bool, g.N)
	for k, bag := range slices.Backward(o.Bags) {
		goes[k] = len(bag) <= 3 || goes[bag[0]]
	}
	if !slices.Contains(goes, true) || stopped() {
		return nil
	}
	return eliminate(g, o, goes, stopped)
}

// eliminate takes out the places that are marked. It is nil if it was stopped, or if an edge would not be an integer.
func eliminate(g *signed.Graph, o *Order, goes []bool, stopped func() bool) *Elimination {
	e := &Elimination{order: o, choices: make([][]uint64, len(o.Bags))}
	renamed, kept := make([]model.Literal, g.N), []int32(nil)
	for u, place := range o.Place {
		if !goes[place] {
			renamed[place], kept = model.LiteralOf(int32(len(kept)), 0), append(kept, int32(u))
		}
	}
	rest, waiting, adjacency := signed.NewBuilder(len(kept), 0), make([][]table, g.N), g.Adjacency()
	rest.Constant = g.Constant
	for _, edge := range g.Edges {
		if u, v := o.Place[edge.U], o.Place[edge.V]; !goes[u] && !goes[v] {
			rest.Add(renamed[u], renamed[v], edge.Weight)
		}
	}
	for k, bag := range o.Bags {
		if !goes[k] {
			continue
		}
		weights := make([]exact.Wide, len(bag))
		for _, arc := range adjacency.At(o.Nodes[k]) {
			if at, later := slices.BinarySearch(bag, o.Place[arc.To]); later {
				weights[at] = g.Edges[arc.Edge].Weight
			}
		}
		var own table
		own, e.choices[k] = minimise(bag, weights, waiting[k], stopped)
		waiting[k] = nil
		switch {
		case own.costs == nil || k%256 == 255 && stopped():
			return nil
		case len(bag) > 0 && goes[bag[0]]:
			waiting[bag[0]] = append(waiting[bag[0]], own)
		default:
			integer := own.addAsEdges(rest, renamed)
			if !integer {
				return nil
			}
		}
	}
	e.Rest, e.Map = rest.Build(), model.Keeping(g.N, kept, e.restore)
	return e
}

// addAsEdges is for a bag of up to three, whose table has as many entries as a triangle and a constant have.
func (t table) addAsEdges(b *signed.Builder, renamed []model.Literal) (integer bool) {
	same := t.costs[0]
	b.Constant = b.Constant.Add(same)
	switch len(t.bag) {
	case 2:
		b.Add(renamed[t.bag[0]], renamed[t.bag[1]], t.costs[1].Sub(same))
	case 3:
		alone := [3]exact.Wide{t.costs[1].Sub(same), t.costs[2].Sub(same), t.costs[3].Sub(same)}
		half, even := alone[0].Add(alone[1]).Add(alone[2]).Half()
		for k := range alone {
			b.Add(renamed[t.bag[(k+1)%3]], renamed[t.bag[(k+2)%3]], half.Sub(alone[k]))
		}
		return even
	}
	return true
}

// minimise makes the table of a node from its edges to its bag, and from the tables that begin with it.
func minimise(bag []int32, weights []exact.Wide, children []table, stopped func() bool) (t table, choices []uint64) {
	size, low := entries(bag), min(mostLowBits, max(0, len(bag)-1))
	var all exact.Wide
	for _, w := range weights {
		all = all.Add(w)
	}
	lowCuts, highCuts := subsetSums(weights[:low], exact.Wide.Add), subsetSums(weights[low:max(low, len(bag)-1)], exact.Wide.Add)
	lowIndex, highIndex := make([][]int32, len(children)), make([][]int32, len(children))
	for c, child := range children {
		bits := make([]int32, len(bag))
		for k, place := range child.bag[1:] {
			at, _ := slices.BinarySearch(bag, place)
			bits[at] = 2 << k
		}
		or := func(a, b int32) int32 { return a | b }
		lowIndex[c], highIndex[c] = subsetSums(bits[:low], or), subsetSums(bits[low:max(low, len(bag)-1)], or)
	}
	t, choices = table{bag, make([]exact.Wide, size)}, make([]uint64, (size+63)/64)
	byLabel := make([][2]exact.Wide, len(lowCuts))
	for high, highCut := range highCuts {
		if high%64 == 63 && stopped() {
			return table{}, nil
		}
		for k, lowCut := range lowCuts {
			cut := highCut.Add(lowCut)
			byLabel[k] = [2]exact.Wide{cut, all.Sub(cut)}
		}
		for c, child := range children {
			child.addTo(byLabel, highIndex[c][high], lowIndex[c])
		}
		for k, costs := range byLabel {
			at, difference := high<<low|k, costs[1].Sub(costs[0])
			t.costs[at] = costs[0].Add(difference.NegativePart())
			choices[at/64] |= uint64(model.Bit(difference.Negative())) << (at % 64)
		}
	}
	return t, choices
}

// addTo adds the costs for both labels of the table's first node, at some labelings of its others.
func (t table) addTo(byLabel [][2]exact.Wide, high int32, low []int32) {
	mask, top := int32(len(t.costs)-1), len(t.bag)-1
	for k := range byLabel {
		at := high | low[k]
		at ^= -(at >> top)
		byLabel[k][0], byLabel[k][1] = byLabel[k][0].Add(t.costs[at&mask]), byLabel[k][1].Add(t.costs[(at^1)&mask])
	}
}

// subsetSums has the sum of the terms at the bits of each index.
func subsetSums[T any](terms []T, add func(a, b T) T) []T {
	sums := make([]T, 1, 1<<len(terms))
	for _, term := range terms {
		for _, sum := range sums {
			sums = append(sums, add(sum, term))
		}
	}
	return sums
}

// restore gives the nodes that went their best labels.
func (e *Elimination) restore(x, _ core.Labeling) {
	o := e.order
	for k, bag := range slices.Backward(o.Bags) {
		if e.choices[k] == nil || len(bag) == 0 {
			continue
		}
		at, mirror := 0, x[o.Nodes[bag[len(bag)-1]]]
		for shift, place := range bag {
			at |= int(x[o.Nodes[place]]^mirror) << shift
		}
		x[o.Nodes[k]] = uint8(e.choices[k][at/64]>>(at%64)&1) ^ mirror
	}
}
