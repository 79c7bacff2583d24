package meanfield

import (
	"math"
	"slices"

	"qpbf/core/internal/base/kernel"
	"qpbf/internal/stated"
)

// The neighbours' strength is the median over about so many variables.
const sampledStrengths = 1024

// links have a row for each variable, of the neighbours that add to its costs.
type links struct {
	kernel.Sparse
	// shared is the table of the row's variable, and opposite is the neighbour's.
	shared, opposite table
	// own, unless it is nil, has both for each entry.
	own [][2]table
}

// reverse is the table of what the row's variable adds to the costs of an entry's.
func (l *links) reverse(k int32) table {
	if l.own != nil {
		return l.own[k][1]
	}
	return l.opposite
}

// eachPair visits the neighbours that have a weight, until paced reports true. Only an edge with a table of its own has one that is not nil.
func eachPair(m *stated.GridModel, paced func(int) bool, visit func(u, v int, weight float64, own stated.PairTable)) {
	for o := range m.Neighbours.Steps() {
		shift := m.Index(o.Step)
		for from, to := range m.Overlap(o.Step) {
			for u := from; u < to; u++ {
				if paced(16) {
					return
				}
				if w := o.Weight(u); w != 0 {
					visit(u, u+shift, w, nil)
				}
			}
		}
	}
	for k := range len(m.Neighbours.Edges) / 2 {
		u, v, w, own := m.Neighbours.Edge(k)
		if m.Neighbours.EdgeTables.Absent() {
			own = nil
		}
		if paced(16 + 8*len(own)) {
			return
		}
		if w != 0 {
			visit(u, v, w, own)
		}
	}
}

// A survey has the sizes of the neighbours' finite costs, each summed at a variable.
type survey struct {
	shared            reading
	typical, heaviest float64
	forbids           bool
}

func surveyNeighbours(m *stated.GridModel, paced func(int) bool) survey {
	s := survey{shared: read(m.Neighbours.Table, m.Labels, m.Sign)}
	var sums []float64
	eachPair(m, paced, func(u, v int, w float64, own stated.PairTable) {
		r := s.shared
		if own != nil {
			r = read(own, m.Labels, m.Sign)
		}
		if sums == nil {
			sums = make([]float64, m.N())
		}
		size := float64(math.Abs(w) * r.size)
		sums[u] += size
		sums[v] += size
		s.forbids, s.heaviest = s.forbids || r.forbids, max(s.heaviest, sums[u], sums[v])
	})
	if sums = slices.DeleteFunc(sums, func(sum float64) bool { return sum == 0 }); len(sums) > 0 {
		var some []float64
		for k := 0; k < len(sums); k += len(sums)/sampledStrengths | 1 {
			some = append(some, sums[k])
		}
		slices.Sort(some)
		s.typical = some[len(some)/2]
	}
	return s
}

// The lists of links. Forbidden pairs have their own, since their penalty does not depend on the weight.
const (
	costsOfFirst, costsOfSecond, bansOfFirst, bansOfSecond, ownTables = 0, 1, 2, 3, 4
	lists                                                             = 5
)

// link adds the neighbours to the model. It leaves that of no use if paced reports true.
func (f *field) link(m *stated.GridModel, shared reading, penalty float64, paced func(int) bool) {
	var all [lists]links
	perSize, second := 0.0, 1
	if shared.size > 0 {
		perSize = 1 / shared.size
	}
	if f.width == 1 || shared.symmetric() {
		second = 0
	}
	for side := range second + 1 {
		all[costsOfFirst+side].shared = shared.table(f.width, side == 1, perSize, 0)
		all[bansOfFirst+side].shared = shared.table(f.width, side == 1, 0, 1)
	}
	all[ownTables].shared = table{width: 1, scalar: 1}
	for list := range all {
		all[list].opposite = all[min(list^second, ownTables)].shared
	}
	// A first pass counts the arcs, and a second places them.
	for _, placing := range [...]bool{false, true} {
		put := func(list, u, v int, weight float64, own [2]table) {
			l := &all[list]
			if l.Starts == nil {
				l.Starts = make([]int32, f.n+2)
			}
			if !placing {
				l.Starts[u+2]++
				return
			}
			k := l.Starts[u+1]
			if l.Starts[u+1]++; l.own != nil {
				l.own[k] = own
			} else if list == ownTables {
				weight *= float64(own[0].scalar)
			}
			l.Columns[k], l.Weights[k] = int32(v), float32(weight)
		}
		eachPair(m, paced, func(u, v int, w float64, own stated.PairTable) {
			r := shared
			if own != nil {
				r = read(own, m.Labels, m.Sign)
			}
			size, factor := math.Copysign(min(math.Abs(w)*r.size/f.unit, heaviest), w), 0.0
			if r.size > 0 {
				factor = size / r.size
			}
			if placing {
				f.addAlone(u, v, r, factor, penalty)
			}
			switch {
			case u == v:
			case own != nil && !placing:
				put(ownTables, u, v, 1, [2]table{})
				put(ownTables, v, u, 1, [2]table{})
			case own != nil:
				ofU, ofV := r.table(f.width, false, factor, penalty), r.table(f.width, true, factor, penalty)
				put(ownTables, u, v, 1, [2]table{ofU, ofV})
				put(ownTables, v, u, 1, [2]table{ofV, ofU})
			default:
				if size != 0 {
					put(costsOfFirst, u, v, size, [2]table{})
					put(costsOfFirst+second, v, u, size, [2]table{})
				}
				if r.forbids {
					put(bansOfFirst, u, v, penalty, [2]table{})
					put(bansOfFirst+second, v, u, penalty, [2]table{})
				}
			}
		})
		for list := 0; list < lists && !placing; list++ {
			all[list].makeRoom(list == ownTables && f.width > 1)
		}
	}
	for _, l := range all {
		if l.Starts != nil {
			f.links = append(f.links, l)
		}
	}
}

func (l *links) makeRoom(ownTables bool) {
	var total int32
	for p, count := range l.Starts {
		total += count
		l.Starts[p] = total
	}
	if l.Columns, l.Weights = make([]int32, total), make([]float32, total); ownTables {
		l.own = make([][2]table, total)
	}
}

// addAlone adds to the unaries what a pair's [table] leaves out: all of a loop, and with two labels what each costs alone.
func (f *field) addAlone(u, v int, r reading, factor, penalty float64) {
	cost := func(a, b int) float64 { return r.cost(a, b, factor, penalty) }
	switch {
	case f.width > 1:
		for a := 0; a < f.labels && u == v; a++ {
			f.unary[u*f.width+a] += float32(cost(a, a))
		}
	case u == v:
		f.unary[u] += float32(cost(1, 1) - cost(0, 0))
	default:
		f.unary[u] += float32(cost(1, 0) - cost(0, 0))
		f.unary[v] += float32(cost(0, 1) - cost(0, 0))
	}
}
