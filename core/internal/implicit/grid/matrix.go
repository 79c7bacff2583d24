package grid

import (
	"cmp"
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/parallel"
)

const (
	// A thread takes rows with about pieceEntries at once.
	pieceEntries = 1 << 15
	// So many dense rows are read side by side.
	rowsAtOnce = 16
)

// An Entry is a Weight on a cell in a row, or on a row in a column.
type Entry = kernel.Tap

// A Matrix maps a plane to sums, in which each row's largest size is about 1.
type Matrix struct {
	*Layout
	// Units has what 1 stands for in each row of the source.
	Units []float64
	// Sizes has the sum of each row's sizes.
	Sizes []float32
	// Signed is set if some row has entries of both signs.
	Signed bool

	// dense has each row from First to End. It is nil if rows and columns list the entries.
	dense         []float32
	rows, columns compressed
	// pieces has the first row of each, and then the number of rows.
	pieces []int
}

type compressed struct {
	starts  []int32
	entries []Entry
}

func (c *compressed) at(k int) []Entry { return c.entries[c.starts[k]:c.starts[k+1]] }

// NewSparse takes each row from a function that lists its variables and weights, with so many entries in all. It is nil if it was stopped.
func NewSparse(l *Layout, rows, entries int, row func(i int, add func(u int, w float64))) *Matrix {
	m := &Matrix{Layout: l, Units: make([]float64, rows), Sizes: make([]float32, rows), rows: compressed{[]int32{0}, make([]Entry, 0, entries)}, pieces: []int{0}}
	cells, sums, listed, stopped := make([]int32, l.N()), make([]float64, l.N()), []int32(nil), budget.Paced(l.Stopped)
	for cell, u := range l.Variables(l.First, l.End) {
		cells[u] = int32(cell)
	}
	add := func(u int, w float64) { sums[u], listed = sums[u]+w, append(listed, int32(u)) }
	m.columns.starts = make([]int32, l.Cells+2)
	for i := range rows {
		listed = listed[:0]
		if row(i, add); stopped(16 * (1 + len(listed))) {
			return nil
		}
		var least, most float64
		for _, u := range listed {
			least, most = min(least, sums[u]), max(most, sums[u])
		}
		m.Units[i], m.Signed = powerOfTwo(max(-least, most)), m.Signed || least < 0 && most > 0
		var size float64
		for _, u := range listed {
			if w := sums[u] / m.Units[i]; w != 0 {
				m.rows.entries, sums[u], size = append(m.rows.entries, Entry{Offset: cells[u], Weight: float32(w)}), 0, size+math.Abs(w)
				m.columns.starts[cells[u]+2]++
			}
		}
		m.Sizes[i], m.rows.starts = float32(size), append(m.rows.starts, int32(len(m.rows.entries)))
		if i == rows-1 || int(m.rows.starts[i+1]-m.rows.starts[m.pieces[len(m.pieces)-1]]) >= pieceEntries {
			m.pieces = append(m.pieces, i+1)
		}
	}
	if !m.transpose(stopped) {
		return nil
	}
	return m
}

// transpose starts from the length of each column, two places up.
func (m *Matrix) transpose(stopped func(work int) bool) (finished bool) {
	starts := m.columns.starts
	for cell := range m.Cells {
		starts[cell+2] += starts[cell+1]
	}
	m.columns.entries = make([]Entry, len(m.rows.entries))
	for i := range m.Units {
		for _, e := range m.rows.at(i) {
			m.columns.entries[starts[e.Offset+1]] = Entry{Offset: int32(i), Weight: e.Weight}
			starts[e.Offset+1]++
		}
		if stopped(8 * len(m.rows.at(i))) {
			return false
		}
	}
	return true
}

func newDense(l *Layout, entries []float64, rows int) *Matrix {
	span := l.End - l.First
	m := &Matrix{Layout: l, Units: make([]float64, rows), Sizes: make([]float32, rows), dense: make([]float32, rows*span)}
	m.Signed = slices.ContainsFunc(entries, func(w float64) bool { return w < 0 })
	finished := parallel.For(l.Threads, rows, l.Stopped, func(_, i int) {
		source, size := entries[i*l.N():][:l.N()], 0.0
		m.Units[i] = powerOfTwo(largestSize(source))
		for run := range l.Runs(l.First, l.End) {
			row, scale := m.denseRow(i)[run.From-l.First:run.To-l.First], 1/m.Units[i]
			for k := range row {
				row[k] = float32(source[run.Variable+k] * scale)
				size += math.Abs(float64(row[k]))
			}
		}
		m.Sizes[i] = float32(size)
	})
	for i := 0; i < rows; i += 1 + 8*pieceEntries/span {
		m.pieces = append(m.pieces, i)
	}
	if m.pieces = append(m.pieces, rows); !finished {
		return nil
	}
	return m
}

