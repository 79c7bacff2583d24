package sparse

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/run"
	"qpbf/internal/exact"
	"qpbf/internal/stated"
)

// A lister states the terms of the open variables, from the model's own numbers.
type lister struct {
	*stated.GridModel
	*run.Remainder
	builder *core.Builder
	// number has each variable's place among the open ones, or is fixed.
	number []int32
	// magnitude adds up the sizes of the numbers, and fractional is set once one is no integer.
	magnitude  float64
	fractional bool
}

const fixed = -1

// list gives the remainder its problem. Beside constraints, all variables must be open. It returns [budget.ErrSpent] if it was stopped.
func list(m *stated.GridModel, rest *run.Remainder, stopped func() bool) error {
	l := &lister{GridModel: m, Remainder: rest, builder: core.NewBuilder(len(rest.Open)), number: slices.Repeat([]int32{fixed}, m.N())}
	x := make(core.Labeling, len(rest.Open))
	for k, u := range rest.Open {
		l.number[u], x[k] = int32(k), uint8(rest.Values[u])
	}
	if paced := budget.Paced(stopped); !l.addVariables(paced) || !l.addEdges(paced) {
		return budget.ErrSpent
	}
	f, err := l.builder.Build()
	if err != nil {
		return err
	}
	rest.Problem = &core.Problem{Function: f, Constraints: m.Rows, Labeling: x}
	rest.Rounding, rest.Exact = rest.Rounding+l.builder.Rounding(), !l.fractional && l.magnitude < 1<<50
	return nil
}

// addVariables lists the pairs in the order of the function's rows, which spares the builder a sort.
func (l *lister) addVariables(stopped func(work int) bool) (finished bool) {
	type direction struct {
		stated.Offset
		shift  int
		second bool
	}
	var directions []direction
	for o := range l.Neighbours.Steps() {
		back := stated.Offset{Step: stated.Point{-o.Step[0], -o.Step[1], -o.Step[2]}, Weights: o.Weights}
		directions = append(directions, direction{o, l.Index(o.Step), false}, direction{back, -l.Index(o.Step), true})
	}
	slices.SortStableFunc(directions, func(a, b direction) int { return cmp.Compare(a.shift, b.shift) })
	for k, variable := range l.Open {
		u, at := int(variable), l.Place(int(variable))
		if costs := l.Unaries.Costs; !costs.Absent() {
			if zero, one := costs.At(2*u), costs.At(2*u+1); !math.IsInf(max(zero, one), 1) {
				l.addDifference(k, l.Sign*zero, l.Sign*one)
			}
		}
		for i := range directions {
			d := &directions[i]
			// A pair of two open variables is listed from the lower one.
			switch v := u + d.shift; {
			case !l.Inside(stated.Point{at[0] + d.Step[0], at[1] + d.Step[1], at[2] + d.Step[2]}):
			case v < u && l.number[v] != fixed, v == u && d.second:
			case d.second:
				l.addPair(v, u, d.Weight(v), l.Neighbours.Table)
			default:
				l.addPair(u, v, d.Weight(u), l.Neighbours.Table)
			}
		}
		if stopped(20 * (1 + len(directions))) {
			return false
		}
	}
	return true
}

func (l *lister) addEdges(stopped func(work int) bool) (finished bool) {
	t, own := l.Neighbours, make(stated.PairTable, 4)
	for k := range len(t.Edges) / 2 {
		switch u, v := int(t.Edges[2*k]), int(t.Edges[2*k+1]); {
		case l.number[u]&l.number[v] == fixed:
		case t.EdgeTables.Absent():
			l.addPair(u, v, t.EdgeWeights.At(k), t.Table)
		default:
			for i := range own {
				own[i] = t.EdgeTables.At(4*k + i)
			}
			l.addPair(u, v, 1, own)
		}
		if stopped(20) {
			return false
		}
	}
	return true
}

// hear takes note of a number that goes into the function.
func (l *lister) hear(w float64) float64 {
	l.magnitude, l.fractional = l.magnitude+math.Abs(w), l.fractional || !exact.IsInteger(w)
	return w
}

// addDifference adds the costs of an open variable's two labels, apart from a constant.
func (l *lister) addDifference(k int, zero, one float64) {
	l.builder.AddLinear(k, l.hear(one))
	l.builder.AddLinear(k, l.hear(-zero))
}

// addPair is for two variables of which at least one is open.
func (l *lister) addPair(u, v int, weight float64, table stated.PairTable) {
	first, second := int(l.number[u]), int(l.number[v])
	if weight *= l.Sign; weight == 0 {
		return
	}
	if table == nil && first != fixed && second != fixed {
		l.builder.AddCut(first, second, l.hear(weight))
		return
	}
	var costs [2][2]float64
	for k := range 4 {
		product := exact.TwoProduct(weight, table.At(k/2, k%2, 2))
		costs[k/2][k%2], l.Rounding = product[0], l.Rounding+2*math.Abs(product[1])
	}
	switch a, b := l.Values[u], l.Values[v]; {
	case first == fixed:
		l.addDifference(second, costs[a][0], costs[a][1])
	case second == fixed:
		l.addDifference(first, costs[0][b], costs[1][b])
	default:
		l.builder.AddPairwise(first, second, l.hear(costs[0][0]), l.hear(costs[0][1]), l.hear(costs[1][0]), l.hear(costs[1][1]))
	}
}
