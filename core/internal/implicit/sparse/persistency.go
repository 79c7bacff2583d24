package sparse

import (
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/run"
	"qpbf/internal/stated"
)

const (
	// Where some neighbours repel, each cut may do so much work for each arc, and both together take this share of the time.
	workPerArc, shareOfTime = 20, 0.3
	// A cut that solves the model leaves time for its answer.
	solvingShareOfTime = 0.9
)

// cut adds labels that some global minimum has. It returns a guess at all labels, or nil.
func cut(r *run.Run, m *stated.GridModel, labels []int8) (guess []int8) {
	switch l := layOut(m); {
	case l == nil:
		return nil
	case l.narrow():
		return fix[int32](r, l, labels)
	default:
		return fix[int64](r, l, labels)
	}
}

// fix is the persistency test of Kovtun (2003). Where even the worst that the neighbours which repel could do
// leaves some variables on one side of the cut, giving them that label raises the energy of no labeling.
func fix[T maxflow.Capacity](r *run.Run, l *layout, labels []int8) (guess []int8) {
	net := newNetwork[T](l, labels, r.Settings.Threads, r.Stopped)
	if net == nil {
		return nil
	}
	if !slices.ContainsFunc(net.repulsion, func(size T) bool { return size != 0 }) {
		if net.solve(math.MaxInt64/2, r.Settings.Threads, r.Budget.Share(solvingShareOfTime)) {
			net.label(labels, 1)
			net.label(labels, 0)
		}
		return net.guess()
	}
	b, work := r.Budget.Share(shareOfTime), workPerArc*int64(len(net.Capacities()))
	for k, factor := range [...]T{1, -2} {
		if net.favourZero(factor); net.solve(work, r.Settings.Threads, b) {
			net.label(labels, int8(1-k))
		}
	}
	net.favourZero(1)
	return net.guess()
}

// solve leaves a side only to the nodes that have it whatever was rounded.
func (net *network[T]) solve(work int64, threads int, b *budget.Budget) (finished bool) {
	return net.SolveWithin(work, threads, b.Stopped) && (net.margin == 0 || net.Firm(T(net.margin), b.Stopped))
}

// favourZero adds a multiple of each node's repulsion to the cost of its label 1.
func (net *network[T]) favourZero(factor T) {
	terminals := net.Terminals()
	for u, size := range net.repulsion {
		terminals[u] += factor * size
	}
}

// label gives one to the nodes on its side. Without rounding the free nodes get it too, and those that have had the other label
// only as free nodes lose that: the two replacements, one after the other, raise no energy either.
func (net *network[T]) label(labels []int8, label int8) {
	side, exact := maxflow.Side(1-2*label), net.margin == 0
	for u := range labels {
		if own := net.Side(u); own == side || own == maxflow.Free && exact {
			labels[u] = label
		}
	}
}

// guess goes by what the flow has left of each node's terminal, or else by the side that it last had.
func (net *network[T]) guess() []int8 {
	labels := make([]int8, net.N())
	for u, excess := range net.Terminals() {
		if excess < 0 || excess == 0 && net.Side(u) == maxflow.Sink {
			labels[u] = 1
		}
	}
	return labels
}
