package reduce

import (
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/internal/exact"
)

const (
	// largestEnumerated is the size of the largest component that is tried exactly.
	largestEnumerated = 32
	// alwaysEnumerated is a size at which even the worst case is cheap.
	alwaysEnumerated = 16
	// componentSteps is the most that one component may spend: some tens of milliseconds.
	componentSteps = 1 << 23
)

// solveSmall removes the small components that branch and bound can finish.
// Those above alwaysEnumerated are paid from the budget's work, a unit for each step.
func (e *eliminator) solveSmall(b *budget.Budget) {

	place := make([]int, len(e.nodes))
	for start := range int32(len(e.nodes)) {
		if e.nodes[start].removed || place[start] != 0 {
			continue
		}
		members := e.component(start, place, b.Stopped)
		if b.Stopped() {
			return
		}
		switch {
		case slices.ContainsFunc(members, e.inRows):
		case len(members) <= alwaysEnumerated:
			e.solveComponent(members, place, componentSteps, b.Stopped)
		case len(members) <= largestEnumerated && b.Left() > 0:
			b.Spend(min(b.Left(), e.solveComponent(members, place, min(b.Left(), componentSteps), b.Stopped)))
		}
	}
}

// component lists the nodes that start reaches, and gives each its place, from 1.
func (e *eliminator) component(start int32, place []int, stopped func() bool) []int32 {
	members := []int32{start}
	place[start] = 1
	for k := 0; k < len(members) && (k%pollEvery != pollEvery-1 || !stopped()); k++ {
		e.eachEdge(members[k], func(_, other int32) {
			if place[other] == 0 {
				members = append(members, other)
				place[other] = len(members)
			}
		})
	}
	return members
}

// solveComponent returns the steps that it spent.
func (e *eliminator) solveComponent(members []int32, place []int, allowed int64, stopped func() bool) int64 {
	d := newSignedCut(len(members)+1, allowed)
	for _, u := range members {
		for _, l := range e.links(u, e.buffer) {
			if l.to == model.None {
				d.weights[0][place[u]] = l.weight
			} else {
				d.weights[place[u]][place[l.to]] = l.weight
			}
		}
	}
	d.solve(stopped)
	if d.first < 0 {
		e.constant = e.constant.Add(d.minimum[0])
		for _, u := range members {
			label := model.Constant(uint8(d.best >> place[u] & 1))
			e.remove(step{u, [3]model.Literal{label, label, label}})
		}
	}
	return allowed - d.steps
}

// signedCut is branch and bound for the minimum cut of a small signed graph. It
// solves the last node, then the last two, and so on, and each answer bounds the
// searches that follow (Verfaillie, Lemaître and Schiex 1996). The first node is labelled 0.
type signedCut struct {
	weights [][]exact.Wide
	// minimum[k] is the minimum cut among the nodes from k on.
	minimum []exact.Wide
	// pull[k][v] is what labelling v with 1 and not 0 adds on its edges to nodes below k.
	pull        [][]exact.Wide
	first       int
	best, steps int64
}

func newSignedCut(n int, steps int64) *signedCut {
	square := func(rows int) [][]exact.Wide {
		cells, matrix := make([]exact.Wide, rows*n), make([][]exact.Wide, rows)
		for k := range matrix {
			matrix[k] = cells[k*n:][:n]
		}
		return matrix
	}
	return &signedCut{weights: square(n), minimum: make([]exact.Wide, n+1), pull: square(n + 1), steps: steps}
}

// solve leaves first negative if it finishes within its steps, and is not stopped.
func (d *signedCut) solve(stopped func() bool) {
	for d.first = len(d.weights) - 1; d.first >= 0; d.first-- {
		clear(d.pull[d.first])
		d.best = 0
		d.branch(d.first, 0, 0, exact.Wide{})
		if d.steps <= 0 || len(d.weights)-d.first > alwaysEnumerated+1 && stopped() {
			return
		}
	}
}

// branch gives node k a label. cost counts the edges at the nodes before it as
// if all the rest were labelled 0.
func (d *signedCut) branch(k int, label uint8, labels int64, cost exact.Wide) {
	n, pull, next := len(d.weights), d.pull[k], d.pull[k+1]
	d.steps -= int64(n - k)
	if d.steps <= 0 {
		return
	}
	if label == 1 {
		cost, labels = cost.Add(pull[k]), labels|1<<k
	}
	bound := d.minimum[k+1]
	for v := k + 1; v < n; v++ {
		w := d.weights[k][v]
		if label == 1 {
			cost, w = cost.Add(w), w.Neg()
		}
		next[v] = pull[v].Add(w)
		bound = bound.Add(next[v].NegativePart())
	}
	switch {
	case !cost.Add(bound).Less(d.minimum[d.first]):
	case k == n-1:
		d.minimum[d.first], d.best = cost, labels
	default:
		cheaper := model.Bit(next[k+1].Negative())
		d.branch(k+1, cheaper, labels, cost)
		d.branch(k+1, 1-cheaper, labels, cost)
	}
}