func (m *Matrix) denseRow(i int) []float32 { return m.dense[i*(m.End-m.First):][:m.End-m.First] }

// Dense reports whether every row has every cell.
func (m *Matrix) Dense() bool { return m.dense != nil }

// Work is about the nanoseconds of applying the matrix, or its transpose.
func (m *Matrix) Work() int64 {
	if m.Dense() {
		return int64(len(m.dense) / 6)
	}
	return int64(len(m.rows.entries) + 2*len(m.Units) + m.N())
}

// Row has the entries of a sparse one.
func (m *Matrix) Row(i int) []Entry { return m.rows.at(i) }

// Column has the entries of a cell, by ascending rows. It may use the room of a slice.
func (m *Matrix) Column(cell int, room *[]Entry) []Entry {
	if !m.Dense() {
		return m.columns.at(cell)
	}
	column := (*room)[:0]
	for i, at := int32(0), cell-m.First; at < len(m.dense); i, at = i+1, at+m.End-m.First {
		column = append(column, Entry{Offset: i, Weight: m.dense[at]})
	}
	*room = column
	return column
}

// Apply tells each row's sum to take, on all threads. It reports whether it finished.
func (m *Matrix) Apply(plane []float32, take func(i int, sum float32)) bool {
	return parallel.For(m.Threads, len(m.pieces)-1, m.Stopped, func(_, piece int) {
		for i := m.pieces[piece]; i < m.pieces[piece+1]; i++ {
			if m.Dense() {
				take(i, kernel.Dot(kernel.Vectors(m.denseRow(i)), kernel.Vectors(plane[m.First:m.End])))
			} else {
				take(i, gather(m.rows.at(i), plane))
			}
		}
	})
}

// gather keeps several sums, so that no addition waits for the last.
func gather(entries []Entry, numbers []float32) float32 {
	var a, b, c, d float32
	for ; len(entries) >= 4; entries = entries[4:] {
		a += float32(entries[0].Weight * numbers[entries[0].Offset])
		b += float32(entries[1].Weight * numbers[entries[1].Offset])
		c += float32(entries[2].Weight * numbers[entries[2].Offset])
		d += float32(entries[3].Weight * numbers[entries[3].Offset])
	}
	for _, e := range entries {
		a += float32(e.Weight * numbers[e.Offset])
	}
	return a + b + (c + d)
}

// AddTransposed adds Σ weights[i]·row i to out, which stands for the cells from from on.
func (m *Matrix) AddTransposed(out, weights []float32, from int) {
	if !m.Dense() {
		for k := range out {
			out[k] += gather(m.columns.at(from+k), weights)
		}
		return
	}
	var taps [rowsAtOnce]kernel.Tap
	for first, span := 0, m.End-m.First; first < len(weights); first += rowsAtOnce {
		own := weights[first:min(len(weights), first+rowsAtOnce)]
		for k, w := range own {
			taps[k] = kernel.Tap{Offset: int32(k * span), Weight: w}
		}
		kernel.Accumulate(out, 1, m.dense[first*span+from-m.First:], taps[:len(own)])
	}
}

// AddSizes is [Matrix.AddTransposed] for the sizes of the entries, or for their squares.
func (m *Matrix) AddSizes(out, weights []float32, from int, squared bool) {
	var room []Entry
	for k := range out {
		for _, e := range m.Column(from+k, &room) {
			size := max(e.Weight, -e.Weight)
			if squared {
				size *= size
			}
			out[k] += float32(size * weights[e.Offset])
		}
	}
}

// Inner is Σ weights[i]·a[i]·b[i] for two columns.
func Inner(a, b []Entry, weights []float32) (sum float32) {
	for len(a) > 0 && len(b) > 0 {
		switch cmp.Compare(a[0].Offset, b[0].Offset) {
		case -1:
			a = a[1:]
		case 1:
			b = b[1:]
		default:
			sum += float32(float32(a[0].Weight*b[0].Weight) * weights[a[0].Offset])
			a, b = a[1:], b[1:]
		}
	}
	return sum
}
