package search

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/heat"
)

// A part is the search on one function.
type part struct {
	knowledge
	index  int
	config *Config
	pool   pool
	ledger ledger
	tasks  int
	work   int64
}

// knowledge is what a part has found out. Each task gets a copy.
type knowledge struct {
	function *core.Function
	// furnace is nil until the first task is done.
	furnace *furnace
	// champion is the best labeling, with its exact energy.
	champion candidate
	// rivals are the last results that lost to another task's. Merging saves what they gained.
	rivals []core.Labeling
	// bar is the lowest energy by the model. Only results that reach it are scored exactly.
	bar float64
}

func newPart(index int, f *core.Function, start core.Labeling, c *Config) *part {
	return &part{index: index, config: c, knowledge: knowledge{function: f, champion: candidate{start, f.Energy(start)}, bar: math.Inf(1)}}
}

func (p *part) preparing() bool { return p.furnace == nil && p.tasks > 0 }

func (p *part) plan(effort heat.Effort) *task {
	t := &task{Effort: effort, knowledge: p.knowledge, move: prepare, part: p, members: slices.Clone(p.pool.members), epoch: p.pool.epoch}
	if p.tasks++; p.furnace == nil {
		return t
	}
	t.move, t.sweeps = anneal, p.config.Sweeps
	if t.sweeps == 0 {
		t.sweeps = p.furnace.sweepsAfter(p.work, t.Rand)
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
