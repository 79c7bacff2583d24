package flips

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/population"
	"qpbf/core/internal/search/recombine"
)

var recombinationShares = shares{bifurcating: 0.03, dense: 0.03, sparse: 0.5}

const (
	// pooledParents are the pool's best.
	pooledParents = 3
	// The blocks are annealed for half a run, and leastBlockSweeps more.
	leastBlockSweeps = 10
	// contractionWork is for each pair of a matrix, where contracting costs far more than a run.
	contractionWork = 30
)

// recombination anneals, and recombines the results with what is known. Where a
// function's regions are loosely coupled, this collects the best of each parent.
func (f *Family) recombination(g *genetic) search.Move {
	return f.move("recombination", f.always(recombinationShares), f.recombinationCost(), func(t *task) search.Job {
		return search.Job{
			Run: func() {
				t.anneal()
				t.recombineFound()
			},
			Learn: func() { g.recruit(t.found) },
		}
	})
}

func (f *Family) recombinationCost() int64 {
	if f.Dense() {
		return f.preparing + contractionWork*int64(f.graph.M())
	}
	return f.preparing
}

func (t *task) recombineFound() {
	t.recombineWith(slices.Concat(population.Labelings(t.pool.Members, pooledParents), population.Labelings(t.found, recombine.MostParents)))
}

// recombineWith proposes the best mixture that it finds of the incumbent, the runners-up and others.
func (t *task) recombineWith(others []core.Labeling) {
	parents := slices.Concat([]core.Labeling{t.Incumbent.X}, t.RunnersUp, others)
	if t.Best != nil && t.Best.Beats(t.Incumbent.Score) {
		parents = append([]core.Labeling{t.Best.X}, parents...)
	}
	t.Propose(recombine.Parents(t.graph, parents, t.held(), leastBlockSweeps+t.sweeps/2, &t.Effort))
}
