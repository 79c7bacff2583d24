// Package labels minimises a small sum of tables on one or two variables, by depth-first branch and bound.
//
// Each node is made full directional arc consistent (Larrosa and Schiex 2003): costs move from the tables
// to the labels, and from those into the bound. It branches where the labels are fewest for the failures
// that their tables have caused (Boussemart and others 2004). Costs are rounded as they move, so a search that
// ends shows only that no labeling is lower by more than rounding. It is for moves, and not for proofs.
package labels

import (
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
)

const (
	// A labeling must gain this share of the first gap to count as lower.
	leastGain = 0x1p-20
	// A cost of less than this share of the gap is not worth moving.
	leastMoved = 0x1p-10
	// The first dive ends after firstRestart failures, and each later one after half as many again.
	firstRestart = 100
)

// A Model has its variables in the order in which costs should flow back: the bound gathers at the first.
type Model struct {
	// Unaries has the cost of each label of each variable. +Inf forbids.
	Unaries [][]float64
	Tables  []Table
}

// A Table has the costs of two different variables, with a row for each label of U. +Inf forbids.
type Table struct {
	U, V  int
	Costs []float64
}

// Energy adds up the costs of a labeling.
func (m *Model) Energy(x []int32) (energy float64) {
	for u, label := range x {
		energy += m.Unaries[u][label]
	}
	for _, t := range m.Tables {
		energy += t.Costs[int(x[t.U])*len(m.Unaries[t.V])+int(x[t.V])]
	}
	return energy
}

// Improve overwrites x, whose energy must be finite, with the lowest labeling that it finds. It reports whether the search ended before the budget.
func (m *Model) Improve(x []int32, b *budget.Budget) (complete bool) {
	s := &search{network: newNetwork(m, x, b), best: x}
	if b.Poll() {
		return false
	}
	for s.patience = firstRestart; s.propagate() && !b.Poll(); s.patience += s.patience / 2 {
		s.failures = 0
		if s.dive() {
			break
		}
	}
	return !b.Ended()
}

type search struct {
	*network
	best               []int32
	failures, patience int
}

// dive searches below a consistent node, and reports whether it was through before its patience. It keeps the labels that it has
// ruled out at that node, so the caller must undo those.
func (s *search) dive() (through bool) {
	for s.failures < s.patience && !s.Poll() {
		v := s.mostConstrained()
		if v == nil {
			s.keep()
			return true
		}
		place, mark := s.cheapest(v), s.mark()
		label := v.labels[place]
		s.assign(v, place)
		through = !s.propagate() || s.dive()
		if s.undo(mark); !through {
			return false
		}
		s.remove(v, slices.Index(v.labels, label))
		if !s.propagate() {
			s.failures++
			return true
		}
	}
	return false
}

func (s *search) keep() {
	for u := range s.variables {
		s.best[u] = s.variables[u].labels[0]
	}
	s.ceiling = s.bound - s.margin
}

// mostConstrained is nil if each variable has one label left.
func (s *search) mostConstrained() (chosen *variable) {
	highest := -1.0
	for u := range s.variables {
		v := &s.variables[u]
		if v.count == 1 {
			continue
		}
		var blame float64
		for _, a := range v.arcs {
			if a.to.count > 1 {
				blame += a.blame + a.back.blame
			}
		}
		s.Spend(int64(2 + 2*len(v.arcs)))
		if merit := blame / float64(v.count); merit > highest {
			chosen, highest = v, merit
		}
	}
	return chosen
}

// cheapest is the place of such a label, and of the best labeling's among equals.
func (s *search) cheapest(v *variable) (place int) {
	lowest := math.Inf(1)
	for k, label := range v.live() {
		if cost := v.costs[label]; cost < lowest || cost == lowest && label == s.best[v.index] {
			place, lowest = k, cost
		}
	}
	return place
}
