package sparse

import (
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/maxflow"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search/ssp"
	"qpbf/internal/stated"
)

const (
	// Where some neighbours repel, each cut that fixes labels may do so much work for each arc, and both together take this share of the time.
	workPerArc, shareOfTime = 20, 0.3
	// They would fix too little if more than this share of the nodes could be swayed by those neighbours.
	mostSwayed = 0.25
	// The weight of the neighbours that attract is taken from one node in so many.
	sampledEvery = 17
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

func fix[T maxflow.Capacity](r *run.Run, l *layout, labels []int8) (guess []int8) {
	net, threads := newNetwork[T](l, labels, r.Settings.Threads, r.Stopped), r.Settings.Threads
	if net == nil {
		return nil
	}
	repelled, swayed, light := net.repelled()
	if repelled == nil {
		if b := r.Budget.Share(solvingShareOfTime); net.Solve(threads, b.Stopped) && net.firm(b) {
			net.label(labels, 1)
			net.label(labels, 0)
		}
		if !slices.Contains(labels, open) {
			return labels
		}
		return net.guess()
	}
	// The first cut is that of [ssp.First].
	promising := float64(swayed) <= mostSwayed*float64(l.N())
	if !light && !promising || !net.SolveWithin(ssp.FirstWorkPerArc*int64(len(net.Capacities())), threads, r.Budget.Share(ssp.FirstShare).Stopped) {
		return nil
	}
	if guess = net.guess(); promising {
		net.persist(repelled, labels, threads, r.Budget.Share(shareOfTime))
	}
	return guess
}

// persist is the test of Kovtun (2003), after a cut. Where even the worst that the neighbours which repel could do
// leaves some variables on one side of the cut, giving them that label raises the energy of no labeling.
func (net *network[T]) persist(repelled []int32, labels []int8, threads int, b *budget.Budget) {
	work := workPerArc * int64(len(net.Capacities()))
	if net.favourZero(repelled, 1); !net.Resolve(repelled, work, b.Stopped) || !net.firm(b) {
		return
	}
	net.label(labels, 1)
	net.favourZero(repelled, -2)
	// Making the sides firm has used up the trees.
	if net.margin == 0 && net.Resolve(repelled, work, b.Stopped) || net.margin > 0 && net.SolveWithin(work, threads, b.Stopped) && net.firm(b) {
		net.label(labels, 0)
	}
}

// repelled lists the nodes with a neighbour that repels, and counts those at which that outweighs the terminal.
// light says whether such neighbours have little of the pairs' weight.
func (net *network[T]) repelled() (nodes []int32, swayed int, light bool) {
	terminals, arcs := net.Terminals(), 2*len(net.shifts)
	var repulsion, attraction float64
	for u, size := range net.repulsion {
		if size == 0 {
			continue
		}
		if nodes, repulsion = append(nodes, int32(u)), repulsion+float64(size); size > max(terminals[u], -terminals[u]) {
			swayed++
		}
	}
	for u := 0; u < len(terminals) && nodes != nil; u += sampledEvery {
		for _, capacity := range net.Capacities()[u*arcs:][:arcs] {
			attraction += sampledEvery * float64(capacity)
		}
	}
	return nodes, swayed, repulsion <= ssp.MostRepulsion*(repulsion+attraction)
}

// firm leaves a side only to the nodes that have it whatever was rounded.
func (net *network[T]) firm(b *budget.Budget) (finished bool) {
	return net.margin == 0 || net.Firm(T(net.margin), b.Stopped)
}

// favourZero adds a multiple of each node's repulsion to the cost of its label 1.
func (net *network[T]) favourZero(nodes []int32, factor T) {
	terminals := net.Terminals()
	for _, u := range nodes {
		terminals[u] += factor * net.repulsion[u]
	}
}

// label gives one to the nodes on its side. Without rounding the free nodes get it too, and those that have had the other label
// only as free nodes lose that: the two replacements, one after the other, raise no energy either.
func (net *network[T]) label(labels []int8, label int8) {
	// Sides cannot be foreseen, so a table does without a branch. It has -1 for each that keeps its label.
	keep := [4]int8{-1, -1, -1, -1}
	if keep[(1-2*label)&3] = 0; net.margin == 0 {
		keep[maxflow.Free] = 0
	}
	for u, old := range labels {
		labels[u] = label ^ (label^old)&keep[net.Side(u)&3]
	}
}

// guess goes by what the flow has left of each node's terminal, or else by the side that it last had.
func (net *network[T]) guess() []int8 {
	labels := make([]int8, net.N())
	for u, excess := range net.Terminals() {
		labels[u] = int8(uint64(2*int64(excess)+int64(net.Side(u))) >> 63)
	}
	return labels
}
