package grid

import (
	"sync/atomic"

	"qpbf/core/internal/base/kernel"
	"qpbf/internal/stated"
)

// mostStencilNumbers bounds the stencils that are kept. Any others are worked out each time.
const mostStencilNumbers = 1 << 23

// stencils are what raising a variable adds to the gradient around it: twice the kernel's autocorrelation, less
// the rows that would lie outside. Cells of one class are as near to each border, and so have the same stencil.
type stencils struct {
	radius stated.Point
	// Each row of a stencil has width numbers. It starts so many cells after the cell that is back before the variable.
	starts      []int32
	width, back int
	classes     []int32
	known       []atomic.Pointer[[]float32]
	kept        atomic.Int64
}

func (c *Convolution) layStencils() {
	var box, classes stated.Grid
	for axis, size := range c.Size {
		classes.Size[axis] = min(c.extent.Size[axis], size)
		c.radius[axis] = classes.Size[axis] - 1
		box.Size[axis] = 2*c.radius[axis] + 1
	}
	c.width, c.back = roundUp(box.Size[2], kernel.StencilBlock), c.Shift(c.radius)
	for first := 0; first < box.N(); first += box.Size[2] {
		c.starts = append(c.starts, int32(c.Shift(box.Place(first))))
	}
	c.known, c.classes = make([]atomic.Pointer[[]float32], classes.N()), make([]int32, c.Cells)
	along := func(axis, at int) int {
		half := c.extent.Size[axis] / 2
		return min(at, half) + max(0, at-max(half, c.Size[axis]-1-half))
	}
	for run := range c.Runs(c.First, c.End) {
		at := c.Place(run.Variable)
		first := classes.Index(stated.Point{along(0, at[0]), along(1, at[1]), 0})
		for x := range run.To - run.From {
			c.classes[run.From+x] = int32(first + along(2, x))
		}
	}
}

// stencil leaves out the weight.
func (c *Convolution) stencil(cell int) []float32 {
	if stencil := c.known[c.classes[cell]].Load(); stencil != nil {
		return *stencil
	}
	return c.newStencil(cell)
}

func (c *Convolution) newStencil(cell int) []float32 {
	stencil := c.stencilAt(c.PlaceOf(cell))
	// Nearly all cells are inner ones, so theirs is kept in any case.
	if c.kept.Add(int64(len(stencil))) <= mostStencilNumbers || c.inner(cell) {
		c.known[c.classes[cell]].Store(&stencil)
	}
	return stencil
}

// stencilAt correlates each line of the kernel, as far as it puts a row inside, with every other line.
func (c *Convolution) stencilAt(here stated.Point) []float32 {
	size, span := c.extent.Size, roundUp(c.width, kernel.PlaneBlock)
	wide, padded, taps := make([]float32, span*len(c.starts)), make([]float32, span+2*size[2]), []kernel.Tap(nil)
	for line := 0; line < len(c.taps); line += size[2] {
		at := c.extent.Place(line)
		taps = taps[:0]
		for x, a := range c.taps[line:][:size[2]] {
			if a != 0 && c.Inside(stated.Point{here[0] - at[0] + size[0]/2, here[1] - at[1] + size[1]/2, here[2] - x + size[2]/2}) {
				taps = append(taps, kernel.Tap{Offset: int32(x), Weight: 2 * a})
			}
		}
		for first := 0; first < len(c.taps) && len(taps) > 0; first += size[2] {
			other := c.extent.Place(first)
			if place := c.InStencil(stated.Point{other[0] - at[0], other[1] - at[1], 0}); place >= 0 {
				copy(padded[c.radius[2]:], c.taps[first:][:size[2]])
				kernel.Accumulate(wide[place/c.width*span:][:span], 1, padded, taps)
			}
		}
	}
	stencil := make([]float32, c.width*len(c.starts))
	for row := range c.starts {
		copy(stencil[row*c.width:], wide[row*span:][:2*c.radius[2]+1])
	}
	return stencil
}

// spreadWork is about the nanoseconds of a change. Where the stencils are too many to keep, those in the corners are worked out again.
func (c *Convolution) spreadWork() int64 {
	work := len(c.starts) * (8 + c.width) / 16
	if len(c.known)*len(c.starts)*c.width > mostStencilNumbers {
		work += int(float64(len(c.known)) / float64(c.N()) * float64(len(c.taps)*len(c.taps)) / 16)
	}
	return int64(work)
}

// InStencil is where a stencil has a step, or -1.
func (c *Convolution) InStencil(step stated.Point) int {
	for axis, radius := range c.radius {
		if step[axis] += radius; uint(step[axis]) > uint(2*radius) {
			return -1
		}
	}
	return (step[0]*(2*c.radius[1]+1)+step[1])*c.width + step[2]
}

// spread adds to the gradient what a change of the cell's label does.
func (c *Convolution) spread(gradient []float32, cell int, by float32) {
	kernel.AddStencil(gradient[cell-c.back:], c.stencil(cell), c.starts, c.width, by*float32(c.Weight))
}

// A Difference is the stencil of a cell less that of the one a step away, where both are far from the borders.
type Difference struct {
	stencil     []float32
	starts      []int32
	width, back int
}

// Difference is nil without a convolution, or without cells that far from the borders.
func (c *Convolution) Difference(step stated.Point) *Difference {
	var box stated.Grid
	var own, other, middle stated.Point
	for axis, by := range step {
		if c == nil || c.Size[axis] <= c.extent.Size[axis] && c.Size[axis] > 1 {
			return nil
		}
		box.Size[axis], own[axis], other[axis], middle[axis] = 2*c.radius[axis]+1+max(by, -by), max(0, -by), max(0, by), c.Size[axis]/2
	}
	d := &Difference{width: roundUp(box.Size[2], kernel.StencilBlock), back: c.back + c.Shift(own)}
	if box.Size[2] > c.strides[1] {
		return nil // Its rows would overlap.
	}
	for first := 0; first < box.N(); first += box.Size[2] {
		d.starts = append(d.starts, int32(c.Shift(box.Place(first))))
	}
	box.Size[2], d.stencil = d.width, make([]float32, d.width*len(d.starts))
	whole, extent := c.stencil(c.First+c.Shift(middle)), stated.Grid{Size: stated.Point{2*c.radius[0] + 1, 2*c.radius[1] + 1, c.width}}
	for k, w := range whole {
		if at := box.Index(extent.Place(k)); w != 0 {
			d.stencil[at+box.Index(own)] += w
			d.stencil[at+box.Index(other)] -= w
		}
	}
	return d
}

// inner reports whether a cell is far from the borders.
func (c *Convolution) inner(cell int) bool { return int(c.classes[cell]) == len(c.known)/2 }

// Coupling is the weight of the product of the variable in a cell and the one at a place in its stencil.
func (c *Convolution) Coupling(cell, place int) float32 {
	if place < 0 {
		return 0
	}
	return float32(c.Weight) * c.stencil(cell)[place]
}

// Radius is the longest step along each axis that may have a coupling.
func (c *Convolution) Radius() stated.Point { return c.radius }
