package tree

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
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

func (t *Tree) planExact(g *signed.Graph, stopped func() bool) exactPlan {
	plan := exactPlan{work: enumeration.Work(g.N - 1)}
	if t.restrictions != nil || g.N > mostNodesToEliminate || len(g.Edges) > elimination.Widest*g.N || plan.work < cheapEnumeration {
		return plan
	}
	order := elimination.Eliminating(g, elimination.Widest, stopped)
	if work := order.Work(); work < plan.work {
		return exactPlan{work, order}
	}
	return plan
}

// execute returns a labeling of the tree's graph, or nil if none is feasible.
func (t *Tree) execute(plan exactPlan, g *signed.Graph, into model.Substitution, b *budget.Budget) (x core.Labeling, finished bool) {
	switch {
	case t.restrictions != nil:
		return t.restrictions.Minimum(into, b)
	case plan.order != nil:
		x = elimination.Minimum(g, plan.order, b.Stopped)
		finished = x != nil
	default:
		x, finished = enumeration.MinimumCut(g, b.Stopped)
	}
	b.Spend(plan.work)
	if x == nil {
		return nil, false
	}
	return into.Expand(x), finished
}

// SolveOutright solves the whole graph without branching, if that takes no more than the given work, or than b has left. It reports whether it tried.
func (t *Tree) SolveOutright(work int64, b *budget.Budget) (tried bool) {
	work = min(work, b.Left())
	if t.plan.work == 0 && work < planningWork*int64(t.Graph.N) {
		return false
	}
	if t.plan.work == 0 {
		t.plan = t.planExact(t.Graph, b.Stopped)
	}
	if t.plan.work > min(work, t.config.Outright) {
		return false
	}
	split := 0
	if t.plan.order == nil {
		split = max(0, min(mostSplitNodes, t.Graph.N-pieceNodes))
	}
	// A labeling that meets the tree's bound makes the other pieces needless.
	for first := 0; first < 1<<split; first += t.config.Batch {
		if first > 0 && t.Done() {
			return true
		}
		finished := t.solvePieces(split, first, min(t.config.Batch, 1<<split-first), b)
		if !finished {
			return true
		}
	}
	t.open, t.deep, t.bytes, t.floor = nil, nil, 0, t.value
	return true
}

func (t *Tree) solvePieces(split, first, count int, b *budget.Budget) bool {
	found, finished, spent := make([]core.Labeling, count), make([]bool, count), make([]int64, count)
	t.inParallel(count, func(piece int) {
		var ties []signed.Tie
		for k := range split {
			ties = append(ties, signed.Tie{0, model.LiteralOf(int32(1+k), uint8((first+piece)>>k&1))})
		}
		g, into := t.Graph.Contract(ties)
		own := detached(b, b.Stopped)
		found[piece], finished[piece] = t.execute(exactPlan{t.plan.work >> split, t.plan.order}, g, into, own)
		spent[piece] = own.Spent()
	})
	for piece, x := range found {
		t.Offer(x)
		t.spend(b, spent[piece])
	}
	return !slices.Contains(finished, false)
}
