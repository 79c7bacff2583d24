package search

import (
	"math"
	"slices"
	"time"

	"qpbf/core"
	"qpbf/core/internal/heat"
)

// A part is the state of the search on one function.
type part struct {
	index    int
	function *core.Function
	config   *Config
	// furnace is nil until the first task is done.
	furnace, near *furnace
	focusedIn     int
	// champion is the best labeling, with its exact energy.
	champion candidate
	// rivals are the last results that came from the champion and lost to another.
	rivals []core.Labeling
	// bar is the lowest energy by the model. Only results that reach it are scored exactly.
	bar    float64
	pool   pool
	ledger ledger
	tasks  int
	work   int64
}

// A task is one move: its inputs, fixed when it was planned, and its results.
type task struct {
	heat.Effort
	move          move
	part          *part
	function      *core.Function
	furnace, near *furnace
	refocused     bool
	sweeps        int
	bar           float64
	champion      candidate
	rivals        []core.Labeling
	members       []candidate
	epoch         int
	// estimate is the work for which the ledger booked it.
	estimate int64

	// found has energies by the model, and best an exact one.
	found   []candidate
	best    *candidate
	elapsed time.Duration
	done    bool
}

func newPart(index int, f *core.Function, start core.Labeling, c *Config) *part {
	return &part{index: index, function: f, config: c, champion: candidate{start, f.Energy(start)}, bar: math.Inf(1)}
}

func (p *part) preparing() bool { return p.furnace == nil && p.tasks > 0 }

func (p *part) plan(effort heat.Effort) *task {
	t := &task{
		Effort: effort, move: prepare, part: p, function: p.function, furnace: p.furnace, near: p.near, bar: p.bar,
		champion: p.champion, rivals: p.rivals, members: slices.Clone(p.pool.members), epoch: p.pool.epoch,
	}
	if p.tasks++; p.furnace == nil {
		return t
	}
	if p.pool.full() && p.focusedIn <= p.pool.epoch && K("refocus", 1) > 0 {
		t.refocused, p.focusedIn = true, p.pool.epoch+1
	}
	t.move, t.sweeps = anneal, p.config.Sweeps
	if t.sweeps == 0 {
		t.sweeps = p.furnace.sweepsAfter(p.work, t.Rand)
		t.sweeps = 10 + int(float64(t.sweeps)*[3]float64{K("e0", 1), K("e1", 1), K("e2", 1)}[p.pool.epoch%3])
	}
	if !p.config.AnnealOnly {
		t.move, t.estimate = p.ledger.choose()
	}
	return t
}

// absorb returns by how much the champion's energy fell.
func (p *part) absorb(t *task) (gain float64) {
	if t.move == prepare && t.furnace != nil {
		p.furnace = t.furnace
		p.ledger = newLedger(p.function, p.furnace, t.Work)
	}
	if t.move == prepare || t.refocused {
		p.near = t.near
	}
	p.work += t.Work
	if len(t.found) > 0 {
		p.bar = min(p.bar, t.found[0].energy)
	}
	if t.epoch == p.pool.epoch && !p.config.AnnealOnly {
		p.pool.add(t.found)
	}
	if t.best != nil {
		loser := *t.best
		if loser.energy <= p.champion.energy {
			gain = p.champion.energy - loser.energy
			p.champion, loser = loser, p.champion
		}
		if !slices.Equal(loser.x, t.champion.x) && !slices.Equal(loser.x, p.champion.x) {
			p.rivals = append([]core.Labeling{loser.x}, p.rivals[:min(len(p.rivals), 1)]...)
		}
	}
	p.ledger.settle(t, gain > 0)
	return gain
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
