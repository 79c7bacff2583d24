package alternatives

import (
	"cmp"
	"container/heap"
	"context"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/presolve/propagate"
	"qpbf/internal/stated"
)

// A Prover works on p until that is proven optimal or infeasible, or has a lower bound of at least the cutoff.
type Prover func(ctx context.Context, p *core.Problem, cutoff float64) error

// A partition proves that no labeling below the cutoff is missing, and adds those that are (Lawler 1972).
//
// It splits the domains of the source's variables until each cell has no ranked labeling, and
// then has the prover bound it. A cell takes its parent's bound until its turn comes, so one
// that the cutoff has passed by then costs nothing. A small cell is enumerated.
type partition struct {
	*finder
	*space
	ctx   context.Context
	prove Prover
	open  cells
	made  int
}

// complete proves a list without a distance as a whole. At a distance each place depends on those before it, and has a proof of its own.
func (f *finder) complete(ctx context.Context, prove Prover) (proven bool, err error) {
	// A search has been around a full list already.
	for k := 0; k < len(f.found) && len(f.found) == f.wanted; k++ {
		f.found[k].flooded, f.found[k].visits = true, math.MaxInt
	}
	f.widen()
	ctx, cancel := budget.WithStop(ctx, f.late)
	defer cancel()
	t := &partition{finder: f, space: newSpace(&f.question), ctx: ctx, prove: prove}
	for len(f.chosen) < f.wanted {
		if proven, err = t.exhaust(); !proven || f.distance == 1 {
			return proven, err
		}
		next := f.next()
		if next == nil || next.Energy > f.cutoff() {
			break
		}
		f.choose(next.Labeling)
		f.bound = next.Energy
	}
	return true, nil
}

// exhaust takes the cells lowest bound first, until none can have a labeling below the cutoff.
func (t *partition) exhaust() (proven bool, err error) {
	t.open, proven = cells{{bound: t.bound}}, true
	for len(t.open) > 0 && t.open[0].bound < t.cutoff() {
		if t.budget.Stopped() {
			return false, nil
		}
		settled, err := t.settle(heap.Pop(&t.open).(*cell))
		if err != nil {
			return false, err
		}
		proven = proven && settled
	}
	return proven, nil
}

// settle rules the cell out, lists it or splits it, and reports whether it could.
func (t *partition) settle(c *cell) (bool, error) {
	domains := t.domainsIn(c)
	s, err := t.part(domains, t.distanceRows(domains))
	if err != nil {
		return false, err
	}
	implied, infeasible := propagate.Implied(s.Problem, t.budget)
	if infeasible {
		return true, nil
	}
	narrow := *s.Problem
	narrow.Evidence = slices.Concat(s.Evidence, implied)
	if distance, rows := stated.Loss(s.Problem); narrow.Function.N()-len(narrow.Evidence) <= t.largest && distance == 0 && rows == 0 {
		for count := firstFew; !t.list(part{&narrow, s.back}, count); count *= roundGrowth {
			if t.budget.Stopped() {
				return false, nil
			}
		}
		return true, nil
	}
	inside := t.rankedIn(c)
	if len(inside) == 0 {
		best, settled, err := t.minimize(c, s)
		if best == nil {
			return settled, err
		}
		inside = []core.Labeling{best}
	}
	u, value := t.branch(domains, inside, &narrow)
	if u < 0 {
		return t.distance == 1, nil // At a distance it means that there was no time for all the rows.
	}
	t.split(c, u, domains[u], value)
	return true, nil
}

// rankedIn has the labelings that keep the cell's bound below the cutoff. At a distance there are none, since the best sets the cutoff.
func (t *partition) rankedIn(c *cell) (inside []core.Labeling) {
	cutoff := t.cutoff()
	for k := 0; t.distance == 1 && k < len(t.found) && t.found[k].Energy < cutoff && !t.budget.Poll(); k++ {
		if x := t.found[k].Labeling; t.holds(c, x, t.budget) {
			inside = append(inside, x)
		}
	}
	return inside
}

// minimize returns the cell's best labeling if that is still below the cutoff once it has been added. Otherwise the cell is done with.
func (t *partition) minimize(c *cell, s part) (best core.Labeling, settled bool, err error) {
	cutoff := t.cutoff()
	if err := t.prove(t.ctx, s.Problem, cutoff); err != nil {
		return nil, false, err
	}
	if s.Infeasible || s.LowerBound != nil && *s.LowerBound >= cutoff {
		return nil, true, nil
	}
	if s.Energy(s.Labeling) < math.Inf(1) {
		best = s.back(s.Labeling)
		t.add(best, nil)
	}
	if !s.Optimal() {
		return nil, false, nil
	}
	t.widen()
	if c.bound = *s.LowerBound; max(c.bound, t.question.Energy(best)) >= t.cutoff() {
		return nil, true, nil
	}
	return best, true, nil
}

// branch picks a variable and a value to split at, or -1 if the cell has only one labeling.
//
// Variables on which the labelings inside agree go first, so that the labelings share the cells that
// this leaves, and each is bounded once. Of those, values above the lowest imply the most in the rows.
func (t *partition) branch(domains []stated.Domain, inside []core.Labeling, narrow *core.Problem) (best int, value int64) {
	if t.distance > 1 {
		return t.overcounted(domains, inside[0])
	}
	best = -1
	fixed, bestAgreeing, bestRaised := fixedIn(narrow, len(domains)), 0, false
	for u, d := range domains {
		if t.budget.Spend(int64(len(inside))); best >= 0 && t.budget.Poll() {
			break
		}
		if d.Lowest == d.Highest || fixed[u] {
			continue
		}
		own, agreeing := t.value(inside[0], u), 0
		for _, x := range inside {
			if t.value(x, u) == own {
				agreeing++
			}
		}
		if raised := own > d.Lowest; agreeing > bestAgreeing || agreeing == bestAgreeing && raised && !bestRaised {
			best, value, bestAgreeing, bestRaised = u, own, agreeing, raised
		}
	}
	return best, value
}

// split leaves the cell with the value for last, so that it is taken first. Good labelings are likeliest there, and lower the cutoff for the others.
func (t *partition) split(c *cell, u int, d stated.Domain, value int64) {
	for _, span := range [...][2]int64{{d.Lowest, value - 1}, {value + 1, d.Highest}, {value, value}} {
		if t.made++; span[0] <= span[1] {
			heap.Push(&t.open, &cell{parent: c, variable: u, lowest: span[0], highest: span[1], bound: c.bound, number: t.made})
		}
	}
}

// cells is a heap, with the lowest bound on top and of those the newest.
type cells []*cell

func (h cells) Len() int      { return len(h) }
func (h cells) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *cells) Push(c any)   { *h = append(*h, c.(*cell)) }

func (h cells) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(h[i].bound, h[j].bound), h[j].number-h[i].number) < 0
}

func (h *cells) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
