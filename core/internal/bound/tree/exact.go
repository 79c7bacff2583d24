package tree

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/exact/elimination"
	"qpbf/core/internal/exact/enumeration"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
)

// An exactPlan is the cheaper of the two ways to solve a subproblem outright.
type exactPlan struct {
	// work is the largest int64 if there is no way.
	work int64
	// order is nil for enumeration.
	order *elimination.Order
}

// planningWork is for each node.
const planningWork = 2000

func (t *Tree) planExact(g *signed.Graph, stopped func() bool) exactPlan {
	const mostNodes = 1 << 18
	plan := exactPlan{work: enumeration.Work(g.N - 1)}
	if t.restrictions != nil || g.N > mostNodes || len(g.Edges) > elimination.Widest*g.N || plan.work < 1e6 {
		return plan
	}
	order := elimination.Eliminating(g, elimination.Widest, stopped)
	if work := order.Work(); work < plan.work {
		return exactPlan{work, order}
	}
	return plan
}

// follow returns a labeling of the tree's graph, or nil if none is feasible.
func (t *Tree) follow(plan exactPlan, g *signed.Graph, into model.Substitution, stopped func() bool) (x core.Labeling, finished bool) {
	switch {
	case t.restrictions != nil:
		return t.restrictions.Minimum(into, stopped)
	case plan.order != nil:
		x = elimination.Minimum(g, plan.order, stopped)
		finished = x != nil
	default:
		x, finished = enumeration.MinimumCut(g, stopped)
	}
	if x == nil {
		return nil, false
	}
	return into.Expand(x), finished
}

// Finish solves the whole graph outright, if that takes no more than the given work. It reports whether it tried.
func (t *Tree) Finish(work int64, stopped func() bool) (tried bool) {
	if t.plan.work == 0 && work < planningWork*int64(t.Graph.N) {
		return false
	}
	if t.plan.work == 0 {
		t.plan = t.planExact(t.Graph, stopped)
	}
	if t.plan.work > min(work, t.config.Outright) {
		return false
	}
	// A long enumeration is cut into pieces for the threads, by the labels of a few nodes.
	split := 0
	if t.plan.order == nil {
		split = max(0, min(8, t.Graph.N-29))
	}
	t.Work += t.plan.work
	// A labeling that meets the tree's bound makes the other pieces needless.
	for first := 0; first < 1<<split; first += t.config.Batch {
		if first > 0 && t.Done() {
			return true
		}
		finished := t.solvePieces(split, first, min(t.config.Batch, 1<<split-first), stopped)
		if !finished {
			return true
		}
	}
	t.open, t.deep, t.bytes, t.floor = nil, nil, 0, t.value
	return true
}

func (t *Tree) solvePieces(split, first, count int, stopped func() bool) bool {
	found, finished := make([]core.Labeling, count), make([]bool, count)
	t.inParallel(count, func(piece int) {
		var ties []signed.Tie
		for k := range split {
			ties = append(ties, signed.Tie{0, model.LiteralOf(int32(1+k), uint8((first+piece)>>k&1))})
		}
		g, into := t.Graph.Contract(ties)
		found[piece], finished[piece] = t.follow(t.plan, g, into, stopped)
	})
	for _, x := range found {
		t.Offer(x)
	}
	return !slices.Contains(finished, false)
}
