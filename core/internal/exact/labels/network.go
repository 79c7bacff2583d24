package labels

import (
	"slices"

	"qpbf/core/internal/base/budget"
)

// A network is a model in which costs have been moved, and labels ruled out. Each labeling
// that is left costs the bound plus the costs of its labels and arcs, of which none is negative.
type network struct {
	*budget.Budget
	variables []variable
	// Only labelings below the ceiling are wanted. It lies a margin below the best so far.
	bound, ceiling, margin float64
	// The trails have what to restore on the way back.
	costTrail  []saved[float64]
	countTrail []saved[int]
	// culprit is the arc that last moved a cost.
	culprit *arc
	// changed is set when a pass must be followed by another.
	changed bool
	// These have room for the labels of any variable. none stays 0.
	gains, offered, none []float64
	gaining              []int32
}

type variable struct {
	index int
	// The first count of the labels are left.
	labels []int32
	count  int
	costs  []float64
	arcs   []*arc
	// settled is 1 once its only label has moved all that its arcs cost to the other ends.
	settled int
	// shrunk and dearer are set while its neighbours have yet to hear of that.
	shrunk, dearer bool
}

func (v *variable) live() []int32 { return v.labels[:v.count] }

// An arc is a table as one of its variables sees it.
type arc struct {
	from, to *variable
	back     *arc
	table    []float64
	// moved is what each row has given its label, and support the column at which it last cost least.
	moved   []float64
	support []int32
	// blame counts the failures that it has caused.
	blame float64
}

func (a *arc) row(label int32) []float64 {
	return a.table[int(label)*len(a.to.labels):][:len(a.to.labels)]
}

// newNetwork is incomplete if the budget has ended.
func newNetwork(m *Model, x []int32, b *budget.Budget) *network {
	n, most := &network{Budget: b, variables: make([]variable, len(x))}, 0
	for u, costs := range m.Unaries {
		v := variable{index: u, count: len(costs), costs: slices.Clone(costs), labels: make([]int32, len(costs)), shrunk: true, dearer: true}
		least := slices.Min(costs)
		for label := range costs {
			v.labels[label], v.costs[label] = int32(label), costs[label]-least
		}
		n.variables[u], n.bound = v, n.bound+least
		most = max(most, len(costs))
	}
	n.gains, n.offered, n.none, n.gaining = make([]float64, most), make([]float64, most), make([]float64, most), make([]int32, most)
	for _, t := range m.Tables {
		if b.Spend(int64(200 + 4*len(t.Costs))); b.Poll() {
			return n
		}
		n.link(t)
	}
	energy := m.Energy(x)
	n.margin = float64(leastGain * (energy - n.bound))
	n.ceiling = energy - n.margin
	return n
}

func (n *network) link(t Table) {
	u, v := &n.variables[t.U], &n.variables[t.V]
	transposed, least := make([]float64, len(t.Costs)), t.Costs[0]
	for row := range u.count {
		for column, cost := range t.Costs[row*v.count:][:v.count] {
			if transposed[column*u.count+row] = cost; cost < least {
				least = cost
			}
		}
	}
	forth := &arc{from: u, to: v, table: t.Costs, moved: slices.Repeat([]float64{least}, u.count), support: make([]int32, u.count), blame: 1}
	forth.back = &arc{from: v, to: u, back: forth, table: transposed, moved: make([]float64, v.count), support: make([]int32, v.count)}
	u.arcs, v.arcs, n.bound = append(u.arcs, forth), append(v.arcs, forth.back), n.bound+least
}

type saved[T any] struct {
	at    *T
	value T
}

func (n *network) add(at *float64, cost float64) {
	n.costTrail = append(n.costTrail, saved[float64]{at, *at})
	*at += cost
}

func (n *network) set(at *int, count int) {
	n.countTrail = append(n.countTrail, saved[int]{at, *at})
	*at = count
}

func (n *network) mark() [2]int { return [2]int{len(n.costTrail), len(n.countTrail)} }

func (n *network) undo(mark [2]int) {
	n.Spend(int64(8 * (len(n.costTrail) - mark[0] + len(n.countTrail) - mark[1])))
	n.costTrail, n.countTrail = restore(n.costTrail, mark[0]), restore(n.countTrail, mark[1])
}

func restore[T any](trail []saved[T], length int) []saved[T] {
	for _, s := range slices.Backward(trail[length:]) {
		*s.at = s.value
	}
	return trail[:length]
}

func (n *network) assign(v *variable, place int) {
	v.labels[0], v.labels[place] = v.labels[place], v.labels[0]
	n.set(&v.count, 1)
	v.shrunk, v.dearer = true, true
}

func (n *network) remove(v *variable, place int) {
	v.labels[v.count-1], v.labels[place] = v.labels[place], v.labels[v.count-1]
	n.set(&v.count, v.count-1)
	v.shrunk, v.dearer = true, true
}
