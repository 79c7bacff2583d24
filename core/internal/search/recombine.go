package search

import (
	"qpbf/core"
	"qpbf/core/internal/heat"
	"qpbf/core/internal/reduce"
)

// mostParents is how many labelings of one annealing become parents. More leave smaller blocks.
const mostParents = 12

// recombine is the renormalisation of Houdayer and Martin (1999). It contracts
// what the parents agree on, eliminates what it can, and anneals the rest, whose
// results are parents in turn, for as long as the function shrinks well. Up to
// rounding, the result is no worse than the first parent. It is nil if the work was stopped.
func recombine(f *core.Function, parents []core.Labeling, sweeps int, effort *heat.Effort) core.Labeling {
	const enumerationSteps = 1 << 14
	block, count := agreedBlocks(f, parents, effort)
	if 4*count > 3*f.N() {
		return parents[0]
	}
	c := contract(f, parents[0], block, count, effort)
	if c == nil {
		return nil
	}
	split := reduce.SplitFunction(c.function, enumerationSteps, effort.Stopped)
	if split == nil {
		return nil
	}
	effort.Work += int64(200*c.function.N() + 40*c.function.M())
	ys := split.Project(c.origin())
	for k, part := range split.Parts {
		if ys[k] = refine(part.Function, ys[k], sweeps, effort); ys[k] == nil {
			return nil
		}
	}
	return c.expand(split.Expand(ys))
}

// refine anneals f and recombines the results with x.
func refine(f *core.Function, x core.Labeling, sweeps int, effort *heat.Effort) core.Labeling {
	const leastReplicas = 3
	u, found := newFurnace(f, effort)
	if u == nil {
		return nil
	}
	for replicas := 0; replicas < leastReplicas; replicas += u.model.Replicas() {
		found = append(found, finish(u.anneal(min(sweeps, 2*f.N()), effort), mostParents, effort)...)
	}
	if effort.Stopped() {
		return nil
	}
	parents := append([]core.Labeling{x}, labelings(ranked(found), mostParents)...)
	if f.Energy(parents[1]) <= f.Energy(x) {
		parents[0], parents[1] = parents[1], parents[0]
	}
	return recombine(f, parents, sweeps, effort)
}
