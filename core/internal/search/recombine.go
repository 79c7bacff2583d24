package search

import (
	"qpbf/core"
	"qpbf/core/internal/heat"
	"qpbf/core/internal/reduce"
)

// recombine is the renormalisation of Houdayer and Martin (1999). It contracts
// what the parents agree on, eliminates what it can, and anneals the rest, whose
// results are parents in turn, to the given depth. Up to rounding, the result is
// no worse than the first parent. It is nil if the work was stopped.
func recombine(f *core.Function, parents []core.Labeling, sweeps, depth int, effort *heat.Effort) core.Labeling {
	const enumerationSteps = 1 << 14
	if effort.Stopped() {
		return nil
	}
	block, count := agreedBlocks(f, parents, effort)
	if float64(count) > K("shrink", 0.7)*float64(f.N()) {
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
		if ys[k] = refine(part.Function, ys[k], sweeps, depth-1, effort); ys[k] == nil {
			return nil
		}
	}
	return c.expand(split.Expand(ys))
}

// refine anneals f and recombines the results with x.
func refine(f *core.Function, x core.Labeling, sweeps, depth int, effort *heat.Effort) core.Labeling {
	u, found := newFurnace(f, effort)
	if u == nil {
		return nil
	}
	for range 1 + int(K("sr", 2))/(1+u.model.Replicas()/2) {
		found = append(found, finish(u.anneal(min(sweeps, int(K("sn", 2)*float64(f.N()))), effort), 8, effort)...)
	}
	parents := append([]core.Labeling{x}, labelings(ranked(found), 8)...)
	if len(parents) > 1 && f.Energy(parents[1]) <= f.Energy(x) {
		parents[0], parents[1] = parents[1], parents[0]
	}
	if depth == 0 {
		return parents[0]
	}
	return recombine(f, parents, sweeps, depth, effort)
}
