package sparse

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/base/parallel"
	"qpbf/core/internal/run"
	"qpbf/internal/exact"
	"qpbf/internal/pages"
	"qpbf/internal/stated"
)

// fixed is the number of a variable that is not open.
const fixed = -1

// A lister states the terms of the open variables, from the model's own numbers. It
// writes the function's rows in place, since a builder would hold all pairs a second time.
type lister struct {
	*stated.GridModel
	*run.Remainder
	// number has each variable's place among the open ones.
	number []int32
	// directions has each offset forwards and backwards, by the distance that it goes.
	directions []direction
	// ends has, for each open variable, twice the number of each of its edges, plus 1 at the second end.
	ends lists.Of[int32]

	// linear and row are those of the variable at hand.
	linear exact.Running
	row    []pair
	// rounding is a piece's part of the remainder's.
	rounding float64
}

type direction struct {
	stated.Offset
	shift  int
	second bool
}

// A pair has a part of the capacity between the variable at hand and a later one.
type pair struct {
	other    int32
	capacity float64
}

// list gives the remainder its problem, or returns [budget.ErrSpent]. Beside constraints, all variables must be open.
func list(m *stated.GridModel, rest *run.Remainder, threads int, stopped func() bool) error {
	l, n := newLister(m, rest), len(rest.Open)
	// Each piece writes where it would begin if no pair were missing, and the gaps are closed afterwards.
	room := func(k int) int { return k*len(l.directions)/2 + l.ends.Start[k] }
	linear, start, others, capacities := make([]float64, n), make([]int, n+1), pages.Make[int32](room(n)), pages.Make[float64](room(n))
	x, rounding := make(core.Labeling, n), make([]float64, (n+piece-1)/piece)
	if !parallel.Ranges(threads, n, piece, stopped, func(_, from, to int) {
		own, ownOthers, ownCapacities := *l, others[room(from):][:0], capacities[room(from):][:0]
		for k := from; k < to; k++ {
			u := int(rest.Open[k])
			own.gather(int32(k), u)
			linear[k], own.rounding, x[k] = own.linear.High, own.rounding+math.Abs(own.linear.Low), uint8(rest.Values[u])
			ownOthers, ownCapacities = own.appendRow(ownOthers, ownCapacities)
			start[k+1] = len(ownOthers)
		}
		rounding[from/piece] = own.rounding
	}) {
		return budget.ErrSpent
	}
	for from := 0; from < n; from += piece {
		to := min(from+piece, n)
		copy(others[start[from]:], others[room(from):][:start[to]])
		copy(capacities[start[from]:], capacities[room(from):][:start[to]])
		for k := from; k < to; k++ {
			start[k+1] += start[from]
		}
		rest.Rounding += rounding[from/piece]
	}
	others, capacities = others[:start[n]], capacities[:start[n]]
	f, err := core.NewFunction(core.Cut, 0, linear, start, others, capacities)
	rest.Problem = &core.Problem{Function: f, Constraints: m.Rows, Labeling: x}
	// Doubling covers the rounding of this sum itself. Products and halves of the very smallest numbers lose a little more.
	if rest.Rounding, rest.Integer = 2*rest.Rounding, allIntegers(m); !rest.Integer {
		rest.Rounding += 0x1p-1000
	}
	return err
}

func newLister(m *stated.GridModel, rest *run.Remainder) *lister {
	l := &lister{GridModel: m, Remainder: rest, number: slices.Repeat([]int32{fixed}, m.N())}
	for k, u := range rest.Open {
		l.number[u] = int32(k)
	}
	for o := range m.Neighbours.Steps() {
		back := stated.Offset{Step: stated.Point{-o.Step[0], -o.Step[1], -o.Step[2]}, Weights: o.Weights}
		l.directions = append(l.directions, direction{o, m.Index(o.Step), false}, direction{back, -m.Index(o.Step), true})
	}
	slices.SortStableFunc(l.directions, func(a, b direction) int { return cmp.Compare(a.shift, b.shift) })
	var ends []int32
	for end, u := range m.Neighbours.Edges {
		if l.number[u] != fixed {
			ends = append(ends, int32(end))
		}
	}
	l.ends = lists.Gather(len(rest.Open), func(add func(int32, int32)) {
		for _, end := range ends {
			add(l.number[m.Neighbours.Edges[end]], end)
		}
	})
	return l
}

