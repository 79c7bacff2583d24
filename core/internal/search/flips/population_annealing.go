package flips

import (
	"qpbf/core/internal/search"
	"qpbf/core/internal/search/annealing"
	"qpbf/core/internal/search/recombine"
)

var populationAnnealingShares = shares{sparse: 0.4}

const (
	// The first population waits for about so many runs, since a few recombinations often solve a grid.
	runsBeforePopulation = 8
	// A population cools for as long as so many runs.
	populationRuns = 4
	// It is resampled between stages of at least shortestStage sweeps.
	mostStages, shortestStage = 100, 30
)

// populationAnnealing replaces bad replicas by copies of good ones on the way down. That
// pays where a function does not come apart into regions, which recombination needs.
func (f *Family) populationAnnealing(g *genetic) search.Move {
	return f.move("population annealing", f.always(populationAnnealingShares), runsBeforePopulation*f.preparing, func(t *task) search.Job {
		return search.Job{Run: t.annealPopulation, Learn: func() { g.noteRival(t.found[0]) }}
	})
}

func (t *task) annealPopulation() {
	sweeps := populationRuns * t.sweeps
	w, hot := t.Start(sweeps, &t.Effort)
	stages := max(1, min(mostStages, sweeps/shortestStage))
	at := func(stage int) float64 { return hot + float64((t.Cold()-hot)*float64(stage))/float64(stages) }
	for stage := 0; stage < stages && !t.Stopped(); stage++ {
		if stage > 0 {
			w.(annealing.Population).Cull()
		}
		annealing.Cool(w, at(stage), at(stage+1), sweeps/stages, &t.Effort)
	}
	t.finish(w, recombine.MostParents)
	t.voters, t.votes = 1, search.PopulationVotes
	t.recombineFound()
}
