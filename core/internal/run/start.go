package run

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/search/descent"
)

// Free numbers the problem's free variables, without a look at its pairs. It is the same until more is proven.
func (r *Run) Free() (_ *reduce.Reduction, err error) {
	if r.free == nil {
		if r.free, err = reduce.Substitute(r.Question()); err == nil && r.free.Graph != nil {
			r.whole = r.free.Graph
		}
	}
	return r.free, err
}

// Begin is the start of a published method. It gives the problem a feasible
// labeling, and returns what is left to solve.
//
// Such a method is there to be measured, so it gets the incoming labeling as it
// is, or a random one. Only under a time limit does a descent replace the random
// one. If the method is cut short before [Run.Underway], the descent is offered all the same.
func (r *Run) Begin() (*reduce.Reduction, error) {
	free, err := r.Free()
	if err != nil {
		return nil, err
	}
	// Such a method sees only the relaxation without rows, which has the same variables.
	if r.parent != nil && r.surrogate == nil {
		r.parent.tryBounds(free)
	}
	switch {
	case r.Labeling() != nil:
		r.Offer(free.Nearest(r.Labeling()))
		r.prepareRescue(free)
	case r.Timed():
		r.Offer(r.descended(free, r.greedy(free)))
	default:
		r.OfferRandom(free)
		r.prepareRescue(free)
	}
	return free, free.Build(r.Budget)
}

// Underway says that the method has finished its first round or cut, so that its own result stands.
func (r *Run) Underway() { r.rescue = nil }

// OfferRandom offers a random feasible labeling, and returns its energy.
func (r *Run) OfferRandom(free *reduce.Reduction) float64 {
	return r.Offer(free.Expand(random.Labeling(free.N(), r.Rand(0))))
}

func (r *Run) prepareRescue(free *reduce.Reduction) {
	var x core.Labeling
	if r.Timed() {
		x = r.descended(free, r.greedy(free))
	}
	r.rescue = func() {
		if x == nil {
			// After an interrupt there is time for one pass.
			x = free.Nearest(descent.Greedy(r.whole, budget.Never))
		}
		r.Offer(x)
	}
}

// Construct gives the problem a feasible labeling that is at least as good as a
// greedy one, in one pass over the pairs, and as the trivial ones. It returns the incoming labeling, made
// feasible, or nil.
func (r *Run) Construct(free *reduce.Reduction) (incoming core.Labeling) {
	if r.Labeling() != nil {
		incoming = free.Nearest(r.Labeling())
		r.Offer(incoming)
	}
	r.tryBounds(free)
	if incoming == nil || !r.Stopped() {
		r.offerStart(r.greedy(free))
	}
	return incoming
}

// offerStart keeps x for [Run.Start], in case it loses to a trivial labeling.
func (r *Run) offerStart(x core.Labeling) {
	r.Offer(x)
	if r.trivial != nil {
		r.displaced = r.Problem.Settle(x)
	}
}

func (r *Run) greedy(free *reduce.Reduction) core.Labeling {
	return free.Nearest(descent.Greedy(r.whole, r.Sparing(1).Stopped))
}

// Descend improves the problem's labeling by single flips, until few are left.
// It does nothing a second time.
func (r *Run) Descend(free *reduce.Reduction) {
	if !r.hasDescended {
		r.Offer(r.descended(free, slices.Clone(r.Labeling())))
	}
}

// DescendFromIndicators is Descend, but first tries [Run.IndicatedMinimum], unless a cut is all that the function needs.
func (r *Run) DescendFromIndicators(free *reduce.Reduction) {
	if r.hasDescended {
		return
	}
	if before, profile := r.energy, r.whole.Profile(r.Stopped); profile != nil && profile.Supermodular > 0 {
		r.hasDescended = r.Offer(r.IndicatedMinimum(free, r.Labeling())) <= before
	}
	r.Descend(free)
}

// IndicatedMinimum is the end of a descent from [descent.Indicated], which heeds no rows. It is x if there is no time for that.
func (r *Run) IndicatedMinimum(free *reduce.Reduction, x core.Labeling) core.Labeling {
	b := r.Sparing(1)
	profile := r.whole.Profile(b.Stopped)
	if profile == nil {
		return x
	}
	x = free.Nearest(descent.Indicated(profile, x))
	// The search that follows makes the last flips sooner than further passes would.
	d := descent.Descent{Graph: r.whole, Leave: len(x) >> 6}
	if !r.Constrained() {
		d.Barred = free.Barred()
	}
	r.timeDescent(d, x, b)
	return free.Nearest(x)
}

func (r *Run) descended(free *reduce.Reduction, x core.Labeling) core.Labeling {
	// The last passes over a large problem gain next to nothing.
	r.descend(free, x, len(x)>>10)
	r.hasDescended = true
	return x
}

// Repair offers x after the cheapest flips that lead it into some of the problem's rows.
func (r *Run) Repair(free *reduce.Reduction, rows []core.Constraint, x core.Labeling) {
	x = slices.Clone(x)
	descent.Repair(r.whole, rows, func(u int) bool { return free.Literals[u].Fixed() }, x, r.Stopped)
	r.offerStart(free.Nearest(x))
}

// Polish leaves no single flip that improves the problem's labeling, unless the run is stopped.
func (r *Run) Polish(free *reduce.Reduction) {
	x := slices.Clone(r.Labeling())
	r.descend(free, x, 0)
	r.Offer(x)
}

// PolishAmongRows is Polish by [descent.Swap], which also moves the variables of the rows.
func (r *Run) PolishAmongRows(free *reduce.Reduction) {
	q, b := r.Question(), r.Sparing(1)
	if len(q.Constraints) == 0 || len(q.Forbidden) > 0 || b.Stopped() {
		return
	}
	x := slices.Clone(r.Labeling())
	descent.Swap(r.whole, q.Constraints, func(u int) bool { return free.Literals[u].Fixed() }, x, b.Stopped)
	r.Offer(x)
}

func (r *Run) descend(free *reduce.Reduction, x core.Labeling, leave int) {
	if b := r.Sparing(1); !b.Stopped() {
		r.timeDescent(descent.Descent{Graph: r.whole, Barred: free.Barred(), Leave: leave}, x, b)
	}
}

func (r *Run) timeDescent(d descent.Descent, x core.Labeling, b *budget.Budget) {
	began := b.Now()
	d.Run(x, b.Stopped)
	r.descending = max(r.descending, b.Now().Sub(began))
}
