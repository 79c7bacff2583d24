package search

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/structure"
	"qpbf/core/internal/search/annealing"
	"qpbf/core/internal/search/exchange"
)

// A Part is one function to search, and what is known of it.
type Part struct {
	Graph *view.Graph
	Rows  []core.Constraint
	// Best is the labeling to improve.
	Best core.Labeling
	// Incoming is a labeling whose valley is worth a search, or nil.
	Incoming core.Labeling

	// Relaxed is a good labeling that may break rows, or nil.
	Relaxed core.Labeling
	// Structure is nil unless some was stated or recovered.
	Structure *structure.Structure
	// Labels has a variable, or -1, for each label of each of the source's variables that has more than two.
	Labels [][]int32

	// firm is set if Graph has lowered penalties, which leave ties. It has them a little higher.
	firm *view.Graph
}

func (p *Part) tighten(stopped func() bool) {
	const margin = 0x1p-16
	tight := structure.Tighten(p.Graph, 0, stopped)
	if tight != p.Graph {
		p.Graph, p.firm = tight, structure.Tighten(p.Graph, margin, stopped)
	}
}

// A part is the search on one function.
type part struct {
	Part
	knowledge
	index  int
	config *Config
	// pool is for the moves that flip single variables, and elite for those along the structure.
	pool, elite pool
	atlas       population
	herd        herd
	allocation  allocation
	// plainCredit is the share of the recent gains that came without the structure.
	plainCredit float64
	// covered is the share of the variables that stand in rows.
	covered float64
	// nearMiss is the last labeling that would have been the best but for the rows, until it is repaired.
	nearMiss core.Labeling
	// feasibleShare is the share of the recent results of single flips that met the rows.
	feasibleShare float64
	payoffs       []payoff
	consensus     consensus
	tasks         int
	work          int64
}

// knowledge is what a part has found out. Each task gets a copy.
type knowledge struct {
	// graph has some rows as penalties, and inRows marks the variables of the others.
	graph    *view.Graph
	inRows   []bool
	incoming core.Labeling
	// The next five are set by the first task.
	prepared   bool
	exchanger  *exchange.Annealer
	annealer   *annealer
	submodular bool
	swings     bool
	// focus is the heat for runs along the structure, and tenure is for walks.
	focus, tenure dial
	incumbent     solution
	// incumbentWorn is set when renewing the incumbent last gained nothing, and renewals then turn to the contender.
	incumbentWorn bool
	contender     solution
	// runnersUp are the last results that lost to another task's. Merging saves what they gained.
	runnersUp []core.Labeling
	// lowestSample is the lowest energy by the model. Only samples that reach it are scored exactly.
	lowestSample annealing.Energy
	// bound is at most every exact value of the function. proven is set once the incumbent is a minimum.
	bound      float64
	proven     bool
	infeasible bool
}

func newPart(index int, given Part, c *Config) *part {
	_, covered := model.Mentioned(given.Graph.N(), given.Rows)
	return &part{Part: given, covered: float64(covered) / float64(given.Graph.N()), nearMiss: given.Relaxed, index: index, config: c, pool: newPool(), elite: newPool(), atlas: newAtlas(), herd: newHerd(), knowledge: knowledge{
		graph:        given.Graph,
		incoming:     given.Incoming,
		incumbent:    given.score(given.Best),
		lowestSample: annealing.Energy(math.Inf(1)),
		bound:        math.Inf(-1),
		infeasible:   c.Infeasible,
		tenure:       dial{16, 4, 4 + float64(given.Graph.N())/4},
	}}
}

func (p *part) preparing() bool { return !p.prepared && p.tasks > p.earlyTasks() }

// earlyTasks counts the fusions that go before preparing, or beside it. On a large
// model with many labels, one has a good labeling before the temperatures are known.
func (p *part) earlyTasks() int {
	if p.floor(fuse) > 0 {
		return 1
	}
	return 0
}

// finished allows a part without a feasible labeling some work to find what breaks least.
func (p *part) finished() bool {
	return p.proven || p.agreed() || p.infeasible && p.work > p.config.Usual/4
}

func (p Part) score(x core.Labeling) solution {
	return solution{x, model.Score{Violation: model.ViolationOf(p.problem(), x), Energy: p.Graph.Energy(x)}}
}

func (p Part) problem() *core.Problem {
	return &core.Problem{Function: p.Graph.Function, Constraints: p.Rows}
}

func (p *part) floor(m move) float64 {
	switch {
	case !p.config.AnnealOnly:
		return moves[m].floor(p)
	case m == anneal && p.annealer != nil:
		return 1
	case m == exchanges || m == backtrack:
		return moves[m].floor(p)
	}
	return 0
}

