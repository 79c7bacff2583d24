package search

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/lower/penalty"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/flipping"
	"qpbf/core/internal/search/annealing"
)

// A move is a kind of task.
type move int

const (
	prepare move = iota
	exactCut
	backtrack
	fuse
	repair
	exchanges
	renew
	tabuExchange
	revisit
	swing
	swingCross
	dig
	anneal
	cross
	tabu
	walk
	merge
	evolve
	interbreed
	randomCut
	moveCount
)

// A row is all that the search knows of a move.
type row struct {
	name string
	run  func(*task)
	// floor is the least share of the work that the move gets on a part, and 0 where it does not apply.
	floor func(*part) float64
	// guess is the work of its first task, given that of preparing the plain moves.
	guess func(p *part, preparing int64) int64
}

var moves = [moveCount]row{
	prepare:      {"prepare", (*task).prepare, nowhere, atOnce},
	exactCut:     {"exact cut", (*task).exactCut, onceIfSubmodular, atOnce},
	backtrack:    {"backtrack", (*task).backtrack, whileInfeasible, atOnce},
	fuse:         {"fuse", (*task).fuse, onLabels, atOnce},
	repair:       {"repair", (*task).repair, onNearMiss, atOnce},
	exchanges:    {"exchange", (*task).exchange, onStructure, atOnce},
	renew:        {"renew", (*task).renew, onStructure, atOnce},
	tabuExchange: {"tabu exchange", (*task).tabuExchange, onStructure, atOnce},
	revisit:      {"revisit", (*task).revisit, whereStartCameIn, atOnce},
	swing:        {"swing", (*task).swing, onFreshSwings, atOnce},
	swingCross:   {"swing cross", (*task).swingCross, onceFilled(0.4, nowhere), atOnce},
	dig:          {"dig", (*task).dig, besideSwings(0.06, nowhere), likeRun},
	anneal:       {"anneal", (*task).anneal, besideSwings(0.06, byLayout(0.25, 0)), likeRun},
	cross:        {"cross", (*task).cross, onceFilled(0.15, byLayout(0.5, 0)), likeRun},
	tabu:         {"tabu", (*task).tabu, onceFilled(0.14, byLayout(0.25, 0)), likeRun},
	walk:         {"walk", (*task).walk, onPlateaus, likeRun},
	merge:        {"merge", (*task).merge, byLayout(0.03, 0.5), likeMerge},
	evolve:       {"evolve", (*task).evolve, byLayout(0, 0.4), afterMerges},
	interbreed:   {"interbreed", (*task).interbreed, onceHerded, likeMerge},
	randomCut:    {"random cut", (*task).randomCut, byLayout(0.02, 0.05), likeCut},
}

func byLayout(dense, sparse float64) func(*part) float64 {
	return func(p *part) float64 {
		floor := sparse
		switch {
		case p.annealer == nil:
			return 0
		case p.annealer.dense():
			floor = dense
		}
		if p.exchanger != nil {
			floor *= p.besideStructure() + float64(2*p.plainCredit)
		}
		return floor
	}
}

func nowhere(*part) float64 { return 0 }

func atOnce(*part, int64) int64              { return 0 }
func likeRun(_ *part, preparing int64) int64 { return preparing }

func likeMerge(p *part, preparing int64) int64 {
	if p.annealer != nil && p.annealer.dense() {
		return preparing + 30*int64(p.graph.M())
	}
	return preparing
}

// prepare lays the function out for the kernels, and measures its temperatures.
func (t *task) prepare() {
	if t.part.Structure != nil {
		t.prepareStructure()
	}
	if !t.part.suitsFlips() {
		return
	}
	var found []sample
	t.structureWork = t.Spent()
	if t.part.Rows != nil {
		guide, rest := penalty.Guide(t.graph.Function, t.part.Rows)
		t.graph = view.Of(guide)
		t.inRows, _ = model.Mentioned(guide.N(), rest)
	}
	t.annealer, found = newAnnealer(t.graph, &t.Effort)
	t.keep(found)
	if t.suitsSwings() {
		t.swings = t.annealer.model.AllowSwings(t.graph, &t.Effort)
	}
	t.submodular = t.part.config.Prove && t.part.Rows == nil && flipping.Exact(t.graph, t.Stopped) != nil
}

// anneal looks for a new valley from a random start.
func (t *task) anneal() {
	t.keep(finish(t.annealer.anneal(t.sweeps, &t.Effort), mostParents, &t.Effort))
}

// cross looks for a valley between two members of the pool.
func (t *task) cross() { t.keep(finish(t.breed(t.sweeps), 1, &t.Effort)) }

// tabu is a short cross, finished by tabu search.
func (t *task) tabu() {
	w := t.breed(t.sweeps / 2).(annealing.Searcher)
	w.Tabu(4*t.sweeps, 6+t.Rand.IntN(16+t.graph.N()/100))
	t.keep(finish(w, 1, &t.Effort))
}

// breed anneals a child of the pool, or a random labeling until the pool is full.
func (t *task) breed(sweeps int) annealing.Walker {
	if !t.poolFull {
		return t.annealer.anneal(sweeps, &t.Effort)
	}
	return t.annealer.reanneal(t.child(t.members, aligned), between(0.45, 0.75, t.Rand), sweeps/2, &t.Effort)
}

// parents draws two members.
func (t *task) parents(members []sample, align func(x, reference core.Labeling) core.Labeling) (mother, father core.Labeling) {
	pick := t.Rand.Perm(len(members))
	mother = members[pick[0]].x
	return mother, align(members[pick[1]].x, mother)
}

// child keeps what two members agree on, and draws the rest.
func (t *task) child(members []sample, align func(x, reference core.Labeling) core.Labeling) core.Labeling {
	mother, father := t.parents(members, align)
	x, coins := make(core.Labeling, len(mother)), uint64(0)
	for u, value := range mother {
		if u%64 == 0 {
			coins = t.Rand.Uint64()
		}
		x[u] = value ^ (value^father[u])&uint8(coins>>(u%64))
	}
	t.Spend(3 * int64(len(x)))
	return x
}

// aligned is x or its mirror image, whichever is nearer to reference.
func aligned(x, reference core.Labeling) core.Labeling {
	if 2*annealing.Differences(x, reference) <= len(x) {
		return x
	}
	x = slices.Clone(x)
	for u := range x {
		x[u] ^= 1
	}
	return x
}

// merge anneals, and recombines the results with what is known.
func (t *task) merge() {
	t.anneal()
	t.recombineFound()
}

// recombineFound searches the blocks on which the task's results, the incumbent
// and the best of the pool agree. Where a function's regions are loosely
// coupled, this collects the best of each parent.
func (t *task) recombineFound() {
	t.recombineWith(slices.Concat(labelings(t.members, 3), labelings(t.found, mostParents)))
}

// recombineWith proposes the best mixture that it finds of the incumbent, the runners-up and others.
func (t *task) recombineWith(others []core.Labeling) {
	parents := slices.Concat([]core.Labeling{t.incumbent.x}, t.runnersUp, others)
	if t.best != nil && t.best.Beats(t.incumbent.Score) {
		parents = append([]core.Labeling{t.best.x}, parents...)
	}
	t.propose(recombine(t.graph, parents, t.held(), 10+t.sweeps/2, &t.Effort))
}
