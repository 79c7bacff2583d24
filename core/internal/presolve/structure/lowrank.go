package structure

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
)

const (
	// Three samples of up to mostSampled variables tell the rank, which must be at least spareSampled less.
	mostSampled, spareSampled = 40, 4
	// A pivot below this share of the first is rounding.
	leastPivot = 1e-9
	// The typical weight of a factor. Rows are searched in steps of a weight of 1, which is then fine enough.
	factorWeight = 64
)

// findLowRank finds several squared rows on the same variables, where those have no other pairs, as in a knapsack with
// several capacities and no slack. Their pairs are a matrix of low rank. That cannot tell the rows from their
// rotations, but any factors give the same function, and serve the multipliers as well.
func (r *recovery) findLowRank() {
	q := r.Objective
	var coupled []int32
	for _, u := range r.rng.Perm(q.N()) {
		if others, _ := q.Row(int32(u)); len(others) > 0 {
			coupled = append(coupled, int32(u))
		}
	}
	size := min(mostSampled, len(coupled)/3)
	if size <= spareSampled || 2*q.Ends() < len(coupled)*len(coupled) {
		return
	}
	diagonal, rank := q.diagonalOf(coupled[:3*size], r.stopped)
	if rank > size-spareSampled {
		return
	}
	var rows []model.Row
	for _, factor := range q.factors(coupled, diagonal, rank, r.stopped) {
		row := model.Row{}
		for k, weight := range factor {
			if weight != 0 {
				row.Terms = append(row.Terms, core.Term{Variable: int(coupled[k]), Weight: weight})
			}
		}
		unit := median(sizesOf(row.Terms)) / factorWeight
		for k := range row.Terms {
			row.Terms[k].Weight /= unit
		}
		row.Penalty, row.Upper = unit*unit/2, r.typicalSum(row)
		row.Lower = row.Upper
		rows = append(rows, row)
	}
	before := *r
	if r.takeOut(rows, nil); r.Objective.heaviestBelow(math.Inf(1)) > 1e-6*q.heaviestBelow(math.Inf(1)) {
		*r = before
	}
}

// diagonalOf completes the matrix at the first third of some variables. It eliminates the block between the other two thirds, which has no diagonal.
func (q *Quadratic) diagonalOf(sample []int32, stopped func() bool) (diagonal []float64, rank int) {
	size := len(sample) / 3
	matrix := make([][]float64, 2*size)
	for i, u := range sample[:2*size] {
		for _, v := range slices.Concat(sample[:size], sample[2*size:]) {
			matrix[i] = append(matrix[i], q.at(u, v))
		}
	}
	for first := 0.0; rank < size && !stopped(); rank++ {
		row, column := size, size
		for k := range size * size {
			if i, j := size+k/size, size+k%size; math.Abs(matrix[i][j]) > math.Abs(matrix[row][column]) {
				row, column = i, j
			}
		}
		pivots := slices.Clone(matrix[row])
		if first = max(first, math.Abs(pivots[column])); math.Abs(pivots[column]) <= leastPivot*first {
			break
		}
		for _, line := range matrix {
			share := line[column] / pivots[column]
			for j, pivot := range pivots {
				line[j] -= float64(share * pivot)
			}
		}
	}
	for k := range size {
		diagonal = append(diagonal, -matrix[k][k])
	}
	return diagonal, rank
}

// factors is a Cholesky factorisation whose pivots are among the first variables, which have the given diagonal.
// It is nil if the matrix is not positive semidefinite, or if it was stopped.
func (q *Quadratic) factors(variables []int32, diagonal []float64, rank int, stopped func() bool) (factors [][]float64) {
	least := leastPivot * slices.Max(diagonal)
	for range rank {
		pivot := slices.Index(diagonal, slices.Max(diagonal))
		if pivot < 0 || !(diagonal[pivot] > max(0, least)) || stopped() {
			return nil
		}
		factor, root := make([]float64, len(variables)), math.Sqrt(diagonal[pivot])
		for k, v := range variables {
			left := q.at(variables[pivot], v)
			size := math.Abs(left)
			for _, earlier := range factors {
				product := float64(earlier[pivot] * earlier[k])
				left, size = left-product, size+math.Abs(product)
			}
			factor[k] = significant(left, 0x1p10*size) / root
		}
		factor[pivot] = root
		for k := range diagonal {
			diagonal[k] -= float64(factor[k] * factor[k])
		}
		factors = append(factors, factor)
	}
	return factors
}
