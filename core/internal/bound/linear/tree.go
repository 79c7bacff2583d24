// Package linear minimises a linear program in integers by branch and cut. Each node is propagated, and bounded by
// a [program.Certificate] on the multipliers of its relaxation. So a node is only closed for a reason that holds under rounding.
//
// A search can be stopped and taken up again. It repeats exactly unless its budget has a deadline.
package linear

import (
	"math"
	"math/rand/v2"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/program"
)

// Options steer a [Tree].
type Options struct {
	// Found hears of each solution within the cutoff. It may refuse one that only the program allows. It should lower the cutoff.
	Found func(x []int64, objective int64) (accepted bool)
	// Unrelaxed leaves the relaxation out, which is quicker where that says little. The program may then have products.
	Unrelaxed bool
	// CutRounds caps those at the root. Probe tries both values of each binary variable there.
	CutRounds int
	Probe     bool
	// Ties says that the cutoff stays at or above the solutions. Of those that agree on all variables with a cost, only one need be found.
	Ties bool
	// Guide has the values that a search without the relaxation tries first, or is nil.
	Guide []int64
	// Memory is the bytes that open nodes may hold, or 0 for the default. Past it the search goes depth first.
	Memory int
	Rand   *rand.Rand
}

// A Tree is one search.
type Tree struct {
	Options
	// Nodes counts those that were visited.
	Nodes int64

	// budget is that of the last call. work is that of those before, and strongWork the part of all that went into strong branching.
	budget           *budget.Budget
	work, strongWork int64
	// rootBound is that before the first branching.
	cutoff, rootBound int64
	// reduction leads back to the program that was given. domains is on its program, with the objective as a last row if that is Unrelaxed.
	reduction *program.Reduction
	domains   *program.Propagator
	*relaxation
	history history

	// current is the node to go on with, and path the nodes whose decisions the domains have.
	current *node
	path    []*node
	// plunge has the open siblings along the path, and open the other nodes.
	plunge  []*node
	plunged int
	open    queue
}

// New searches the program of a reduction, which is linear, and reports values of the program that was reduced. The reduction is nil if there are none.
func New(r *program.Reduction, o Options, b *budget.Budget) *Tree {
	t := &Tree{Options: o, budget: b.Allowing(math.MaxInt64), cutoff: program.MostReach, rootBound: -program.Infinite}
	if t.Memory == 0 {
		t.Memory = defaultMemory
	}
	t.plant(r, -program.Infinite)
	return t
}

// plant starts afresh, on a program whose objective is at least the bound.
func (t *Tree) plant(r *program.Reduction, bound int64) {
	t.reduction, t.current, t.path, t.plunge, t.open = r, nil, nil, nil, nil
	if r == nil {
		return
	}
	p := r.Program
	if t.Unrelaxed {
		p = withObjectiveRow(p)
	} else {
		t.relaxation = newRelaxation(p, nil, t.budget)
	}
	earlier := t.history
	t.domains, t.history = program.NewPropagator(p, t.budget), newHistory(r, t.Guide, t.Rand)
	t.history.inherit(&earlier)
	t.current = &node{variable: -1, bound: max(bound, p.ObjectiveReach(p.Domains).Lower), objective: math.Inf(-1)}
}

// Inherit takes over what an earlier tree has learned of branching. Both are on reductions of one program.
func (t *Tree) Inherit(earlier *Tree) { t.history.inherit(&earlier.history) }

// Cut asks only for solutions whose objective is at most the cutoff.
func (t *Tree) Cut(cutoff int64) { t.cutoff = min(t.cutoff, cutoff) }

// Progress is the share of the gap that has been closed by branching. It is 0 without a cutoff.
func (t *Tree) Progress() float64 {
	if t.rootBound == -program.Infinite || t.cutoff == program.MostReach {
		return 0
	}
	return max(0, float64(t.Bound()-t.rootBound)/float64(max(1, t.cutoff+1-t.rootBound)))
}

// Done reports whether no solution is left within the cutoff, but for ties with those that were found.
func (t *Tree) Done() bool { return t.current == nil }

// Bound is at most the objective of each solution that was not found.
func (t *Tree) Bound() int64 {
	bound := t.cutoff + 1
	if t.current != nil {
		bound = min(bound, t.current.bound)
	}
	for _, n := range t.plunge {
		bound = min(bound, n.bound)
	}
	if len(t.open) > 0 {
		bound = min(bound, t.open[0].bound)
	}
	return bound
}

// Search goes on until the tree is done or the budget has run out.
func (t *Tree) Search(b *budget.Budget) {
	t.work += t.budget.Spent()
	*t.budget = *b.Allowing(math.MaxInt64)
	for t.current != nil && !t.budget.Poll() {
		if t.budget.Spend(200); t.restartIfShrunk() {
			continue
		}
		n := t.current
		switch {
		case n.bound > t.cutoff || !t.enter(n) || t.Ties && t.repeatsSolution():
			t.close()
		case t.Unrelaxed:
			t.visitUnrelaxed(n)
		default:
			t.visit(n)
		}
	}
}

// offer reports whether x is a solution within the cutoff.
func (t *Tree) offer(x []int64) bool {
	objective, violation := t.reduction.Evaluate(x)
	t.budget.Spend(int64(2 * (t.reduction.N() + t.reduction.Size()/2)))
	if violation.Broken > 0 || objective > t.cutoff || !t.Found(t.reduction.Expand(x), objective) {
		return false
	}
	t.history.guide, t.history.found = x, true
	return true
}

// repeatsSolution reports whether each variable with a cost is fixed as the last solution has it.
func (t *Tree) repeatsSolution() bool {
	t.budget.Spend(int64(2 * t.domains.N()))
	for u, w := range t.domains.Cost {
		if !t.history.found || w != 0 && t.domains.Now[u] != program.Only(t.history.guide[u]) {
			return false
		}
	}
	return t.history.found
}
