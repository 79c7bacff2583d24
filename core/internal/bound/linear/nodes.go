package linear

import (
	"container/heap"
	"slices"

	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
)

const (
	// A plunge goes on while its nodes are within plungeShare of the gap from the best open node, for up to plungeNodes more than its depth.
	plungeShare, plungeNodes = 0.6, 100
	// nodeBytes is about what an open node holds, with its ancestors.
	nodeBytes, defaultMemory = 200, 1 << 28
)

// A node narrows one domain of its parent.
type node struct {
	parent          *node
	variable, depth int32
	domain          model.Range
	// bound is certain. objective is that of the parent's relaxation, from whose value the variable must move by distance.
	bound               int64
	objective, distance float64
	// mark is that of the domains before its decision.
	mark int
}

// enter gives the domains the decisions down to a node, and reports whether the rows may still be met.
func (t *Tree) enter(n *node) bool {
	var missing []*node
	for ; n != nil && (int(n.depth) >= len(t.path) || t.path[n.depth] != n); n = n.parent {
		missing = append(missing, n)
	}
	if len(missing) == 0 {
		return true
	}
	if depth := int(missing[len(missing)-1].depth); depth < len(t.path) {
		t.domains.Undo(t.path[depth].mark)
		t.path = t.path[:depth]
	}
	for _, n := range slices.Backward(missing) {
		n.mark, t.path = t.domains.Mark(), append(t.path, n)
		if t.Unrelaxed {
			t.domains.Require(int32(t.domains.M()-1), program.AtMost(t.cutoff-t.domains.Constant))
		}
		if n.variable >= 0 && !t.domains.Narrow(n.variable, n.domain) || !t.domains.Propagate() {
			t.history.noteConflict(t.domains, n.variable)
			t.domains.Undo(n.mark)
			t.path = t.path[:n.depth]
			return false
		}
	}
	return true
}

// branch splits the domain of u after a value. x is its value in the relaxation.
func (t *Tree) branch(parent *node, u int32, last int64, x float64, upFirst bool) {
	child := func(domain model.Range, distance float64) *node {
		return &node{parent: parent, variable: u, depth: parent.depth + 1, domain: domain, bound: parent.bound, objective: parent.objective, distance: distance}
	}
	first, second := child(program.AtMost(last), x-float64(last)), child(program.AtLeast(last+1), float64(last+1)-x)
	if upFirst {
		first, second = second, first
	}
	if t.rootBound == -program.Infinite {
		t.rootBound = parent.bound
	}
	t.current, t.plunge = first, append(t.plunge, second)
	t.Nodes++
}

// close goes on to the next node.
func (t *Tree) close() {
	t.Nodes++
	t.plunged++
	if last := len(t.plunge) - 1; last >= 0 && t.keepsPlunging(t.plunge[last]) {
		t.current, t.plunge = t.plunge[last], t.plunge[:last]
		return
	}
	for _, n := range t.plunge {
		if n.bound <= t.cutoff {
			heap.Push(&t.open, n)
		}
	}
	t.current, t.plunge, t.plunged = nil, t.plunge[:0], 0
	if len(t.open) > 0 && t.open[0].bound <= t.cutoff {
		t.current = heap.Pop(&t.open).(*node)
	} else {
		t.open = nil
	}
}

func (t *Tree) keepsPlunging(next *node) bool {
	if t.Unrelaxed || nodeBytes*len(t.open) > t.Memory {
		return true
	}
	best := t.plunge[0].objective
	if len(t.open) > 0 {
		best = min(best, t.open[0].objective)
	}
	return t.plunged < plungeNodes && next.objective <= best+float64(plungeShare*(float64(t.cutoff+1)-best))
}

// A queue has the node with the lowest bound first.
type queue []*node

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(a, b int) { q[a], q[b] = q[b], q[a] }
func (q *queue) Push(n any)   { *q = append(*q, n.(*node)) }

func (q queue) Less(a, b int) bool {
	return q[a].bound < q[b].bound || q[a].bound == q[b].bound && q[a].objective < q[b].objective
}

func (q *queue) Pop() any {
	last := len(*q) - 1
	n := (*q)[last]
	(*q)[last], *q = nil, (*q)[:last]
	return n
}
