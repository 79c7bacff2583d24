package grid

import (
	"math"
	"slices"

	"qpbf/core/internal/base/kernel"
	"qpbf/internal/stated"
)

const (
	// A sum of separable filters stands for a kernel if it is within separationError of it, in the root of the squares.
	separationError = 0.05
	// A pass over a plane costs as much as so many taps.
	tapsOfPass  = 16
	powerRounds = 30
)

// A Filter applies a kernel to a plane, or its transpose.
type Filter struct {
	*Layout
	// The taps count from Reach cells back.
	forward, backward []kernel.Tap
	// factors, unless it is nil, has pairs of a filter along the rows and one across them, which add up to the kernel.
	factors [][2]*Filter
	// Taps is its cost for one cell.
	Taps int
}

func newFilter(l *Layout, extent stated.Grid, weights []float32) *Filter {
	f, centre := &Filter{Layout: l}, l.Shift(extent.Place(extent.N()/2))
	for tap, w := range weights {
		if shift := l.Shift(extent.Place(tap)) - centre; w != 0 {
			f.forward = append(f.forward, kernel.Tap{Offset: int32(l.Reach + shift), Weight: w})
			f.backward = append(f.backward, kernel.Tap{Offset: int32(l.Reach - shift), Weight: w})
		}
	}
	slices.Reverse(f.backward)
	f.Taps = len(f.forward) + tapsOfPass
	return f
}

// separated is the first terms of the kernel's singular value decomposition, or the filter itself if that would save little.
func separated(f *Filter, extent stated.Grid, weights []float32) *Filter {
	along, across := stated.Grid{Size: stated.Point{1, 1, extent.Size[2]}}, stated.Grid{Size: stated.Point{extent.Size[0], extent.Size[1], 1}}
	rest := make([]float64, len(weights))
	for k, w := range weights {
		rest[k] = float64(w)
	}
	quick, allowed := &Filter{Layout: f.Layout}, separationError*norm(rest)
	for norm(rest) > allowed {
		column, row := takeRankOne(rest, along.N())
		pair := [2]*Filter{newFilter(f.Layout, along, row), newFilter(f.Layout, across, column)}
		if quick.factors, quick.Taps = append(quick.factors, pair), quick.Taps+pair[0].Taps+pair[1].Taps; 4*quick.Taps > 3*f.Taps {
			return f
		}
	}
	return quick
}

func norm(numbers []float64) (size float64) {
	for _, w := range numbers {
		size += float64(w * w)
	}
	return math.Sqrt(size)
}

// takeRankOne subtracts from a matrix the product of a column and a row that leaves least, by power iteration.
func takeRankOne(matrix []float64, width int) (column, row []float32) {
	right, left := make([]float64, width), make([]float64, len(matrix)/width)
	for line := range slices.Chunk(matrix, width) {
		if norm(line) > norm(right) {
			copy(right, line)
		}
	}
	for range powerRounds {
		clear(left)
		for k, w := range matrix {
			left[k/width] += float64(w * right[k%width])
		}
		clear(right)
		size := norm(left)
		for i := range left {
			left[i] /= size
		}
		for k, w := range matrix {
			right[k%width] += float64(w * left[k/width])
		}
	}
	column, row = make([]float32, len(left)), make([]float32, width)
	for k := range matrix {
		column[k/width], row[k%width] = float32(left[k/width]), float32(right[k%width])
		matrix[k] -= float64(left[k/width] * right[k%width])
	}
	return column, row
}

// Halfway is room for [Filter.Prepare].
func (f *Filter) Halfway() (planes [][]float32) {
	for range f.factors {
		planes = append(planes, f.Plane())
	}
	return planes
}

func (f *Filter) taps(transposed bool) []kernel.Tap {
	if transposed {
		return f.backward
	}
	return f.forward
}

// Prepare does what [Filter.Add] needs done on the whole of a plane, whose padding is 0. It reports whether it finished.
func (f *Filter) Prepare(halfway [][]float32, in []float32, transposed bool) bool {
	return f.factors == nil || f.Pass(func(_, from, to int) {
		for k, pair := range f.factors {
			kernel.Correlate(halfway[k][from:to], in[from-f.Reach:], pair[0].taps(transposed))
		}
	})
}

// Add sets out, which stands for the cells from from on, to keep·out plus the filtered plane. What it leaves in padding means nothing.
func (f *Filter) Add(out []float32, keep float32, halfway [][]float32, in []float32, from int, transposed bool) {
	if f.factors == nil {
		kernel.Accumulate(out, keep, in[from-f.Reach:], f.taps(transposed))
	}
	for k, pair := range f.factors {
		pair[1].Add(out, keep, nil, halfway[k], from, transposed)
		keep = 1
	}
}
