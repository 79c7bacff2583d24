package structure

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
)

// Labels are distinct if at most one in mostStrays of their pairs is light, and of the chains shares its label in a local minimum.
const mostStrays = 8

// findDistinctLabels finds a penalty on any two chains that have the same label, as in an assignment or a tour. Chains
// keep their labels in order, but exchanging 0 and 1 hides which end is the first.
func (r *recovery) findDistinctLabels() {
	q, first := r.Objective, r.groups[0].Terms
	if len(r.groups) > len(first) || slices.ContainsFunc(r.groups, func(g model.Row) bool { return len(g.Terms) != len(first) }) {
		return
	}
	pair := func(a, b core.Term) float64 { return q.at(int32(a.Variable), int32(b.Variable)) }
	columns, couplings := make([][]core.Term, len(first)), []float64(nil)
	for _, g := range r.groups {
		if r.stopped() {
			return
		}
		var lead float64
		for label, column := range columns {
			for _, earlier := range column {
				lead += pair(earlier, g.Terms[label]) - pair(earlier, g.Terms[len(first)-1-label])
			}
		}
		for label, t := range g.Terms {
			if lead < 0 {
				label = len(first) - 1 - label
			}
			for _, earlier := range columns[label] {
				couplings = append(couplings, pair(earlier, t))
			}
			columns[label] = append(columns[label], t)
		}
	}
	coupling := median(couplings)
	if coupling <= 0 || couplings[len(couplings)/mostStrays] < coupling/2 {
		return
	}
	rows, shared := make([]model.Row, len(columns)), 0
	for label, column := range columns {
		rows[label] = model.Row{Constraint: core.Exactly(0.5, column...), Penalty: coupling / 2}
		for _, x := range r.minima() {
			shared += max(0, int(rows[label].Sum(x))-1)
		}
	}
	if mostStrays*shared <= sampledMinima*len(r.groups) {
		r.takeOut(rows, nil)
	}
}
