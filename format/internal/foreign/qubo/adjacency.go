package qubo

import (
	"bytes"
	"math"
	"slices"

	"qpbf/format/internal/foreign"
	"qpbf/format/internal/scan"
)

// widestList is the most columns that a list of edges without a header may have.
const widestList = 5

// A square is the numbers of a small text, taken as an adjacency matrix. A bad cell is NaN.
type square [][]float64

// isMatrix tells an adjacency matrix from a list of edges, which with few rows has the same shape.
// It is in doubt if the text makes sense as both.
func (m *sample) isMatrix() (matrix, doubt bool) {
	if m.namesRowsAfterColumns() {
		return true, false
	}
	first := slices.IndexFunc(m.rows, func(r row) bool { return isMatrixRow(r.cells) })
	if first < 0 {
		return false, false
	}
	rows := m.rows[first:]
	width := len(rows[len(rows)-1].cells)
	isWide := func(r row) bool { return len(r.cells) > widestList && isMatrixRow(r.cells) }
	if isWide(rows[min(1, len(rows)-1)]) || isWide(rows[len(rows)-1]) {
		return true, false
	}
	headed := first > 0 && len(m.rows[first-1].cells) >= max(width-1, 2)
	for _, skipped := range [][2]int{{0, 0}, {0, 1}, {1, 0}, {1, 1}} {
		above, left := skipped[0], skipped[1]
		q := squareOf(rows[above:], left)
		if q == nil || above == 1 && (headed || !namesSquare(rows[0], len(q))) {
			continue
		}
		labelled := headed || isText(rows[above].cells[0]) || above == 1 && rows[0].indent > rows[1].indent
		switch {
		case q.isHollow() && (width > 3 || headed && len(q) > 2):
			return true, false
		case q.isHollow() && q.isSymmetric() && !q.isEmpty(), q.isHollow() && len(q) == 3 && q.isTriangular():
			return true, !labelled
		case width > 3 && q.isSymmetric():
			return true, !labelled
		case width > 3 && q.hasSymmetricZeros() && (labelled || above+left == 0):
			return labelled || !countsUp(rows) && !q.ascends(), true
		}
	}
	return false, false
}

// namesRowsAfterColumns tells a matrix by its names, even if its numbers are damaged.
func (m *sample) namesRowsAfterColumns() bool {
	const enough = 3
	for k, header := range m.rows[:min(len(m.rows), scan.MostTitleLines)] {
		if slices.ContainsFunc(header.cells, isWeight) {
			break
		}
		shared := 0
		for _, name := range header.cells {
			if slices.ContainsFunc(m.rows[k+1:], func(r row) bool {
				return len(r.cells) > enough && bytes.Equal(r.cells[0], name) && isMatrixRow(r.cells)
			}) {
				shared++
			}
		}
		if shared >= enough {
			return true
		}
	}
	return false
}

// isMatrixRow reports whether most cells after the first, which may be a name, are numbers.
func isMatrixRow(cells [][]byte) bool {
	numbers := 0
	for _, cell := range cells[1:] {
		if isNumber(cell) {
			numbers++
		}
	}
	return numbers > 0 && 2*numbers >= len(cells)-1
}

// namesSquare reports whether r could be the names of n nodes, perhaps after a corner.
func namesSquare(r row, n int) bool {
	if len(r.cells) != n && len(r.cells) != n+1 {
		return false
	}
	names := slices.SortedFunc(slices.Values(r.cells[len(r.cells)-n:]), bytes.Compare)
	return len(slices.CompactFunc(names, bytes.Equal)) == n
}

// squareOf is nil unless the rows, less their first few cells, make a square.
func squareOf(rows []row, left int) (q square) {
	if len(rows) < 2 || len(rows) > widestList {
		return nil
	}
	for _, r := range rows {
		if len(r.cells)-left != len(rows) {
			return nil
		}
		values := make([]float64, len(rows))
		for v, cell := range r.cells[left:] {
			var err error
			if values[v], err = scan.Number(cell); err != nil {
				values[v] = math.NaN()
			}
		}
		q = append(q, values)
	}
	return q
}

func (q square) all(holds func(u, v int) bool) bool {
	for k := range len(q) * len(q) {
		if !holds(k/len(q), k%len(q)) {
			return false
		}
	}
	return true
}

func (q square) isEmpty() bool { return q.all(func(u, v int) bool { return q[u][v] == 0 }) }

func (q square) isHollow() bool { return q.all(func(u, _ int) bool { return q[u][u] == 0 }) }

func (q square) isSymmetric() bool { return q.all(func(u, v int) bool { return q[u][v] == q[v][u] }) }

func (q square) isTriangular() bool {
	return q.all(func(u, v int) bool { return u <= v || q[u][v] == 0 }) || q.all(func(u, v int) bool { return u >= v || q[u][v] == 0 })
}

// hasSymmetricZeros reports whether each edge stands in both triangles, or each in the same one.
func (q square) hasSymmetricZeros() bool {
	return q.isTriangular() || q.all(func(u, v int) bool { return !math.IsNaN(q[u][v]) && (q[u][v] == 0) == (q[v][u] == 0) })
}

// ascends reports whether the rows start with pairs of distinct indices, in the order in which edges are usually listed.
func (q square) ascends() bool {
	pairs := slices.IsSortedFunc(q, func(a, b []float64) int { return slices.Compare(a[:2], b[:2]) })
	return pairs && q.all(func(u, _ int) bool { return foreign.IsIndex(q[u][0]) && foreign.IsIndex(q[u][1]) && q[u][0] != q[u][1] })
}

// countsUp reports whether the first cells number the rows from 0, as pandas does, or from 1, as R does.
func countsUp(rows []row) bool {
	for k, r := range rows {
		if base := index(rows[0].cells[0]); base < 0 || base > 1 || index(r.cells[0]) != base+k {
			return false
		}
	}
	return len(rows) > 0
}
