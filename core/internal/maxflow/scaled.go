package maxflow

import (
	"math"

	"qpbf/core"
)

// A Scaled is a function in whole numbers and in [core.Cut] form. At every x,
// the function's exact value is within Error·Unit of
//
//	constant + Unit·(Σ Linear[u]·x[u] + Σ Capacity(w)·[x[u] ≠ x[v]])
//
// where w runs over the weights in the function's own rows. At each variable,
// the sizes of Linear and of all capacities add up to less than [Limit].
type Scaled struct {
	Function *core.Function
	Linear   []int64
	// Degrees counts each variable's pairs.
	Degrees []int32
	// Unit is a power of two.
	Unit float64
	// Error is 0 when nothing was rounded.
	Error int64

	toCapacity float64
}

// Scale converts f, of either form, in two passes and without copying its pairs.
// Multiplying f by a power of two changes only Unit. It returns nil if stopped,
// which may be nil, returns true.
func Scale(f *core.Function, stopped func() bool) *Scaled {
	s := &Scaled{Function: f, Linear: make([]int64, f.N()), Degrees: make([]int32, f.N())}
	if !s.chooseUnit(stopped) || !s.round(stopped) {
		return nil
	}
	return s
}

// Capacity is the signed capacity of a pair that has weight w in the function's rows.
func (s *Scaled) Capacity(w float64) int64 { return int64(w * s.toCapacity) }

// A Pacer calls Stopped, which may be nil, once in many steps of a loop.
type Pacer struct {
	Stopped func() bool
	steps   int
}

// Stop counts a row of the given length, and reports whether to give up.
func (p *Pacer) Stop(length int) bool {
	if p.steps += length + 1; p.steps < pollEvery {
		return false
	}
	p.steps = 0
	return p.Stopped != nil && p.Stopped()
}

// chooseUnit takes the finest unit that the heaviest variable allows.
func (s *Scaled) chooseUnit(stopped func() bool) bool {
	f, pacer, degrees := s.Function, Pacer{Stopped: stopped}, s.Degrees
	sizes, largest := make([]float64, f.N()), 0.0
	for u, a := range f.Linear() {
		others, weights := f.Row(u)
		if pacer.Stop(len(others)) {
			return false
		}
		size := sizes[u] + math.Abs(a)
		for k, v := range others {
			w := math.Abs(weights[k])
			size += w
			sizes[v] += w
			degrees[v]++
		}
		degrees[u] += int32(len(others))
		if size > largest {
			largest = size
		}
	}
	// The factor covers the rounding of the sums. The floor on the exponent
	// keeps half a unit, and its inverse, within the normal floats.
	_, exponent := math.Frexp(largest * (1 + 1e-6))
	s.Unit = math.Ldexp(1, max(exponent, -950)) / Limit
	return true
}

// round cuts each weight towards zero, so that no sum of sizes grows.
func (s *Scaled) round(stopped func() bool) bool {
	f, pacer, linear, perUnit := s.Function, Pacer{Stopped: stopped}, s.Linear, 1/s.Unit
	// A product w·x·y is (w/2)·(x + y - [x ≠ y]), so its rounding counts twice.
	product, pairError := f.Form() == core.Product, int64(1)
	if s.toCapacity = perUnit; product {
		s.toCapacity, pairError = -perUnit/2, 2
	}
	for u, a := range f.Linear() {
		others, weights := f.Row(u)
		if pacer.Stop(len(others)) {
			return false
		}
		sum := int64(a * perUnit)
		if float64(sum)*s.Unit != a {
			s.Error++
		}
		for k, v := range others {
			scaled := weights[k] * s.toCapacity
			c := int64(scaled)
			if c == 0 || float64(c) != scaled {
				s.Error += pairError
			}
			if product {
				sum -= c
				linear[v] -= c
			}
		}
		linear[u] += sum
	}
	return true
}

// Submodular resets g to the edges that are positive once the variables marked
// in flips are flipped, and leaves the terminals 0. It reports whether it
// finished before stopped, which may be nil, returned true.
func (s *Scaled) Submodular(g *Graph, flips core.Labeling, stopped func() bool) bool {
	pacer := Pacer{Stopped: stopped}
	degrees := make([]int32, len(s.Linear))
	for u := range degrees {
		others, weights := s.Function.Row(u)
		if pacer.Stop(len(others)) {
			return false
		}
		for k, v := range others {
			positive := 1 ^ int32(math.Float64bits(weights[k]*s.toCapacity)>>63) ^ int32(flips[u]^flips[v])
			degrees[u] += positive
			degrees[v] += positive
		}
	}
	g.Reset(degrees)
	for u := range degrees {
		others, weights := s.Function.Row(u)
		if pacer.Stop(len(others)) {
			return false
		}
		for k, v := range others {
			if c := s.Capacity(weights[k]) * (1 - 2*int64(flips[u]^flips[v])); c > 0 {
				g.AddEdge(int32(u), v, c)
			}
		}
	}
	return true
}
