package array

import (
	"slices"

	"qpbf/core"
	"qpbf/format/internal/scan"
)

// A foldedMatrix adds the lower triangle of a dense Q to the upper one as its rows arrive. That triangle then
// becomes the function's own storage, which is several times quicker than collecting and sorting terms.
type foldedMatrix struct {
	diagonal, upper []float64
	// waiting has the last few rows. Folding them together touches each line of the cache once.
	waiting []float64
}

const (
	rowsPerFold = 16
	// firstTriangle is how many entries a first row may make room for.
	firstTriangle = 1 << 23
)

func (m *foldedMatrix) add(u int, row []float64) {
	n := len(row)
	if u == 0 {
		m.upper = make([]float64, 0, min(n*(n-1)/2, firstTriangle))
	} else if len(m.upper)+n-1-u > cap(m.upper) {
		m.upper = slices.Grow(m.upper, min(len(m.upper)+n, n*(n-1)/2-len(m.upper)))
	}
	m.diagonal, m.upper, m.waiting = append(m.diagonal, row[u]), append(m.upper, row[u+1:]...), append(m.waiting, row...)
	if len(m.waiting) < rowsPerFold*n && u < n-1 {
		return
	}
	first := u + 1 - len(m.waiting)/n
	for v, start := 0, 0; v < u; v, start = v+1, start+n-1-v {
		for r := max(first, v+1); r <= u; r++ {
			m.upper[start+r-v-1] += m.waiting[(r-first)*n+v]
		}
	}
	m.waiting = m.waiting[:0]
}

// spill hands on the entries of the rows so far, of n columns, and empties the matrix.
func (m *foldedMatrix) spill(n int, add func(u, v int, w float64)) {
	rest, first := m.upper, len(m.diagonal)-len(m.waiting)/n
	for u, w := range m.diagonal {
		add(u, u, w)
		for k, w := range rest[:n-1-u] {
			add(u, u+1+k, w)
		}
		for v := 0; u >= first && v < u; v++ {
			add(u, v, m.waiting[(u-first)*n+v])
		}
		rest = rest[n-1-u:]
	}
	*m = foldedMatrix{}
}

func (m *foldedMatrix) build(s *scan.Scanner) *core.Problem {
	n, count := len(m.diagonal), 0
	for _, w := range m.upper {
		if w != 0 {
			count++
		}
	}
	if s.Claim(n, n+count); !s.OK() {
		return &core.Problem{}
	}
	start, others, weights := make([]int, n+1), make([]int32, 0, count), m.upper[:0]
	if count < len(m.upper)/2 {
		weights = make([]float64, 0, count)
	}
	rest := m.upper
	for u := range n {
		for k, w := range rest[:n-1-u] {
			if w != 0 {
				others, weights = append(others, int32(u+1+k)), append(weights, w)
			}
		}
		start[u+1], rest = len(others), rest[n-1-u:]
	}
	f, err := core.NewFunction(core.Product, 0, m.diagonal, start, others, weights)
	if err != nil {
		s.Fail("%w", err)
	}
	return &core.Problem{Function: f}
}
