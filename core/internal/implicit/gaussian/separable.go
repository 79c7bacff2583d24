package gaussian

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/parallel"
	"qpbf/internal/portable"
	"qpbf/internal/stated"
)

const (
	// A feature may be so far from a multiple of a coordinate, as it is after rounding to single precision.
	offGrid = 2e-3
	// Along an axis, a kernel ends at so many deviations. That loses about a thousandth of it.
	reach = 3.4
	// With more than mostTaps in all, a lattice is quicker.
	mostTaps = 160
	// Below leastMass, the couplings would be lost beside a variable's own, which is added and taken away.
	leastMass = 0.01
)

// A separable kernel is a product of one along each axis of the grid.
type separable struct {
	stated.Grid
	// bells has each axis's weights, from the centre outwards.
	bells  [stated.Axes][]float32
	weight float32
	mass   float64
	// planes is the input after the pass along the first axis.
	planes  []float32
	scratch []rowScratch
}

type rowScratch struct {
	row  []float32
	taps []kernel.Tap
}

// newSeparable is nil unless the kernel is one, and a convolution suits it.
func newSeparable(g stated.Grid, features []float64, threads int, stopped func() bool) *separable {
	squares, ok := squaredSlopes(g, features, stopped)
	if !ok {
		return nil
	}
	s, taps := &separable{Grid: g, mass: 1, scratch: make([]rowScratch, threads)}, 0
	for axis, square := range squares {
		radius, sum := int(min(max(1, reach/math.Sqrt(square)), float64(g.Size[axis]-1))), -1.0
		if taps += 2*radius + 1; taps > mostTaps {
			return nil
		}
		for k := range radius + 1 {
			w := portable.Exp(-min(square*float64(k*k), 60) / 2)
			s.bells[axis] = append(s.bells[axis], float32(w))
			sum += 2 * w * float64(g.Size[axis]-k) / float64(g.Size[axis])
		}
		s.mass = float64(s.mass * sum)
	}
	if s.mass--; s.mass < leastMass {
		return nil
	}
	return s
}

// squaredSlopes has the squared distance of a step along each axis, if each feature is linear along one and constant along the others.
func squaredSlopes(g stated.Grid, features []float64, stopped func() bool) (squares [stated.Axes]float64, ok bool) {
	d := len(features) / g.N()
	axes, slopes := make([]int, d), make([]float64, d)
	for j := range d {
		for axis, size := range g.Size {
			var end stated.Point
			end[axis] = size - 1
			if rise := features[g.Index(end)*d+j] - features[j]; math.Abs(rise) > offGrid {
				axes[j], slopes[j] = axis, rise/float64(size-1)
			}
		}
		squares[axes[j]] += float64(slopes[j] * slopes[j])
	}
	paced, width := budget.Paced(stopped), g.Size[2]
	for p := 0; p < g.N(); {
		at := g.Place(p)
		run := min(width-at[2], longestSpan)
		for j, slope := range slopes {
			want, step := features[j]+float64(slope*float64(at[axes[j]])), 0.0
			if axes[j] == 2 {
				step = slope
			}
			for k := p*d + j; k < (p+run)*d; k += d {
				if math.Abs(features[k]-want) > offGrid {
					return squares, false
				}
				want += step
			}
		}
		if p += run; paced(16 + 2*run*d) {
			return squares, false
		}
	}
	return squares, true
}

func (s *separable) scale(by float64) { s.weight = float32(by) }

// across convolves along one of the first two axes, for the numbers from the given one on, which are at that place on it.
func (s *separable) across(out, in []float32, first, axis, at, stride int, own *rowScratch) {
	bell := s.bells[axis]
	low, high := max(1-len(bell), -at), min(len(bell), s.Size[axis]-at)
	own.taps = own.taps[:0]
	for k := low; k < high; k++ {
		own.taps = append(own.taps, kernel.Tap{Offset: int32((k - low) * stride), Weight: bell[max(k, -k)]})
	}
	kernel.Correlate(out, in[first+low*stride:], own.taps)
}

func (s *separable) prepare(in []float32, channels, threads int, stopped func() bool) bool {
	if s.Size[0] == 1 {
		return true
	}
	plane := s.Size[1] * s.Size[2] * channels
	return parallel.Ranges(threads, len(resized(&s.planes, s.N()*channels)), spanNumbers, stopped, func(thread, from, to int) {
		for z := from / plane; z*plane < to; z++ {
			first := max(from, z*plane)
			s.across(s.planes[first:min(to, (z+1)*plane)], in, first, 0, z, plane, &s.scratch[thread])
		}
	})
}

func (s *separable) add(out, in []float32, channels, thread, from, to int) {
	if s.Size[0] > 1 {
		in = s.planes
	}
	own, bell, width := &s.scratch[thread], s.bells[2], s.Size[2]
	for p, radius := from, len(bell)-1; p < to; {
		at := s.Place(p)
		run := min(to-p, width-at[2])
		before, after := min(radius, at[2]), min(radius, width-at[2]-run)
		row := resized(&own.row, (run+2*radius)*channels)
		left, right := (radius-before)*channels, (radius+run+after)*channels
		clear(row[:left])
		clear(row[right:])
		s.across(row[left:right], in, (p-before)*channels, 1, at[1], width*channels, own)
		own.taps = own.taps[:0]
		for k := -radius; k <= radius; k++ {
			own.taps = append(own.taps, kernel.Tap{Offset: int32((k + radius) * channels), Weight: s.weight * bell[max(k, -k)]})
		}
		kernel.Accumulate(out[(p-from)*channels:][:run*channels], 1, row, own.taps)
		p += run
	}
}

func (s *separable) near(p int, visit func(q int, coupling float32)) {
	at := s.Place(p)
	var low, high stated.Point
	for axis, bell := range s.bells {
		low[axis], high[axis] = max(1-len(bell), -at[axis]), min(len(bell), s.Size[axis]-at[axis])
	}
	for z := low[0]; z < high[0]; z++ {
		for y := low[1]; y < high[1]; y++ {
			row, w := p+s.Index(stated.Point{z, y, 0}), s.weight*s.bells[0][max(z, -z)]*s.bells[1][max(y, -y)]
			for x := low[2]; x < high[2]; x++ {
				if row+x != p {
					visit(row+x, w*s.bells[2][max(x, -x)])
				}
			}
		}
	}
}

func (s *separable) work(channels int) int64 {
	return int64(s.N()) * int64(channels) * int64(len(s.bells[0])+len(s.bells[1])+len(s.bells[2])) / 16
}
