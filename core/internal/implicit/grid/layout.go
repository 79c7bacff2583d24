// Package grid lays a model on a grid out for the vector kernels, in single precision, and
// keeps the cost of each small change to a labeling of it. It lists no pair of a dense term.
package grid

import (
	"iter"

	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/parallel"
	"qpbf/internal/stated"
)

// Piece is the most cells that a thread takes at once in a pass.
const Piece = 64 * kernel.PlaneBlock

// A Layout gives each variable a cell of a plane, which is a list of numbers. Padding lies
// around the variables, so that every step that a term takes is the same shift from any cell.
type Layout struct {
	stated.Grid
	strides stated.Point
	// The variables lie from First to End, which are whole blocks of the kernels. A plane has so many Cells.
	First, End, Cells int
	// Reach bounds the shift of a step within the padding, and the overhang of a stencil.
	Reach int

	Threads int
	Stopped func() bool
}

// newLayout pads for steps of up to longest along each axis.
func newLayout(g stated.Grid, longest stated.Point) Layout {
	l := Layout{Grid: g, Reach: kernel.StencilBlock}
	stride := 1
	for axis := stated.Axes - 1; axis >= 0; axis-- {
		padding := min(max(1, longest[axis]), g.Size[axis]-1)
		l.strides[axis], l.Reach = stride, l.Reach+padding*stride
		stride *= g.Size[axis] + padding
	}
	l.First = roundUp(2*l.Reach+kernel.ScreenBlock, kernel.PlaneBlock)
	l.End = roundUp(l.Cell(g.N()-1)+1, kernel.PlaneBlock)
	l.Cells = l.End + l.First
	return l
}

func roundUp(count, block int) int { return (count + block - 1) / block * block }

// Plane is a new one, of zeros.
func (l *Layout) Plane() []float32 { return make([]float32, l.Cells) }

// Shift is what a step adds to a cell.
func (l *Layout) Shift(step stated.Point) int {
	return step[0]*l.strides[0] + step[1]*l.strides[1] + step[2]
}

// Cell is that of variable u.
func (l *Layout) Cell(u int) int { return l.First + l.Shift(l.Place(u)) }

// PlaceOf is for a cell from First to End. It divides in 32 bits, which is quicker.
func (l *Layout) PlaceOf(cell int) (at stated.Point) {
	rest := uint32(cell - l.First)
	if l.Size[0] > 1 {
		at[0], rest = int(rest/uint32(l.strides[0])), rest%uint32(l.strides[0])
	}
	at[1], at[2] = int(rest/uint32(l.strides[1])), int(rest%uint32(l.strides[1]))
	return at
}

// Variable is the one in a cell.
func (l *Layout) Variable(cell int) int { return l.Index(l.PlaceOf(cell)) }

// A Run is consecutive cells, of which the first holds Variable.
type Run struct{ From, To, Variable int }

// Runs yields the cells between from and to that hold variables.
func (l *Layout) Runs(from, to int) iter.Seq[Run] {
	return func(yield func(Run) bool) {
		for from < to {
			at := l.PlaceOf(from)
			if l.Inside(at) && !yield(Run{from, min(to, from+l.Size[2]-at[2]), l.Index(at)}) {
				return
			}
			from += l.strides[1] - at[2]
		}
	}
}

// Variables yields the cells between from and to that hold a variable, each with that.
func (l *Layout) Variables(from, to int) iter.Seq2[int, int] {
	return func(yield func(cell, u int) bool) {
		for run := range l.Runs(from, to) {
			for cell := run.From; cell < run.To; cell++ {
				if !yield(cell, run.Variable+cell-run.From) {
					return
				}
			}
		}
	}
}

// ClearPadding zeroes the cells between from and to that hold no variable.
func (l *Layout) ClearPadding(plane []float32, from, to int) {
	for run := range l.Runs(from, to) {
		clear(plane[from:run.From])
		from = run.To
	}
	clear(plane[from:to])
}

// Pieces counts those of a pass.
func (l *Layout) Pieces() int { return (l.End - l.First + Piece - 1) / Piece }

// Pass calls do for the pieces of a plane, on all threads, and reports whether it did all before it was stopped.
func (l *Layout) Pass(do func(thread, from, to int)) bool {
	return parallel.Ranges(l.Threads, l.End-l.First, Piece, l.Stopped, func(thread, from, to int) { do(thread, l.First+from, l.First+to) })
}

// Sum is a pass that adds up what it gets for the pieces, in their order.
func (l *Layout) Sum(of func(from, to int) float64) (sum float64, finished bool) {
	parts := make([]float64, l.Pieces())
	finished = l.Pass(func(_, from, to int) { parts[(from-l.First)/Piece] = of(from, to) })
	for _, part := range parts {
		sum += part
	}
	return sum, finished
}
