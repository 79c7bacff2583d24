package grid

import (
	"errors"
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/internal/stated"
)

// Beyond these, a number in the search's own scale counts as no larger, so that single precision never overflows.
const largestTarget, largestCost = 1e12, 1e24

// A Model is a [stated.GridModel] in a scale in which its pair terms weigh about 1. Only its tangent ever changes.
type Model struct {
	Layout
	Source *stated.GridModel
	// Scale multiplies the source's terms. It is a power of two, with the source's sign.
	Scale float64
	// Convolution is nil without one. So is Squares, whose rows add Weights·(sum - Targets)².
	Convolution *Convolution
	Squares     *Matrix
	Weights     []float32
	Targets     []float64
	// Rows has the constraints, or is nil.
	Rows *Matrix
	neighbours
	// Diagonal has the weight that the squares give the square of each variable.
	Diagonal []float32
	// Tangent, unless it is nil, has a further cost for each label of each variable, which stands for the Gaussian kernels.
	Tangent []float32

	// unary is in the source's scale. It has the evidence too, and the terms between a variable and itself.
	unary []float64
}

// New returns [budget.ErrSpent] if it was stopped.
func New(source *stated.GridModel, threads int, stopped func() bool) (*Model, error) {
	longest := kernelReach(&source.Squares.Convolution)
	for o := range source.Neighbours.Steps() {
		for axis, d := range o.Step {
			longest[axis] = max(longest[axis], d, -d)
		}
	}
	m := &Model{Layout: newLayout(source.Grid, longest), Source: source}
	if m.Cells > math.MaxInt32/rowsAtOnce {
		return nil, errors.New("with the padding for its kernel and its offsets, the grid is too large to search")
	}
	m.Threads, m.Stopped, m.unary = threads, stopped, source.OwnCosts(true)
	m.Convolution = newConvolution(&m.Layout, &source.Squares.Convolution)
	if !m.layMatrices() {
		return nil, budget.ErrSpent
	}
	m.scale()
	m.layNeighbours()
	if m.findDiagonal(); stopped() {
		return nil, budget.ErrSpent
	}
	return m, nil
}

func (m *Model) layMatrices() (finished bool) {
	squares, rows := &m.Source.Squares.Matrix, m.Source.Rows
	switch count := len(squares.Targets); {
	case count > 0 && squares.Starts == nil:
		m.Squares = newDense(&m.Layout, squares.Entries, count)
	case count > 0:
		m.Squares = NewSparse(&m.Layout, count, len(squares.Entries), func(i int, add func(int, float64)) {
			entries, variables := squares.Row(i)
			for k, u := range variables {
				add(int(u), entries[k])
			}
		})
	}
	if len(rows) > 0 {
		m.Rows = NewSparse(&m.Layout, len(rows), len(rows[0].Terms), func(i int, add func(int, float64)) {
			for _, t := range rows[i].Terms {
				add(t.Variable, t.Weight)
			}
		})
	}
	return !m.Stopped()
}

// scale goes by the heaviest kind of pair term, or else by the unaries.
func (m *Model) scale() {
	squares, size := &m.Source.Squares.Matrix, m.neighbourSize()
	if c := m.Convolution; c != nil {
		size = max(size, math.Abs(c.Weight))
	}
	for i := range squares.Targets {
		if m.Squares.Sizes[i] > 0 {
			size = max(size, math.Abs(squares.RowWeight(i))*m.Squares.Units[i]*m.Squares.Units[i])
		}
	}
	if size = max(size, largestSize(m.Source.Gaussians.Weights)*m.tableUnit); size == 0 {
		size = largestSize(m.unary)
	}
	m.Scale = m.Source.Sign / powerOfTwo(size)
	if m.Convolution != nil {
		m.Convolution.Weight *= m.Scale
	}
	for i, target := range squares.Targets {
		unit := m.Squares.Units[i]
		m.Weights = append(m.Weights, float32(m.Scale*squares.RowWeight(i)*unit*unit*float64(min(1, m.Squares.Sizes[i]))))
		m.Targets = append(m.Targets, max(-largestTarget, min(target/unit, largestTarget)))
	}
}

func (m *Model) findDiagonal() {
	m.Diagonal = m.Plane()
	if c := m.Convolution; c != nil {
		inside := m.Plane()
		for cell := range m.Variables(m.First, m.End) {
			inside[cell] = 1
		}
		m.Pass(func(_, from, to int) { c.addDiagonal(m.Diagonal, inside, from, to) })
	}
	if m.Squares != nil {
		m.Pass(func(_, from, to int) { m.Squares.AddSizes(m.Diagonal[from:to], m.Weights, from, true) })
	}
}

// powerOfTwo is the greatest that is at most a size, and 1 for 0.
func powerOfTwo(size float64) float64 {
	if size == 0 {
		return 1
	}
	_, exponent := math.Frexp(size)
	return math.Ldexp(1, max(exponent-1, -1000))
}

// largestSize leaves out +Inf.
func largestSize(numbers []float64) (largest float64) {
	for _, w := range numbers {
		if size := math.Abs(w); size > largest && size <= math.MaxFloat64 {
			largest = size
		}
	}
	return largest
}

// Unary is the cost of a label of variable u by itself, with the tangent. It is +Inf if the label is forbidden.
func (m *Model) Unary(u, label int) (cost float64) {
	if m.unary != nil {
		if cost = m.unary[u*m.Labels+label]; cost > math.MaxFloat64 {
			return cost
		}
		cost *= m.Scale
		if math.Abs(cost) > largestCost {
			cost = math.Copysign(largestCost, cost)
		}
	}
	if m.Tangent != nil {
		cost += float64(m.Tangent[u*m.Labels+label])
	}
	return cost
}

// Allowed is the label nearest to the given one that variable u may have, or that one if it may have none.
func (m *Model) Allowed(u, label int) int {
	for d := 0; d < m.Labels && m.unary != nil; d++ {
		for _, other := range [2]int{label - d, label + d} {
			if uint(other) < uint(m.Labels) && m.unary[u*m.Labels+other] <= math.MaxFloat64 {
				return other
			}
		}
	}
	return label
}
