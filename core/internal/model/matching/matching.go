// Package matching sees a problem as graph matching, where its rows allow that: each left point
// takes at most one right point from its candidates, and no right point is taken twice.
//
// The left points are then variables with labels, and the pairs between two of them are one table.
package matching

import (
	"qpbf/core"
	"qpbf/core/internal/base/lists"
	"qpbf/internal/bipartite"
)

// None stands for no point, and for no variable.
const None = bipartite.None

// Labels are the choices of the left points, numbered point by point. They are read-only.
type Labels struct {
	// Left point i has the labels from First[i] to First[i+1].
	First []int32
	// Left, Right and Variable are by label. A label that leaves its point unmatched has no variable.
	Left, Right, Variable []int32
	// Takers lists the labels that take each right point, and MustBeTaken is set if one of them has to.
	Takers      lists.Of[int32]
	MustBeTaken []bool
}

// Points counts the left ones.
func (l *Labels) Points() int32 { return int32(len(l.First) - 1) }

// Add appends a label. Points must come in order, and none may be left out.
func (l *Labels) Add(left, right, variable int32) {
	if l.First == nil {
		l.First = []int32{0}
	}
	l.Left, l.Right, l.Variable = append(l.Left, left), append(l.Right, right), append(l.Variable, variable)
	l.First = append(l.First[:left+1], int32(len(l.Left)))
}

// Finish lists the takers of the right points, once all labels are added.
func (l *Labels) Finish(mustBeTaken []bool) {
	l.Takers, l.MustBeTaken = lists.Members(l.Right, len(mustBeTaken)), mustBeTaken
}

// A Matching has a label for each left point.
type Matching []int32

// A Model is a function and its rows as a matching. It is read-only.
//
// Its costs are the function's, without the constant, times 2^-Exponent. They are rounded
// down, so that a bound on the model is one on the function.
type Model struct {
	// The last label of each left point leaves it unmatched, and costs nothing. It is infeasible where MustMatch is set.
	Labels
	MustMatch []bool
	Cost      []float64
	// Links lists the neighbours of each left point, in order: those with which it shares a pair.
	Links    lists.Of[Link]
	Exponent int

	function *core.Function
	// labelOf is by variable.
	labelOf []int32
	// The row of label a is pairs[rows[a]:rows[a+1]].
	rows  []int
	pairs []float32
}

// A Link leads to a neighbour, whose Count candidates start at the label First. In a row, their costs start at Offset.
type Link struct{ Point, First, Count, Offset int32 }

// Function is what the model states.
func (m *Model) Function() *core.Function { return m.function }

// Unmatched is the label that leaves a point so.
func (m *Model) Unmatched(point int32) int32 { return m.First[point+1] - 1 }

// Row has what a label costs together with each candidate of each neighbour of its point. That is 0
// where the two take the same right point. The row of a label that leaves its point unmatched is empty.
func (m *Model) Row(label int32) []float32 { return m.pairs[m.rows[label]:m.rows[label+1]] }

// Entries counts those of all rows.
func (m *Model) Entries() int { return len(m.pairs) }

// Pair is what a label costs together with a label of the neighbour that a link of its point leads to.
func (m *Model) Pair(label int32, to *Link, other int32) float64 {
	if row, k := m.Row(label), other-to.First; len(row) > 0 && k < to.Count {
		return float64(row[to.Offset+k])
	}
	return 0
}

// Labeling has 1 for each variable that x chooses.
func (m *Model) Labeling(x Matching) core.Labeling {
	y := make(core.Labeling, len(m.labelOf))
	for _, label := range x {
		if u := m.Variable[label]; u != None {
			y[u] = 1
		}
	}
	return y
}

// Matching has the variables that are 1, without any that would use a point again.
func (m *Model) Matching(y core.Labeling) Matching {
	x, taken := make(Matching, m.Points()), make([]bool, len(m.MustBeTaken))
	for point := range m.Points() {
		x[point] = m.Unmatched(point)
	}
	for u, label := range m.labelOf {
		if left, right := m.Left[label], m.Right[label]; y[u] == 1 && x[left] == m.Unmatched(left) && (right == None || !taken[right]) {
			if x[left] = label; right != None {
				taken[right] = true
			}
		}
	}
	return x
}
