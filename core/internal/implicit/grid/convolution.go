package grid

import (
	"math"
	"slices"
	"sync/atomic"

	"qpbf/core/internal/base/kernel"
	"qpbf/internal/stated"
)

// mostStencilNumbers bounds the stencils that are kept. Any others are worked out each time.
const mostStencilNumbers = 1 << 23

// A Convolution is the term Weight·‖K·x - Target‖², in which the kernel's largest size is about 1.
type Convolution struct {
	*Layout
	Weight float64
	// Unit is what 1 stands for in the source's kernel and target.
	Unit   float64
	Target []float32
	// Sizes is the sum of the kernel's sizes, and Squares that of their squares.
	Sizes, Squares float64
	// Exact is the kernel as it is. Quick may be a little off, but takes less time.
	Exact, Quick *Filter

	// extent has the taps that can lie on a variable, and taps has their weights in its order.
	extent stated.Grid
	taps   []float32
	stencils
}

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

// kernelReach is the longest step along each axis between two variables of one row.
func kernelReach(c *stated.Convolution) (longest stated.Point) {
	for axis, size := range c.Extent().Size {
		longest[axis] = size - 1
	}
	return longest
}

// newConvolution is nil if the term is a constant. Its weight is the source's.
func newConvolution(l *Layout, source *stated.Convolution) *Convolution {
	c := &Convolution{Layout: l}
	whole, centre := source.Extent(), source.Centre()
	var corner stated.Point
	for axis, radius := range centre {
		own := min(radius, l.Size[axis]-1)
		c.extent.Size[axis], corner[axis] = 2*own+1, radius-own
	}
	var weights []float64
	for tap := 0; tap < c.extent.N() && source.Kernel != nil; tap++ {
		weights = append(weights, source.Kernel[whole.Index(c.extent.Place(tap))+whole.Index(corner)])
	}
	largest := largestSize(weights)
	if largest == 0 || source.Weight() == 0 {
		return nil
	}
	c.Unit = powerOfTwo(largest)
	c.Weight, c.Target = source.Weight()*c.Unit*c.Unit, l.Plane()
	for _, w := range weights {
		w /= c.Unit
		c.taps, c.Sizes, c.Squares = append(c.taps, float32(w)), c.Sizes+math.Abs(w), c.Squares+float64(w*w)
	}
	l.Pass(func(_, from, to int) {
		for cell, u := range l.Variables(from, to) {
			c.Target[cell] = float32(max(-largestTarget, min(source.KernelTarget[u]/c.Unit, largestTarget)))
		}
	})
	c.Exact = newFilter(l, c.extent, c.taps)
	c.Quick = separated(c.Exact, c.extent, c.taps)
	c.layStencils()
	return c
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

func (c *Convolution) stencilAt(here stated.Point) []float32 {
	stencil, size := make([]float32, c.width*len(c.starts)), c.extent.Size
	for tap, a := range c.taps {
		at := c.extent.Place(tap)
		if a == 0 || !c.Inside(stated.Point{here[0] - at[0] + size[0]/2, here[1] - at[1] + size[1]/2, here[2] - at[2] + size[2]/2}) {
			continue
		}
		left, right := max(0, at[2]-c.radius[2]), min(size[2], at[2]+c.radius[2]+1)
		for first := 0; first < len(c.taps); first += size[2] {
			other := c.extent.Place(first)
			if place := c.InStencil(stated.Point{other[0] - at[0], other[1] - at[1], left - at[2]}); place >= 0 {
				row := stencil[place:][:right-left]
				for k, b := range c.taps[first+left : first+right] {
					row[k] += float32(2 * a * b)
				}
			}
		}
	}
	return stencil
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

// addDiagonal adds the weight of each variable's square.
func (c *Convolution) addDiagonal(diagonal, inside []float32, from, to int) {
	taps := slices.Clone(c.Exact.backward)
	for k, t := range taps {
		taps[k].Weight = t.Weight * t.Weight * float32(c.Weight)
	}
	kernel.Accumulate(diagonal[from:to], 1, inside[from-c.Reach:], taps)
}