func (p *part) plan(effort budget.Effort) *task {
	t := &task{
		Effort: effort, knowledge: p.knowledge, move: prepare, part: p, workDone: p.work,
		members: slices.Clone(p.pool.members), epoch: p.pool.epoch, elite: slices.Clone(p.elite.members), eliteEpoch: p.elite.epoch,
	}
	t.poolFull, t.quorate = p.pool.full(), p.quorate()
	p.tasks++
	if !p.prepared {
		if p.tasks <= p.earlyTasks() {
			t.move = fuse
		}
		return t
	}
	t.sweeps = p.config.Sweeps
	if t.sweeps == 0 && p.annealer != nil {
		t.sweeps = p.annealer.sweepsAfter(p.work-p.structuredWork(), t.Rand)
	}
	t.move, t.booking = p.allocation.choose(p)
	if p.exchanger != nil {
		t.heat = p.drawHeat(t.move, t.Rand)
	}
	if t.move == repair {
		t.site, p.nearMiss = p.nearMiss, nil
	}
	if t.move == dig {
		t.site = p.atlas.next()
	}
	if t.move == interbreed {
		t.herd = p.herd
		t.herd.members = slices.Clone(p.herd.members)
	}
	t.number = p.allocation[t.move].tasks - 1
	return t
}

func (p *part) structuredWork() int64 {
	return p.allocation[exchanges].spent + p.allocation[renew].spent + p.allocation[tabuExchange].spent
}

func (p *part) absorb(t *task) {
	if t.move == prepare && (t.annealer != nil || t.exchanger != nil) {
		p.adoptModels(t)
	}
	p.learn(t)
	p.tend(t)
	p.noteFeasibility(t)
	p.work += t.Spent()
	settled := p.collect(t)
	standard, ranking := p.elite.standard(), len(p.elite.members) >= poolSize/2
	if t.eliteEpoch == p.elite.epoch {
		p.elite.add(t.newElite)
	}
	promising := ranking && t.eliteEpoch == p.elite.epoch && p.elite.standard() < standard
	before := p.incumbent
	if t.best != nil && !p.proven {
		p.contest(*t.best, t.incumbent.x)
	}
	p.bound, p.proven, p.infeasible = max(p.bound, t.bound), p.proven || t.proven, p.infeasible || t.infeasible
	gained := p.incumbent.Beats(before.Score)
	if gained {
		p.consensus = consensus{}
	}
	voted := p.count(t, settled)
	p.allocation.settle(t, gained || promising || voted)
	if t.move == renew {
		p.noteRenewal(t, gained)
	}
	if gained {
		p.incumbentWorn = false
		p.plainCredit *= 0.75
		if t.move != prepare && len(t.found) > 0 || t.move == repair {
			p.plainCredit += 0.25
		}
		if t.move == exchanges || t.move == renew {
			p.notePayoff(payoff{t.heat, math.Abs(before.Energy - p.incumbent.Energy)})
		}
	}
}

func (p *part) adoptModels(t *task) {
	p.prepared, p.annealer, p.exchanger, p.submodular, p.swings = true, t.annealer, t.exchanger, t.submodular, t.swings
	p.graph, p.inRows = t.graph, t.inRows
	if p.swings {
		p.pool.size = swingPoolSize
	}
	for m := range p.allocation {
		p.allocation[m].cost = moves[m].guess(p, t.Spent()-t.structureWork)
	}
}

// collect files what single flips found. If that ends an epoch of the pool, it returns the epoch's best.
func (p *part) collect(t *task) (settled *sample) {
	if len(t.found) == 0 {
		return nil
	}
	p.lowestSample = min(p.lowestSample, t.found[0].energy)
	if p.swings {
		p.atlas.insert(t.found[0])
	}
	// A dig remembers earlier epochs, and would draw this one into their valleys.
	if t.move == dig || t.epoch != p.pool.epoch || p.config.AnnealOnly {
		return nil
	}
	return p.pool.add(t.found)
}

func (p *part) learn(t *task) {
	switch {
	case t.move == prepare && t.exchanger != nil:
		p.focus.value = t.exchanger.LikelyHeat()
		p.focus.least, p.focus.most = t.exchanger.Heats()
	case t.move == exchanges && t.heat == t.focus.value:
		p.focus.turn(t.winner, t.number)
	case t.move == walk:
		p.tenure.turn(t.winner, t.number)
	}
}

// contest keeps the better of the incumbent and a challenger. The loser is a
// runner-up, unless the challenger was made from it.
func (p *part) contest(challenger solution, origin core.Labeling) {
	loser := challenger
	if !p.incumbent.Beats(challenger.Score) {
		p.incumbent, loser = challenger, p.incumbent
	}
	if !slices.Equal(loser.x, origin) && !slices.Equal(loser.x, p.incumbent.x) {
		p.runnersUp = append([]core.Labeling{loser.x}, p.runnersUp[:min(len(p.runnersUp), 1)]...)
	}
}
