package search

import (
	"math"
	"math/rand/v2"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/presolve/propagate"
	"qpbf/core/internal/search/annealing"
	"qpbf/core/internal/search/exchange"
)

// besideStructure is what is left of the floors of the moves that flip single
// variables, on a part that has structure. They stay in the running because a
// weak penalty may be worth breaking. Hinges alone put no walls in their way.
func (p *part) besideStructure() float64 {
	switch walls := len(p.Structure.Rows) - len(p.Rows) + len(p.Structure.Gadgets); {
	case walls > 0:
		return 0.05
	case p.Rows != nil && p.annealer.dense():
		return max(0.05, 1-50*p.covered, p.feasibleShare)
	case p.Rows != nil:
		return max(0.05, 1-2*p.covered, p.feasibleShare)
	}
	return 0.15
}

func onStructure(p *part) float64 {
	if p.exchanger == nil {
		return 0
	}
	if p.annealer != nil && p.Rows != nil {
		return 0.1 * max(0.2, min(1, 20*p.covered))
	}
	return 0.1
}

// A payoff is a heat from which a task along the structure gained, and how much.
type payoff struct{ heat, gain float64 }

// drawHeat gives a task the heat in focus, or one that paid lately, or a fresh one.
func (p *part) drawHeat(m move, rng *rand.Rand) float64 {
	heat, total, choice := p.exchanger.Heat(rng), 0.0, rng.IntN(4)
	switch {
	case choice == 0:
		return heat
	case choice > 1 || m == exchanges:
		return p.focus.value
	}
	for _, paid := range p.payoffs {
		total += paid.gain
		if rng.Float64()*total < paid.gain {
			heat = paid.heat
		}
	}
	return heat
}

func (p *part) notePayoff(paid payoff) {
	const remembered = 4
	p.payoffs = append(p.payoffs[max(0, len(p.payoffs)+1-remembered):], paid)
}

// prepareStructure lays the structure out, and measures the temperatures of its moves.
func (t *task) prepareStructure() {
	model := exchange.New(t.part.Structure, t.Stopped)
	if model == nil {
		return
	}
	t.Spend(int64(10*t.part.Structure.Objective.Ends() + 100*t.graph.N()))
	var w *exchange.Walker
	t.exchanger, w = model.Calibrate(&t.Effort)
	t.keepBest(w)
}

// exchange anneals along the structure from random starts, in long runs or in
// many short ones. They begin in turn above and below the task's heat, to show which is better.
func (t *task) exchange() {
	shortest, total := 8*t.exchanger.SweepWork, t.exchangeWork()
	each := max(shortest, total>>max(1, t.Rand.IntN(10)-4))
	runs := 2 * max(1, total/each/2)
	if t.part.config.Sweeps > 0 {
		each, runs = total, 1
	}
	var best, runnerUp *exchange.Walker
	for k := int64(0); k == 0 || k < runs && !t.Stopped(); k++ {
		from := t.heat
		if runs > 1 {
			from = around(t.heat, t.number, k)
		}
		w := t.exchanger.Anneal(from, each, &t.Effort)
		if best == nil || w.Beats(best) {
			best, w, t.winner = w, best, from
		}
		if w != nil {
			runnerUp = w
		}
	}
	if runnerUp != nil {
		x, _ := runnerUp.Best()
		best.Splice(x)
	}
	if t.part.config.Quorum > 0 {
		own, _ := best.Best()
		t.witness = new(t.part.score(own))
		t.Spend(int64(2 * (t.graph.N() + t.graph.M())))
	}
	t.keepBest(best)
}

// renew anneals one region after another: of the incumbent while that pays, and else of a lineage of its own.
func (t *task) renew() {
	x, work := t.incumbent.x, t.exchangeWork()/2
	contender := t.number%3 != 0 && (t.incumbentWorn || t.number%3 == 1)
	if contender {
		x = t.contender.x
	}
	if x == nil {
		x, _ = t.exchanger.Anneal(t.heat, work/4, &t.Effort).Best()
	}
	w := t.exchanger.Renew(x, t.heat, work, &t.Effort)
	if contender {
		x, score := w.Best()
		t.offspring = &solution{x, score}
	}
	t.keepBest(w)
}

func (p *part) noteRenewal(t *task, gained bool) {
	switch {
	case t.offspring == nil:
		p.incumbentWorn = !gained
	case p.contender.x == nil || t.offspring.Beats(p.contender.Score):
		p.contender = *t.offspring
	case t.contender.Score == p.contender.Score:
		p.contender = solution{}
	}
}

// tabuExchange is tabu search along the structure.
func (t *task) tabuExchange() {
	t.keepBest(t.exchanger.Tabu(t.promising(), t.heat, t.exchangeWork()/2, &t.Effort))
}

// promising is the labeling that came with the problem, a child of two elite ones, or the incumbent.
func (t *task) promising() core.Labeling {
	switch {
	case t.incoming != nil && (t.number < 3 || t.number%32 == 0):
		return t.incoming
	case len(t.elite) >= poolSize/2 && t.number%4 != 3:
		return t.child(t.elite, func(father, _ core.Labeling) core.Labeling { return father })
	}
	return t.incumbent.x
}

// exchangeWork is the length of a task. It grows with the work done, as plain runs do, and varies more.
func (t *task) exchangeWork() int64 {
	sweeps := float64(t.part.config.Sweeps)
	if sweeps == 0 {
		done := float64(t.workDone) / float64(t.exchanger.SweepWork)
		sweeps = 40 + min(done/8, math.Sqrt(done)*float64(int(4)<<t.Rand.IntN(4)))
	}
	return int64(min(sweeps*float64(t.exchanger.SweepWork), 1<<60))
}

// keepBest proposes the walker's best labeling, with the better pieces of the incumbent in it.
func (t *task) keepBest(w *exchange.Walker) {
	x, score := w.Best()
	if score.Broken == 0 {
		t.newElite = []sample{{x: x, energy: annealing.Energy(score.Energy)}}
	}
	w.Splice(t.incumbent.x)
	x, _ = w.Best()
	t.propose(x)
}

func whileInfeasible(p *part) float64 {
	if p.incumbent.Broken == 0 || p.infeasible {
		return 0
	}
	return 0.25
}

// backtrack looks for a feasible labeling near the incumbent by a complete
// search, which may instead prove that there is none. Each try is longer.
func (t *task) backtrack() {
	b := budget.Until(t.Stopped).Allowing(1e6 + t.workDone/8)
	var x core.Labeling
	x, t.infeasible = propagate.Search(t.part.problem(), t.incumbent.x, b)
	t.Spend(b.Spent())
	t.propose(x)
}
