package flips

import (
	"qpbf/core"
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/annealing"
	"qpbf/core/internal/search/population"
	"qpbf/core/internal/search/recombine"
)

var (
	annealingShares = shares{bifurcating: 0.06, dense: 0.25}
	crossoverShares = shares{bifurcating: 0.15, dense: 0.5}
	tabuShares      = shares{bifurcating: 0.14, dense: 0.25}
	// A child is annealed from this share of the freezing temperature.
	childTemperature = annealing.Range{Low: 0.45, High: 0.75}
)

const (
	tabuStepsForEachSweep = 4
	// The tenure is leastTenure and a draw below tenureSpread, which grows by one for each variablesForEachTenure.
	leastTenure, tenureSpread, variablesForEachTenure = 6, 16, 100
)

// annealing looks for a new valley from a random start.
func (f *Family) annealing() search.Move {
	return f.move("annealing", f.always(annealingShares), f.preparing, stateless((*task).anneal))
}

func (t *task) anneal() {
	t.finish(t.Anneal(t.sweeps, &t.Effort), recombine.MostParents)
	t.voters, t.votes = len(t.found), search.RunVotes
}

// crossover looks for a valley between two members of the pool.
func (f *Family) crossover() search.Move {
	return f.move("crossover", f.oncePooled(crossoverShares), f.preparing, stateless(func(t *task) {
		t.finish(t.annealChild(t.sweeps), 1)
	}))
}

// tabuSearch is a short crossover, finished by tabu search.
func (f *Family) tabuSearch() search.Move {
	return f.move("tabu search", f.oncePooled(tabuShares), f.preparing, stateless(func(t *task) {
		w := t.annealChild(t.sweeps / 2).(annealing.Searcher)
		w.Tabu(tabuStepsForEachSweep*t.sweeps, leastTenure+t.Rand.IntN(tenureSpread+t.N()/variablesForEachTenure))
		t.finish(w, 1)
	}))
}

// annealChild anneals a child of the pool, or a random labeling until the pool is full.
func (t *task) annealChild(sweeps int) annealing.Walker {
	if !t.pool.Full() {
		return t.Anneal(sweeps, &t.Effort)
	}
	mother, father := t.parents()
	child := population.UniformCrossover(mother, father, &t.Effort)
	return t.Reanneal(child, childTemperature.Draw(t.Rand), sweeps/2, &t.Effort)
}

func (t *task) parents() (mother, father core.Labeling) {
	return population.Aligned(population.Parents(t.pool.Members, t.Rand))
}
