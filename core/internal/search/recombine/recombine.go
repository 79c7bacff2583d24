// Package recombine finds the best mixture of several labelings, by the renormalisation of Houdayer and Martin (1999).
package recombine

import (
	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/search/annealing"
	"qpbf/core/internal/search/descent"
	"qpbf/core/internal/search/population"
)

const (
	// MostParents is how many labelings of one annealing become parents. More leave smaller blocks.
	MostParents = 12
	// A contraction must leave at most this share of the variables.
	leastShrinking = 0.75
	// A pair below this share of its variables' typical ones is faint.
	firmPair = 1.0 / 8
	// enumerationSteps are for solving small components of the blocks.
	enumerationSteps = 1 << 14
	// With more pairs than this, the reductions take long enough for a limit to fall among them.
	manyPairs = 1 << 16
	// leastReplicas anneal the blocks.
	leastReplicas = 3
)

// Parents contracts what they agree on, eliminates what it can, and anneals the rest, whose
// results are parents in turn, for as long as the function shrinks well. Up to
// rounding, the result is no worse than the first parent. If the work is
// stopped, it is the best so far. The variables that hold marks keep their labels in the first parent.
func Parents(g *view.Graph, parents []core.Labeling, hold []bool, sweeps int, effort *budget.Effort) core.Labeling {
	if effort.Stopped() {
		return parents[0]
	}
	block, count := agreedBlocks(g, parents, effort)
	if float64(count) > leastShrinking*float64(g.N()) {
		return parents[0]
	}
	for u, holds := range hold {
		if holds {
			block[u] = Held
		}
	}
	c := Contract(g, parents[0], block, count, effort)
	if c == nil {
		return parents[0]
	}
	return c.Expand(Improve(c.Graph, c.Origin(), sweeps, effort))
}

// Improve eliminates what it can of g, and refines y on the rest. It may change y.
func Improve(g *view.Graph, y core.Labeling, sweeps int, effort *budget.Effort) core.Labeling {
	if g.M() > manyPairs {
		descent.Descent{Graph: g, Leave: g.N() >> 10}.Run(y, effort.Stopped)
	}
	split, err := reduce.Whole(g).Split(budget.Until(effort.Stopped).Allowing(enumerationSteps), effort.Stopped)
	if err != nil {
		return y
	}
	effort.Spend(int64(200*g.N() + 40*g.M()))
	y = split.Project(y)
	for _, part := range split.Parts {
		copy(part.Share(y), refine(part.Graph, part.Share(y), sweeps, effort))
	}
	return split.Expand(y)
}

// refine anneals g and recombines the results with x.
func refine(g *view.Graph, x core.Labeling, sweeps int, effort *budget.Effort) core.Labeling {
	a, found := annealing.Calibrate(g, effort)
	if a == nil {
		return x
	}
	for replicas := 0; replicas < leastReplicas && !effort.Stopped(); replicas += a.Replicas() {
		found = append(found, annealing.Finish(a.Anneal(min(sweeps, 2*g.N()), effort), MostParents, effort)...)
	}
	parents := append([]core.Labeling{x}, population.Labelings(population.Ranked(found), MostParents)...)
	if g.Energy(parents[1]) <= g.Energy(x) {
		parents[0], parents[1] = parents[1], parents[0]
	}
	return Parents(g, parents, nil, sweeps, effort)
}
