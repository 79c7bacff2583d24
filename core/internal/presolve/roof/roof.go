// Package roof is roof duality (Boros and Hammer 2002), with the probing and
// improving of Rother, Kolmogorov, Lempitsky and Szummer (2007).
//
// One maximum flow, on two nodes a variable and two edges a pair, gives a lower
// bound and values that some minimum has. The flow runs on integers, and
// whatever their rounding could have caused is not claimed. It takes 64 bytes a
// pair, or half of that if some flipping makes the function submodular.
//
// Work is counted in arcs scanned; making a network counts as 8 for each
// variable and pair. What was proven when the budget runs out is still returned.
package roof

import (
	"bytes"
	"errors"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/presolve/flipping"
	"qpbf/core/internal/presolve/reduce"
)

// An Incumbent keeps the best labeling of a problem.
type Incumbent interface {
	// Labeling is nil, and Energy is +Inf, until there is one.
	Labeling() core.Labeling
	Energy() float64
	// Offer keeps x unless it is worse, and returns the energy of x.
	Offer(x core.Labeling) float64
	// Underway hears that a flow has finished.
	Underway()
}

// Settle finds the roof dual of a reduction, and the variables that it settles.
// It offers the incumbent's labeling with the values found written into it.
// With no variable left, the bound is the minimum.
func Settle(free *reduce.Reduction, best Incumbent, b *budget.Budget) (reduce.Findings, error) {
	s := newSolver(free, best)
	s.settle(b)
	return s.found, s.err
}

// A solver shrinks a reduction.
type solver struct {
	best      Incumbent
	found     reduce.Findings
	reduction *reduce.Reduction
	// stale is set when more has been found than reduction knows of.
	stale bool
	// implied lists combinations that no minimum has. reduction forbids them too.
	implied []core.Combination
	// solved is the network of reduction with both halves and a maximal flow, or nil.
	solved *network
	err    error
}

func newSolver(free *reduce.Reduction, best Incumbent) *solver {
	return &solver{best: best, found: free.Findings(), reduction: free}
}

func (s *solver) raiseBound(bound float64) { s.found.Bound = max(s.found.Bound, bound) }

// done reports whether there is nothing more to do, or nothing to do it with.
func (s *solver) done(b *budget.Budget) bool {
	return s.err != nil || s.found.Bound >= s.best.Energy() || b.Stopped()
}

// condition brings the reduction up to date, as far as the budget allows.
func (s *solver) condition(b *budget.Budget) {
	if !s.stale || s.done(b) {
		return
	}
	rest, err := s.found.Rest(b, s.implied...)
	if err == nil {
		s.reduction, s.stale, s.solved = rest, false, nil
	} else if !errors.Is(err, budget.ErrSpent) {
		s.err = err
	}
}

// settle repeats roof duality while rounding may hide something. Each round
// starts from the problem's own coefficients, and the few that are left often
// need no rounding.
func (s *solver) settle(b *budget.Budget) {
	for again := true; again; {
		s.condition(b)
		if s.stale {
			return
		}
		again = s.round(b)
	}
}

// round reports whether another could find more.
func (s *solver) round(b *budget.Budget) bool {
	g := s.reduction.Graph
	if g.N() == 0 {
		s.raiseBound(s.best.Offer(s.reduction.Expand(nil)))
		return false
	}
	b.Spend(buildCost(g))
	net := newNetwork(g, s.reduction.Slack, flipping.Exact(g, b.Stopped), b)
	if net == nil {
		return false
	}
	net.solve()
	s.raiseBound(s.reduction.ExactBound(net.bound(0)))
	labels := net.labels()
	if labels == nil {
		return false
	}
	s.best.Underway()
	if net.flips == nil {
		s.solved = net
	}
	ties := net.certain(labels)
	s.commit(ties)
	fixed := ties.Fixed()
	if fixed == g.N() {
		s.raiseBound(s.best.Offer(s.reduction.Expand(labels)))
		return false
	}
	labelled := s.offer(labels)
	return net.margin > 0 && ties.Count() > 0 && (labelled > fixed || 2*fixed > g.N())
}

func (s *solver) commit(ties *reduce.Ties) {
	s.found = s.found.With(s.reduction, ties)
	s.stale = s.stale || ties.Count() > 0
}

// offer fills the gaps in labels from the incumbent, and offers the result. It
// returns how many variables had a label.
func (s *solver) offer(labels core.Labeling) int {
	gaps, x := bytes.Count(labels, []byte{unlabelled}), s.best.Labeling()
	if gaps == len(labels) || gaps > 0 && x == nil {
		return len(labels) - gaps
	}
	for u, label := range labels {
		if label == unlabelled {
			labels[u] = x[int(s.reduction.Origins[u])]
		}
	}
	s.best.Offer(s.reduction.Expand(labels))
	return len(labels) - gaps
}
