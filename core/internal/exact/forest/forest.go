// Package forest minimises a function whose graph has no cycle. It is min-sum
// message passing from the leaves to the roots, where one round is exact.
package forest

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/exact"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/run"
)

// Solve reports whether the free variables form a forest, and if so offers their
// minimum, in time linear in n. That is a proof unless something was rounded,
// in which case the bound allows for it. A stopped run solves only a function
// without pairs.
func Solve(r *run.Run, free *reduce.Reduction) bool {
	y, rounding, ok := Minimum(free.Graph, r.Stopped)
	if !ok {
		return false
	}
	if rounding == 0 && free.Slack == 0 {
		r.OfferMinimum(free.Expand(y))
		return true
	}
	r.Offer(free.Expand(y))
	down := math.Inf(-1)
	r.RaiseBound(free.Bound(math.Nextafter(math.Nextafter(free.Graph.Energy(y), down)-rounding, down)))
	return true
}

// Minimum returns a labeling whose energy is within rounding of the lowest, or
// false if f has a cycle or the work was stopped.
func Minimum(f *view.Graph, stopped func() bool) (x core.Labeling, rounding float64, ok bool) {
	x = make(core.Labeling, f.N())
	if f.M() == 0 {
		for u, a := range f.Linear() {
			x[u] = model.Negative(a)
		}
		return x, 0, true
	}
	if f.M() >= f.N() {
		return nil, 0, false
	}
	t := &trees{stopped: stopped}
	t.link(f)
	t.peel()
	if len(t.leaves) < f.M() || stopped() {
		return nil, 0, false
	}
	for u := range x {
		x[u] = model.Negative(t.nodes[u].field.High)
	}
	for _, u := range slices.Backward(t.leaves) {
		x[u] = t.nodes[u].best[x[t.nodes[u].neighbours]]
	}
	// A loss can enter both entries of a message, and misjudge both x and the minimum.
	return x, 8 * t.lost, true
}

type trees struct {
	stopped func() bool
	nodes   []node
	leaves  []int32 // in the order of their removal
	lost    float64
}

type node struct {
	// field is the cost of label 1 over label 0, with the messages so far.
	field exact.Running
	// capacities and neighbours are exclusive-ors over the remaining edges, so that
	// a leaf reads its one edge without an adjacency list.
	capacities         uint64
	neighbours, degree int32
	// best is a removed leaf's label for each label of its neighbour.
	best [2]uint8
}

const pollEvery = 1024

func (t *trees) link(g *view.Graph) {
	indicators, lost := g.Indicators(t.stopped)
	if indicators == nil {
		return
	}
	t.nodes, t.lost = make([]node, g.N()), lost
	for u := range g.Variables(t.stopped) {
		t.nodes[u].field = indicators[u]
		others, weights := g.Row(u)
		for k, v := range others {
			t.nodes[u].toggle(v, g.Capacity(weights[k]), +1)
			t.nodes[v].toggle(int32(u), g.Capacity(weights[k]), +1)
		}
	}
}

func (n *node) toggle(neighbour int32, w float64, change int32) {
	n.neighbours ^= neighbour
	n.capacities ^= math.Float64bits(w)
	n.degree += change
}

// peel removes leaves until none is left.
func (t *trees) peel() {
	for first := range t.nodes {
		for u := int32(first); t.nodes[u].degree == 1; u = t.nodes[u].neighbours {
			if len(t.leaves)%pollEvery == 0 && t.stopped() {
				return
			}
			t.remove(u)
		}
	}
}

// remove sends the leaf's message to its neighbour.
func (t *trees) remove(u int32) {
	leaf := &t.nodes[u]
	parent, w := &t.nodes[leaf.neighbours], math.Float64frombits(leaf.capacities)
	leaf.degree = 0
	parent.toggle(u, w, -1)
	t.leaves = append(t.leaves, u)

	// cost is what the leaf's label 1 costs over its label 0, for each label of the parent.
	cost := [2]exact.Running{leaf.field, leaf.field}
	t.lost += cost[0].Add(w) + cost[1].Add(-w) + parent.field.Add(w)
	for label, sign := range [2]float64{-1, +1} {
		if c := cost[label]; c.High < 0 {
			leaf.best[label] = 1
			t.lost += parent.field.Add(sign*c.High) + parent.field.Add(sign*c.Low)
		}
	}
}
