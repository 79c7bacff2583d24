package heat

import (
	"math"
	"math/bits"

	"qpbf/core"
	"qpbf/core/internal/kernel"
)

// A sparse model is a program for [kernel.SweepLanes]. It keeps the variables in
// an order of its own, in which those that follow each other are not neighbours
// and have the same degree, so the processor can overlap them.
type sparse struct {
	unit    float64
	spread  float64
	exact   bool
	program []int32
	// place has each variable's position in the program, and start each position's offset.
	place []int32
	start []int
}

func newSparse(f *core.Function, stopped func() bool) *sparse {
	degree, load := make([]int32, f.N()), make([]float64, f.N())
	var heaviest, squares float64
	for u, a := range f.Linear() {
		if u%pollEvery == 0 && stopped() {
			return nil
		}
		others, weights := f.Row(u)
		for k, v := range others {
			degree[v]++
			load[v] += math.Abs(weights[k])
			load[u] += math.Abs(weights[k])
		}
		degree[u] += int32(len(others))
		// A linear term beyond its pairs' reach decides its variable at any size.
		heaviest = max(heaviest, load[u]+min(math.Abs(a), 2*load[u]))
	}
	s := &sparse{unit: powerAbove(heaviest) / (1 << 28), place: sweepOrder(f, degree, stopped)}
	if s.place == nil {
		return nil
	}
	_, _, grain := f.PairSizes()
	s.exact = s.unit <= grain
	next := s.layOut(degree)
	product, cut := int32(productWeight(f)), int32(f.Form())
	for u, a := range f.Linear() {
		if u%pollEvery == 0 && stopped() {
			return nil
		}
		others, weights := f.Row(u)
		at := s.place[u]
		s.exact = s.exact && isWhole(a/s.unit)
		s.program[s.start[at]] += roundHalfEven(max(-1<<29, min(1<<29, a/s.unit)))
		for k, v := range others {
			w := roundHalfEven(weights[k] / s.unit)
			for _, arc := range [2][2]int32{{at, s.place[v]}, {s.place[v], at}} {
				s.program[s.start[arc[0]]] += cut * w
				s.program[next[arc[0]]], s.program[next[arc[0]]+1] = arc[1], product*w
				next[arc[0]] += 2
			}
			squares += float64(float64(product*w) * float64(product*w))
		}
	}
	s.spread = s.unit * max(1, math.Sqrt(squares/float64(2*f.N()+1)))
	return s
}

const pollEvery = 256

// layOut makes room for each variable's arcs, and returns where they begin.
func (s *sparse) layOut(degree []int32) []int {
	s.start = make([]int, len(degree)+1)
	for u, at := range s.place {
		s.start[at+1] = 2 + 2*int(even(degree[u]))
	}
	for at := range degree {
		s.start[at+1] += s.start[at]
	}
	s.program = make([]int32, s.start[len(degree)])
	first := make([]int, len(degree))
	for u, at := range s.place {
		s.program[s.start[at]+1], first[at] = even(degree[u]), s.start[at]+2
	}
	return first
}

func even(degree int32) int32 { return (degree + 1) &^ 1 }

// sweepOrder colours the graph greedily, and sorts by colour and then by degree.
func sweepOrder(f *core.Function, degree []int32, stopped func() bool) []int32 {
	const colours, degrees = 8, 32
	taken, key := make([]uint8, f.N()), make([]uint8, f.N())
	var first [colours*degrees + 1]int32
	for u := range key {
		if u%pollEvery == 0 && stopped() {
			return nil
		}
		colour := uint8(min(bits.TrailingZeros8(^taken[u]), colours-1))
		others, _ := f.Row(u)
		for _, v := range others {
			taken[v] |= 1 << colour
		}
		key[u] = colour*degrees + uint8(min(even(degree[u])/2, degrees-1))
		first[int(key[u])+1]++
	}
	for k := 1; k < len(first); k++ {
		first[k] += first[k-1]
	}
	place := make([]int32, f.N())
	for u, k := range key {
		place[u] = first[k]
		first[k]++
	}
	return place
}

func (s *sparse) Exact() bool     { return s.exact }
func (s *sparse) N() int          { return len(s.place) }
func (s *sparse) Replicas() int   { return kernel.Lanes }
func (s *sparse) Spread() float64 { return s.spread }

// terms has the linear term at a position, and its neighbours and weights in turn.
func (s *sparse) terms(at int) (linear int32, arcs []int32) {
	return s.program[s.start[at]], s.program[s.start[at]+2 : s.start[at+1]]
}
