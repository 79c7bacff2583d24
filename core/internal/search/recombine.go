package search

import (
	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/search/descent"
)

// mostParents is how many labelings of one annealing become parents. More leave smaller blocks.
const mostParents = 12

// recombine is the renormalisation of Houdayer and Martin (1999). It contracts
// what the parents agree on, eliminates what it can, and anneals the rest, whose
// results are parents in turn, for as long as the function shrinks well. Up to
// rounding, the result is no worse than the first parent. If the work is
// stopped, it is the best so far. The variables that hold marks keep their labels in the first parent.
func recombine(g *view.Graph, parents []core.Labeling, hold []bool, sweeps int, effort *budget.Effort) core.Labeling {
	if effort.Stopped() {
		return parents[0]
	}
	block, count := agreedBlocks(g, parents, effort)
	if 4*count > 3*g.N() {
		return parents[0]
	}
	for u, holds := range hold {
		if holds {
			block[u] = held
		}
	}
	c := contract(g, parents[0], block, count, effort)
	if c == nil {
		return parents[0]
	}
	return c.Expand(solveBlocks(c.graph, c.origin(), sweeps, effort))
}

// solveBlocks improves y, which it may change: it eliminates what it can of g, and refines the rest.
func solveBlocks(g *view.Graph, y core.Labeling, sweeps int, effort *budget.Effort) core.Labeling {
	const enumerationSteps = 1 << 14
	if g.M() > windowTerms/4 {
		// The next steps take long enough for a limit to fall among them.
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
	const leastReplicas = 3
	a, found := newAnnealer(g, effort)
	if a == nil {
		return x
	}
	for replicas := 0; replicas < leastReplicas && !effort.Stopped(); replicas += a.model.Replicas() {
		found = append(found, finish(a.anneal(min(sweeps, 2*g.N()), effort), mostParents, effort)...)
	}
	parents := append([]core.Labeling{x}, labelings(ranked(found), mostParents)...)
	if g.Energy(parents[1]) <= g.Energy(x) {
		parents[0], parents[1] = parents[1], parents[0]
	}
	return recombine(g, parents, nil, sweeps, effort)
}
