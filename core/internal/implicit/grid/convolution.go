package grid

import (
	"math"
	"slices"

	"qpbf/core/internal/base/kernel"
	"qpbf/internal/stated"
)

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

// addDiagonal adds the weight of each variable's square.
func (c *Convolution) addDiagonal(diagonal, inside []float32, from, to int) {
	taps := slices.Clone(c.Exact.backward)
	for k, t := range taps {
		taps[k].Weight = t.Weight * t.Weight * float32(c.Weight)
	}
	kernel.Accumulate(diagonal[from:to], 1, inside[from-c.Reach:], taps)
}