// gather takes the terms of u, which is the k-th open variable.
func (l *lister) gather(k int32, u int) {
	l.linear, l.row = exact.Running{}, l.row[:0]
	if costs := l.Unaries.Costs; !costs.Absent() {
		// A variable with a forbidden label is open only beside constraints, and then has evidence.
		if zero, one := costs.At(2*u), costs.At(2*u+1); !math.IsInf(zero+one, 1) {
			l.add(l.Sign * one)
			l.add(-l.Sign * zero)
		}
	}
	t, at := l.Neighbours, l.Place(u)
	for i := range l.directions {
		switch d := &l.directions[i]; {
		case !l.Inside(stated.Point{at[0] + d.Step[0], at[1] + d.Step[1], at[2] + d.Step[2]}):
		case !d.second:
			l.addEnd(k, u+d.shift, false, d.Weight(u), t.Table)
		case t.Table != nil || d.shift > 0 || l.number[u+d.shift] == fixed:
			l.addEnd(k, u+d.shift, true, d.Weight(u+d.shift), t.Table)
		}
	}
	var own [4]float64
	for _, end := range l.ends.At(k) {
		v, edge := int(t.Edges[end^1]), int(end/2)
		if t.EdgeTables.Absent() {
			l.addEnd(k, v, end%2 == 1, t.EdgeWeights.At(edge), t.Table)
			continue
		}
		for i := range own {
			own[i] = t.EdgeTables.At(4*edge + i)
		}
		l.addEnd(k, v, end%2 == 1, 1, own[:])
	}
}

func (l *lister) add(w float64) { l.rounding += l.linear.Add(w) }

// addEnd takes the share that the k-th open variable has in a pair with v, of which it is the first end or else the second.
func (l *lister) addEnd(k int32, v int, second bool, weight float64, table stated.PairTable) {
	other := l.number[v]
	if weight *= l.Sign; table == nil && other != fixed {
		if other > k {
			l.row = append(l.row, pair{other, weight})
		}
		return
	}
	// The first index is the variable's own label.
	var costs [2][2]float64
	for i := range 4 {
		product := exact.TwoProduct(weight, table.At(i/2, i%2, 2))
		costs[i/2][i%2], l.rounding = product[0], l.rounding+math.Abs(product[1])
	}
	if second {
		costs[0][1], costs[1][0] = costs[1][0], costs[0][1]
	}
	if other == fixed {
		l.add(costs[1][l.Values[v]])
		l.add(-costs[0][l.Values[v]])
		return
	}
	for _, cost := range [...]float64{costs[1][0], -costs[0][0], costs[1][1], -costs[0][1]} {
		l.add(cost / 2)
	}
	if other > k {
		l.row = append(l.row, pair{other, costs[0][1] / 2}, pair{other, -costs[0][0] / 2}, pair{other, costs[1][0] / 2}, pair{other, -costs[1][1] / 2})
	}
}

// appendRow adds up the parts of each pair.
func (l *lister) appendRow(others []int32, capacities []float64) ([]int32, []float64) {
	if len(l.Neighbours.Edges) > 0 {
		slices.SortStableFunc(l.row, func(a, b pair) int { return cmp.Compare(a.other, b.other) })
	}
	for rest := l.row; len(rest) > 0; {
		other, sum := rest[0].other, exact.Running{High: rest[0].capacity}
		for rest = rest[1:]; len(rest) > 0 && rest[0].other == other; rest = rest[1:] {
			l.rounding += sum.Add(rest[0].capacity)
		}
		if l.rounding += math.Abs(sum.Low); sum.High != 0 {
			others, capacities = append(others, other), append(capacities, sum.High)
		}
	}
	return others, capacities
}
