package search

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/heat"
)

// A move is a kind of task.
type move int

const (
	prepare move = iota
	anneal
	cross
	tabu
	merge
	randomCut
	guidedCut
	moveCount
)

var moves = [moveCount]struct {
	name string
	run  func(*task)
}{
	prepare:   {"prepare", (*task).prepare},
	anneal:    {"anneal", (*task).anneal},
	cross:     {"cross", (*task).cross},
	tabu:      {"tabu", (*task).tabu},
	merge:     {"merge", (*task).merge},
	randomCut: {"random cut", (*task).randomCut},
	guidedCut: {"guided cut", (*task).guidedCut},
}

// prepare lays the function out for the kernels, and measures its temperatures.
func (t *task) prepare() {
	var found []candidate
	t.furnace, found = newFurnace(t.function, &t.Effort)
	t.keep(found)
}

// anneal looks for a new valley from a random start.
func (t *task) anneal() {
	t.keep(finish(t.furnace.anneal(t.sweeps, &t.Effort), mostParents, &t.Effort))
}

// cross looks for a valley between two members of the pool.
func (t *task) cross() { t.keep(finish(t.breed(t.sweeps), 1, &t.Effort)) }

// tabu is a short cross, finished by tabu search.
func (t *task) tabu() {
	w := t.breed(t.sweeps / 2).(heat.Searcher)
	w.Tabu(4*t.sweeps, 6+t.Rand.IntN(16+t.function.N()/100))
	t.keep(finish(w, 1, &t.Effort))
}

// breed anneals a child of the pool, or a random labeling until the pool is full.
func (t *task) breed(sweeps int) heat.Walker {
	if len(t.members) < poolSize {
		return t.furnace.anneal(sweeps, &t.Effort)
	}
	return t.furnace.reanneal(t.child(), sweeps/2, &t.Effort)
}

// child keeps what two members agree on, and draws the rest.
func (t *task) child() core.Labeling {
	pick := t.Rand.Perm(len(t.members))
	mother := t.members[pick[0]].x
	father := aligned(t.members[pick[1]].x, mother)
	x, coins := make(core.Labeling, len(mother)), uint64(0)
	for u, value := range mother {
		if u%64 == 0 {
			coins = t.Rand.Uint64()
		}
		x[u] = value ^ (value^father[u])&uint8(coins>>(u%64))
	}
	t.Work += 3 * int64(len(x))
	return x
}

// aligned is x or its mirror image, whichever is nearer to reference.
func aligned(x, reference core.Labeling) core.Labeling {
	if 2*heat.Differences(x, reference) <= len(x) {
		return x
	}
	x = slices.Clone(x)
	for u := range x {
		x[u] ^= 1
	}
	return x
}

// merge anneals, and then searches the blocks on which the results, the champion
// and the best of the pool agree. Where a function's regions are loosely
// coupled, this collects the best of each parent.
func (t *task) merge() {
	t.anneal()
	parents := slices.Concat([]core.Labeling{t.champion.x}, t.rivals, labelings(t.members, 3), labelings(t.found, mostParents))
	if t.best != nil && t.best.energy < t.champion.energy {
		parents = append([]core.Labeling{t.best.x}, parents...)
	}
	t.propose(recombine(t.function, parents, 10+t.sweeps/2, &t.Effort))
}
