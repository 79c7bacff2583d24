// Package roof is roof duality (Boros and Hammer 2002), with the probing and
// improving of Rother, Kolmogorov, Lempitsky and Szummer (2007).
//
// One maximum flow, on two nodes a variable and two edges a pair, gives a lower
// bound and values that some minimum has. The flow runs on whole numbers, and
// whatever their rounding could have caused is not claimed. It takes 64 bytes a
// pair, or half of that if some flipping makes the function submodular.
package roof

import (
	"bytes"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/flipping"
	"qpbf/core/internal/reduce"
	"qpbf/core/internal/run"
)

// Unlimited is a budget that never runs out. Budgets count arcs scanned, each a
// few nanoseconds; making the network counts as 8 for each variable and pair.
const Unlimited = math.MaxInt64

// Settle raises the bound of the run's problem to the roof dual of reduction,
// and commits the variables that this settles. If the problem has a labeling,
// the values found are written into it. With no variable left, the minimum is proven.
func Settle(r *run.Run, reduction *reduce.Reduction, work int64) error {
	return (&solver{Run: r, reduction: reduction, left: work}).settle()
}

// Submodular is Settle if some flipping makes the function submodular, when a
// cut proves the minimum. Otherwise it does nothing, usually at once. It returns
// what is left, which may hold settled variables if the run has stopped or its deadline is near.
func Submodular(r *run.Run, reduction *reduce.Reduction) (*reduce.Reduction, error) {
	if flipping.Exact(reduction.Function, r.Stopped) == nil {
		return reduction, nil
	}
	s := &solver{Run: r, reduction: reduction, left: Unlimited}
	err := s.update()
	return s.reduction, err
}

// A solver shrinks the problem of a run.
type solver struct {
	*run.Run
	reduction *reduce.Reduction
	// stale is set when more has been committed than reduction knows of.
	stale bool
	left  int64 // of the budget
	// implied lists combinations that no minimum has. view, once it is set, is
	// the problem that reduction stands for: the run's, with these forbidden.
	implied []core.Combination
	view    *core.Problem
	// solved is the network of reduction with both halves and a maximal flow, or nil.
	solved *network
}

// spend takes work from the budget, and reports whether to go on.
func (s *solver) spend(work int64) bool {
	s.left -= work
	return s.left >= 0 && !s.Stopped()
}

// condition brings the reduction up to date. That cannot be interrupted, so it
// is left stale if the run has stopped or the deadline is near.
func (s *solver) condition() (err error) {
	if !s.stale || s.Stopped() {
		return nil
	}
	view := s.Problem
	if len(s.implied) > 0 {
		constrained := *s.Problem
		constrained.Forbidden = slices.Concat(view.Forbidden, s.implied)
		view = &constrained
	}
	if !reduce.InTime(s.Run, view) {
		return nil
	}
	s.view = view
	s.stale, s.solved = false, nil
	s.reduction, err = reduce.Condition(s.view)
	return err
}

// update settles what it can, and leaves the reduction up to date.
func (s *solver) update() error {
	if err := s.settle(); err != nil {
		return err
	}
	return s.condition()
}

// settle repeats roof duality while rounding may hide something. Each round
// starts from the problem's own coefficients, and the few that are left often
// need no rounding.
func (s *solver) settle() error {
	for again := true; again && s.left >= 0; {
		if err := s.condition(); err != nil || s.stale {
			return err
		}
		again = s.round()
	}
	return nil
}

// round reports whether another could find more.
func (s *solver) round() bool {
	f := s.reduction.Function
	if f.N() == 0 {
		s.OfferMinimum(s.reduction.Expand(nil))
		return false
	}
	if !s.spend(buildCost(f)) {
		return false
	}
	net := s.newNetwork(flipping.Exact(f, s.Stopped))
	if net == nil {
		return false
	}
	var labels core.Labeling
	if net.solve() {
		labels = net.labels()
	}
	// The bound comes last, since a proof stops the run.
	defer s.RaiseBound(net.bound(0))
	if labels == nil {
		return false
	}
	if net.flips == nil {
		s.solved = net
	}
	fixed, merged := s.commit(net.certain(labels))
	if fixed == f.N() {
		s.OfferMinimum(s.reduction.Expand(labels))
		return false
	}
	labelled := s.offer(labels)
	return net.margin > 0 && fixed+merged > 0 && (labelled > fixed || 2*fixed > f.N())
}

func (s *solver) commit(found *findings) (fixed, merged int) {
	if !found.any {
		return 0, 0
	}
	fixings, merges := found.lists()
	s.reduction.Commit(fixings, merges)
	if s.stale = true; s.view != nil {
		s.Problem.Fixed, s.Problem.Merged = s.view.Fixed, s.view.Merged
	}
	return len(fixings), len(merges)
}

// offer fills the gaps in labels from the problem's labeling, and offers the
// result. It returns how many variables had a label.
func (s *solver) offer(labels core.Labeling) int {
	gaps := bytes.Count(labels, []byte{unlabelled})
	if gaps == len(labels) || gaps > 0 && s.Problem.Labeling == nil {
		return len(labels) - gaps
	}
	for u, label := range labels {
		if label == unlabelled {
			labels[u] = s.Problem.Labeling[s.reduction.Variable(u)]
		}
	}
	s.Offer(s.reduction.Expand(labels))
	return len(labels) - gaps
}
