package search

import "qpbf/core/internal/search/annealing"

// afterMerges puts the first population off, since a few merges often solve a grid.
func afterMerges(_ *part, preparing int64) int64 { return 8 * preparing }

// evolve is population annealing: on the way down, copies of good replicas replace
// bad ones. That pays where a function does not come apart into regions, which merging needs.
func (t *task) evolve() {
	const mostStages, shortestStage = 100, 30
	a, sweeps := t.annealer, 4*t.sweeps
	w, hot := a.warm(sweeps, &t.Effort)
	stages := max(1, min(mostStages, sweeps/shortestStage))
	at := func(stage int) float64 { return hot + float64((a.cold()-hot)*float64(stage))/float64(stages) }
	for stage := 0; stage < stages && !t.Stopped(); stage++ {
		if stage > 0 {
			w.(annealing.Population).Cull()
		}
		annealing.Cool(w, at(stage), at(stage+1), sweeps/stages, &t.Effort)
	}
	t.keep(finish(w, mostParents, &t.Effort))
	t.recombineFound()
}
