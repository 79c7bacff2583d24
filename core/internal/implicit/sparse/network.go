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
type reader[T maxflow.Capacity] struct {
	tables  [4 * piece]T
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
	readers := make([]reader[T], min(threads, 1+l.N()/piece))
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

func (net *network[T]) addUnaries(room *reader[T], labels []int8, from, to int) {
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

// split states the entries of a table as terminals at its first and its second end, and the capacity between them.
func split[T maxflow.Capacity](a, b, c, d T) (first, second, capacity T) {
	return d - a + c - b, d - a + b - c, b + c - a - d
}

// addOffset gives some nodes their ends of an offset's pairs: the first ends, or else the second.
func (net *network[T]) addOffset(room *reader[T], o stated.Offset, second bool, from, to int) {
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
	shares := func(w float64) (own, capacity T) {
		w *= scale
		own, _, capacity = split(T(w*table[0]), T(w*table[1]), T(w*table[2]), T(w*table[3]))
		return own, capacity
	}
	if shift == 0 {
		for k, w := range weights {
			own, _ := shares(w)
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
		own, capacity := shares(w)
		terminals[k] += own
		if capacities[k*arcs] += max(0, capacity); net.repulsion != nil {
			net.repulsion[u+k] -= min(0, capacity)
		}
	}
}

// tablesOf has those of some edges, in the network's units.
func (net *network[T]) tablesOf(room *reader[T], from, to int) []T {
	t, tables := net.Neighbours, room.tables[:4*(to-from)]
	switch {
	case t.EdgeTables.Absent():
		numbers.Read(room.numbers[:to-from], t.EdgeWeights, from)
		for k := range tables {
			tables[k] = T(net.scale * room.numbers[k/4] * net.table[k%4])
		}
	case net.margin == 0 && net.scale == 1:
		numbers.Read(tables, t.EdgeTables, 4*from)
	default:
		numbers.Read(room.numbers[:len(tables)], t.EdgeTables, 4*from)
		for k := range tables {
			tables[k] = T(net.scale * room.numbers[k])
		}
	}
	return tables
}

func (net *network[T]) addEdges(room *reader[T], from, to int) {
	terminals, capacities, arcs := net.Terminals(), net.Capacities(), 2*len(net.shifts)
	var shift, arc int
	for ends, tables := net.Neighbours.Edges[2*from:2*to], net.tablesOf(room, from, to); len(ends) >= 2 && len(tables) >= 4; ends, tables = ends[2:], tables[4:] {
		first, second, capacity := split(tables[0], tables[1], tables[2], tables[3])
		u, v := int(ends[0]), int(ends[1])
		terminals[u] += first
		terminals[v] += second
		if v-u != shift {
			shift, arc = v-u, net.arc(v-u)
		}
		switch {
		case u == v:
		case capacity < 0:
			net.repulsion[u] -= capacity
			net.repulsion[v] -= capacity
		default:
			capacities[u*arcs+arc] += capacity
			capacities[v*arcs+arc^1] += capacity
		}
	}
}
