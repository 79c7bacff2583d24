// Package cholesky proves that a symmetric matrix is positive semidefinite, but
// for a small shift, by factorising it in floating point.
//
// If the factorisation of a matrix of order n runs to its end, it is the exact
// one of a matrix that differs by at most about n roundings of the trace, in
// any order of summation (Rump 2006). Rows with few entries go first, one by
// one, and what they leave is dense.
package cholesky

import (
	"math"
	"slices"

	"qpbf/core/internal/exact/elimination"
)

// smallestPivot keeps the trace, and so the shift, far above what underflow can lose.
const smallestPivot = 0x1p-200

// A Matrix can be filled and factorised again and again.
type Matrix struct {
	n     int
	order *elimination.Order
	// The first columns are sparse: each has its diagonal entry, and then one for each place in its bag.
	sparse [][]float64
	tail   triangle
	trace  float64
}

// Reset makes the matrix zero. The order, which may be nil, must come from a graph that has all the entries to be added.
// It tells over its work, and leaves the matrix unfit for use if that reports true.
func (m *Matrix) Reset(n int, order *elimination.Order, over func(work int) bool) {
	if order != m.order {
		m.sparse = nil
	}
	m.n, m.order, m.trace = n, order, 0
	for _, column := range m.sparse {
		clear(column)
	}
	for order != nil && len(m.sparse) < len(order.Bags) {
		m.sparse = append(m.sparse, make([]float64, 1+len(order.Bags[len(m.sparse)])))
	}
	m.tail.reset(n-len(m.sparse), over)
}

// Add adds to an entry, and so to its mirror image.
func (m *Matrix) Add(u, v int32, w float64) {
	if u == v {
		m.trace += math.Abs(w)
	}
	if m.order != nil {
		u, v = m.order.Place[u], m.order.Place[v]
	}
	row, column := int(max(u, v)), int(min(u, v))
	switch first := len(m.sparse); {
	case column >= first:
		*m.tail.at(row-first, column-first) += w
	case row == column:
		m.sparse[column][0] += w
	default:
		k, _ := slices.BinarySearch(m.order.Bags[column], int32(row))
		m.sparse[column][1+k] += w
	}
}

// Work is about the nanoseconds that filling and factorising take.
func Work(n int, order *elimination.Order) int64 {
	var work int64
	if order != nil {
		n -= len(order.Bags)
		for _, bag := range order.Bags {
			work += int64(20 + 2*len(bag)*len(bag))
		}
	}
	return work + int64(min(float64(n)*float64(n)*(1+float64(n)/200), 1<<60))
}

// Prove uses the matrix up. If it is proven, no eigenvalue of the matrix as it was stored is below -shift.
func (m *Matrix) Prove(threads int, stopped func() bool) (shift float64, proven bool) {
	for k, column := range m.sparse {
		if !(column[0] > smallestPivot) || k%256 == 255 && stopped() {
			return 0, false
		}
		m.eliminate(m.order.Bags[k], column[1:], 1/math.Sqrt(column[0]))
	}
	return float64(m.n+8) * 0x1p-51 * m.trace, m.tail.factorise(threads, stopped)
}

func (m *Matrix) eliminate(bag []int32, column []float64, inverse float64) {
	first := len(m.sparse)
	for k := range column {
		column[k] *= inverse
	}
	for j, v := range bag {
		if int(v) >= first {
			for i := j; i < len(bag); i++ {
				*m.tail.at(int(bag[i])-first, int(v)-first) -= float64(column[i] * column[j])
			}
			continue
		}
		// The later places of a bag are all in the bag of an earlier one.
		target, places, at := m.sparse[v], m.order.Bags[v], 0
		target[0] -= float64(column[j] * column[j])
		for i := j + 1; i < len(bag); i++ {
			for places[at] != bag[i] {
				at++
			}
			target[1+at] -= float64(column[i] * column[j])
		}
	}
}
