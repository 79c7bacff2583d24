package sparse

import (
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/base/parallel"
	"qpbf/internal/numbers"
	"qpbf/internal/stated"
)

// The arrays are read in pieces of so many variables or edges.
const piece = 1 << 11

// A network has the unaries and the neighbours that attract.
type network[T maxflow.Capacity] struct {
	*layout
	maxflow.Grid[T]
	// repulsion adds up the sizes of the capacities that are left out at each node. It is nil if there are none.
	repulsion []T
	// table is the shared one.
	table [4]float64
}

// A reader is one thread's room for a piece.
type reader struct {
	numbers [4 * piece]float64
}

// newNetwork is nil if it was stopped. A variable that has a label keeps it in every minimum cut.
func newNetwork[T maxflow.Capacity](l *layout, labels []int8, threads int, stopped func() bool) *network[T] {
	net := &network[T]{layout: l, table: [4]float64{0, 1, 1, 0}}
	copy(net.table[:], l.Neighbours.Table)
	if t := l.Neighbours; !t.EdgeTables.Absent() || net.mayRepel(t.OffsetWeights) || net.mayRepel(t.EdgeWeights) {
		net.repulsion = make([]T, l.N())
	}
	net.Reset(l.N(), l.shifts)
	readers := make([]reader, min(threads, 1+l.N()/piece))
	finished := parallel.Ranges(len(readers), l.N(), piece, stopped, func(thread, from, to int) {
		net.addUnaries(&readers[thread], labels, from, to)
		for o := range l.Neighbours.Steps() {
			net.addOffset(&readers[thread], o, false, from, to)
			net.addOffset(&readers[thread], o, true, from, to)
		}
	}) && parallel.Ranges(1, len(l.Neighbours.Edges)/2, piece, stopped, func(_, from, to int) { net.addEdges(&readers[0], from, to) })
	if !finished {
		return nil
	}
	return net
}

func (net *network[T]) mayRepel(weights numbers.List) bool {
	s, t := weights.Summary(), net.table
	// With rounding, even a table that neither attracts nor repels may come out either way.
	if attraction := net.scale * (t[1] + t[2] - t[0] - t[3]); net.margin == 0 || net.potts() {
		return s.Least*attraction < 0 || s.Most*attraction < 0
	}
	return weights.Len() > 0
}

// potts reports whether the shared table adds nothing to the terminals.
func (net *network[T]) potts() bool {
	return net.table[0] == 0 && net.table[3] == 0 && net.table[1] == net.table[2]
}

func (net *network[T]) addUnaries(room *reader, labels []int8, from, to int) {
	costs, terminals, scale, load := room.numbers[:2*(to-from)], net.Terminals()[from:to], 2*net.scale, net.load
	if net.Unaries.Costs.Absent() {
		clear(costs)
	} else {
		numbers.Read(costs, net.Unaries.Costs, 2*from)
	}
	for k, label := range labels[from:to] {
		cost := (costs[2*k+1] - costs[2*k]) * scale
		if label != open {
			cost = float64(1-2*label) * load
		} else if cost > load {
			cost = load
		} else if cost < -load {
			cost = -load
		}
		terminals[k] = T(cost)
	}
}

// split states a weight times a table as terminals at its first and its second end, and the capacity between them.
func split[T maxflow.Capacity](weight float64, table *[4]float64) (first, second, capacity T) {
	a, b, c, d := T(weight*table[0]), T(weight*table[1]), T(weight*table[2]), T(weight*table[3])
	return d - a + c - b, d - a + b - c, b + c - a - d
}

// addOffset gives some nodes their ends of an offset's pairs: the first ends, or else the second.
func (net *network[T]) addOffset(room *reader, o stated.Offset, second bool, from, to int) {
	step, table := o.Step, net.table
	if second {
		step, table[1], table[2] = stated.Point{-step[0], -step[1], -step[2]}, table[2], table[1]
	}
	shift, width := net.Index(step), net.Size[2]
	for line := from - from%width; line < to; line += width {
		at := net.Place(line)
		first, end := max(from, line-min(0, step[2])), min(to, line+width-max(0, step[2]))
		if first >= end || !net.Inside(stated.Point{at[0] + step[0], at[1] + step[1], 0}) {
			continue
		}
		weights := room.numbers[:end-first]
		switch {
		case o.Weights.Len() == 1:
			for k, w := 0, o.Weight(0); k < len(weights); k++ {
				weights[k] = w
			}
		case second:
			numbers.Read(weights, o.Weights, first+shift)
		default:
			numbers.Read(weights, o.Weights, first)
		}
		net.addEnds(first, shift, weights, &table)
	}
}

// addEnds gives consecutive nodes the first ends of pairs that reach so far.
func (net *network[T]) addEnds(u, shift int, weights []float64, table *[4]float64) {
	terminals, scale := net.Terminals()[u:][:len(weights)], net.scale
	if shift == 0 {
		for k, w := range weights {
			own, _, _ := split[T](w*scale, table)
			terminals[k] += own
		}
		return
	}
	arcs := 2 * len(net.shifts)
	capacities := net.Capacities()[u*arcs+net.arc(shift):]
	if net.repulsion == nil && net.potts() {
		for k, w := range weights {
			capacities[k*arcs] += 2 * T(w*scale*table[1])
		}
		return
	}
	for k, w := range weights {
		own, _, capacity := split[T](w*scale, table)
		terminals[k] += own
		if capacities[k*arcs] += max(0, capacity); net.repulsion != nil {
			net.repulsion[u+k] -= min(0, capacity)
		}
	}
}

func (net *network[T]) addEdges(room *reader, from, to int) {
	t, terminals, capacities := net.Neighbours, net.Terminals(), net.Capacities()
	own := !t.EdgeTables.Absent()
	if own {
		numbers.Read(room.numbers[:4*(to-from)], t.EdgeTables, 4*from)
	} else {
		numbers.Read(room.numbers[:to-from], t.EdgeWeights, from)
	}
	arcs, shift, arc := 2*len(net.shifts), 0, 0
	for k := range to - from {
		weight, table := net.scale*room.numbers[k], &net.table
		if own {
			weight, table = net.scale, (*[4]float64)(room.numbers[4*k:])
		}
		first, second, capacity := split[T](weight, table)
		u, v := int(t.Edges[2*(from+k)]), int(t.Edges[2*(from+k)+1])
		terminals[u] += first
		terminals[v] += second
		switch {
		case u == v:
		case capacity < 0:
			net.repulsion[u] -= capacity
			net.repulsion[v] -= capacity
		default:
			if v-u != shift {
				shift, arc = v-u, net.arc(v-u)
			}
			capacities[u*arcs+arc] += capacity
			capacities[v*arcs+arc^1] += capacity
		}
	}
}
