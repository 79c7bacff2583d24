package search

import (
	"slices"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/search/annealing"
)

// A solution is a labeling and its exact score. The labeling is shared, and never changed.
type solution struct {
	x core.Labeling
	model.Score
}

// A sample is a labeling and its energy by a model's rounded weights. It must
// be scored before it can be a solution.
type sample struct {
	x      core.Labeling
	energy annealing.Energy
	// visits counts the searches around it.
	visits int
}

// A task is one move: its inputs, fixed when it was planned, and its results.
type task struct {
	budget.Effort
	knowledge
	move move
	// number counts the part's earlier tasks of this move.
	number int
	sweeps int
	// site is the labeling whose valley a dig searches.
	site core.Labeling
	// heat is for the moves along the structure.
	heat float64
	// winner is the setting that did best, where a move compares several.
	winner float64
	// workDone is the part's so far.
	workDone int64
	// members and elite are the part's two pools, as they were in these epochs.
	members, elite    []sample
	epoch, eliteEpoch int
	poolFull, quorate bool
	herd              herd

	// structureWork is the part of preparing that went into the structure.
	structureWork   int64
	found, newElite []sample
	best, nearMiss  *solution
	offspring       *solution
	// witness is where the best of its runs along the structure ended, before the incumbent had a hand in it.
	witness *solution

	// The rest is the scheduler's.
	booking
	part    *part
	elapsed time.Duration
	done    bool
}

// propose scores x exactly, as a challenger to the incumbent.
func (t *task) propose(x core.Labeling) {
	if x == nil || slices.Equal(x, t.incumbent.x) || t.best != nil && slices.Equal(x, t.best.x) {
		return
	}
	t.challenge(t.part.score(x))
	t.Spend(int64(2 * (t.graph.N() + t.graph.M())))
}

func (t *task) challenge(s solution) {
	if s.Broken > 0 && s.Energy < t.incumbent.Energy && (t.nearMiss == nil || s.Energy < t.nearMiss.Energy) {
		t.nearMiss = &s
	}
	if t.best == nil || !t.best.Beats(s.Score) {
		t.best = &s
	}
}

// keep takes what walkers found, and proposes the best of it if that could win.
func (t *task) keep(found []sample) {
	t.found = ranked(append(t.found, found...))
	if len(t.found) == 0 || t.found[0].energy > t.lowestSample && t.part.Rows == nil {
		return
	}
	top := t.found[0]
	if energy, exact := t.annealer.model.Exact(top.energy); exact && t.part.Rows == nil {
		t.challenge(solution{top.x, model.Score{Energy: energy}})
	} else if !exact || energy <= t.incumbent.Energy || t.incumbent.Broken > 0 {
		t.propose(top.x)
	}
}
