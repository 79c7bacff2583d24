package search

import (
	"slices"
	"time"

	"qpbf/core"
	"qpbf/core/internal/heat"
)

// A task is one move: its inputs, fixed when it was planned, and its results.
type task struct {
	heat.Effort
	knowledge
	move   move
	sweeps int
	// members is the pool as it was in epoch.
	members []candidate
	epoch   int

	// found has energies by the model, and best an exact one.
	found []candidate
	best  *candidate

	// The rest is the scheduler's. estimate is the work for which the ledger booked the task.
	part     *part
	estimate int64
	elapsed  time.Duration
	done     bool
}

// propose scores x exactly, as a challenger to the champion.
func (t *task) propose(x core.Labeling) {
	if x == nil || slices.Equal(x, t.champion.x) {
		return
	}
	t.challenge(candidate{x, t.function.Energy(x)})
	t.Work += int64(2 * (t.function.N() + t.function.M()))
}

func (t *task) challenge(c candidate) {
	if t.best == nil || c.energy < t.best.energy {
		t.best = &c
	}
}

// keep takes what walkers found, and proposes the best of it if that could win.
func (t *task) keep(found []candidate) {
	t.found = ranked(append(t.found, found...))
	if len(t.found) == 0 || t.found[0].energy > t.bar {
		return
	}
	if top := t.found[0]; t.furnace.model.Exact() {
		t.challenge(candidate{top.x, top.energy + t.function.Constant()})
	} else {
		t.propose(top.x)
	}
}
