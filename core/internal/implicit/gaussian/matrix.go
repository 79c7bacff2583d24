package gaussian

import (
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/parallel"
)

// runWork is about the nanoseconds that a thread spends on one run of rows.
const runWork = 1 << 16

type matrix struct{ kernel.Sparse }

func newMatrix(rows, entries int) matrix {
	return matrix{kernel.Sparse{Starts: make([]int32, 1, rows+1), Columns: make([]int32, 0, entries), Weights: make([]float32, 0, entries)}}
}

func (m *matrix) rows() int { return len(m.Starts) - 1 }

func (m *matrix) put(column int32, weight float32) {
	m.Columns, m.Weights = append(m.Columns, column), append(m.Weights, weight)
}

func (m *matrix) endRow() { m.Starts = append(m.Starts, int32(len(m.Columns))) }

func (m *matrix) scale(by float64) {
	for k, w := range m.Weights {
		m.Weights[k] = float32(float64(w) * by)
	}
}

// transposed is of no use if it was stopped.
func (m *matrix) transposed(columns int, stopped func() bool) matrix {
	t := kernel.Sparse{Starts: make([]int32, columns+2), Columns: make([]int32, len(m.Columns)), Weights: make([]float32, len(m.Columns))}
	paced := budget.Paced(stopped)
	for k := 0; k < len(m.Columns) && !paced(2); k++ {
		t.Starts[m.Columns[k]+2]++
	}
	for j := range columns {
		t.Starts[j+2] += t.Starts[j+1]
	}
	for i := 0; i < m.rows() && !paced(8*int(m.Starts[i+1]-m.Starts[i])); i++ {
		for k := m.Starts[i]; k < m.Starts[i+1]; k++ {
			next := &t.Starts[m.Columns[k]+1]
			t.Columns[*next], t.Weights[*next] = int32(i), m.Weights[k]
			*next++
		}
	}
	t.Starts = t.Starts[:columns+1]
	return matrix{t}
}

// multiply sets out to the product, and resizes it.
func (m *matrix) multiply(out *[]float32, in []float32, channels, threads int, stopped func() bool) (finished bool) {
	product := resized(out, m.rows()*channels)
	run := 1 + int(int64(m.rows())*runWork/(1+m.work(channels)))
	return parallel.Ranges(threads, m.rows(), run, stopped, func(_, from, to int) {
		rows := product[from*channels : to*channels]
		clear(rows)
		kernel.Slice(rows, in, channels, m.Rows(from, to))
	})
}

func (m *matrix) work(channels int) int64 { return entryWork(len(m.Columns)+m.rows(), channels) }

// entryWork is the nanoseconds for so many entries of a sparse product.
func entryWork(entries, channels int) int64 {
	return int64(entries) * int64(2+2*(channels/kernel.Group)+2*(channels%kernel.Group)) / 5
}
