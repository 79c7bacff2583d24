package annealing

import (
	"math"
	"math/bits"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/model/view"
)

// A sparse model is a program for [kernel.SweepLanes]. It keeps the variables in
// an order of its own, in which those that follow each other are not neighbours
// and have the same degree, so the processor can overlap them.
type sparse struct {
	source
	unit    float64
	spread  float64
	program []int32
	// place has each variable's position in the program, and start each position's offset.
	place []int32
	start []int
	bands []band
}

// A band is the positions before end, and after the last band, whose temperature is factor times that of the sweep.
type band struct {
	end    int
	factor float64
}

func newSparse(g *view.Graph, from source, stopped func() bool) Model {
	profile, edges := g.Profile(stopped), g.Adjacency(stopped)
	if edges == nil {
		return nil
	}
	s := &sparse{source: from, unit: sparseUnit(profile)}
	// Outliers would pass for hubs.
	s.place, s.bands = sweepOrder(g, profile, from.outlier == 0, stopped)
	s.layOut(profile)
	_, _, grain := g.PairSizes()
	s.exact = s.exact && s.unit <= grain
	// An integer stored weight times these is its coupling, and its part of the linear term.
	coupling, pull := int32(g.Coupling(1)), int32(g.Pull()[0])
	perUnit, bulk, squares := 1/s.unit, s.bulk/s.unit, 0.0
	for u := range g.Variables(stopped) {
		a, terms := g.Linear()[u]*perUnit, s.program[s.start[s.place[u]]:]
		s.exact = s.exact && isSmallInteger(a)
		linear, arcs := roundHalfEven(max(-1<<29, min(1<<29, a))), terms[2:]
		for _, side := range edges.Sides(u) {
			for k, v := range side.Others {
				w := roundHalfEven(side.Weights[k] * perUnit)
				linear, arcs[0], arcs[1] = linear+pull*w, s.place[v], coupling*w
				if size := math.Abs(float64(arcs[1])); size <= bulk {
					squares += float64(size * size)
				}
				arcs = arcs[2:]
			}
		}
		terms[0], terms[1] = linear, even(profile.Nodes[u].Degree)
	}
	if stopped() {
		return nil
	}
	s.spread = s.unit * max(1, math.Sqrt(squares/float64(4*g.N()+2)))
	return s
}

// sparseUnit leaves room for the pairs of the heaviest variable. A linear term
// beyond its pairs' reach decides its variable at any size, so it may be clamped.
func sparseUnit(profile *view.Profile) float64 {
	return powerAbove(2*heaviestLoad(profile)) / (1 << 27)
}

// layOut makes room for each variable's terms.
func (s *sparse) layOut(profile *view.Profile) {
	s.start = make([]int, len(s.place)+1)
	for u, at := range s.place {
		s.start[at+1] = 2 + 2*int(even(profile.Nodes[u].Degree))
	}
	for at := range s.place {
		s.start[at+1] += s.start[at]
	}
	s.program = make([]int32, s.start[len(s.place)])
}

func even(degree int32) int32 { return (degree + 1) &^ 1 }

// sweepOrder colours the graph greedily, and sorts by factor, then by colour and then by degree.
// Unless graded is set, all factors are 1.
func sweepOrder(g *view.Graph, profile *view.Profile, graded bool, stopped func() bool) (place []int32, bands []band) {
	const (
		colours, degrees = 8, 32
		// Factors are rounded to two bits after the point, so that each band is long.
		dropped, grades = 50, 32
	)
	grade := func(factor float64) int { return int((math.Float64bits(factor) + 1<<(dropped-1)) >> dropped) }
	taken, key, own := make([]uint8, g.N()), make([]uint16, g.N()), temperatureFactors(profile)
	first := make([]int32, grades*colours*degrees+1)
	for u := range g.Variables(stopped) {
		colour := min(bits.TrailingZeros8(^taken[u]), colours-1)
		others, _ := g.Row(u)
		for _, v := range others {
			taken[v] |= 1 << colour
		}
		factor := 1.0
		if graded {
			factor = own[u]
		}
		key[u] = uint16(((grade(factor)-grade(leastFactor))*colours+colour)*degrees + int(min(even(profile.Nodes[u].Degree)/2, degrees-1)))
	}
	for _, k := range key {
		first[int(k)+1]++
	}
	for k := 1; k < len(first); k++ {
		first[k] += first[k-1]
	}
	for k := range grades {
		if from, end := first[k*colours*degrees], first[(k+1)*colours*degrees]; from < end {
			bands = append(bands, band{int(end), math.Float64frombits(uint64(k+grade(leastFactor)) << dropped)})
		}
	}
	place = make([]int32, g.N())
	for u, k := range key {
		place[u] = first[k]
		first[k]++
	}
	return place, bands
}

func (s *sparse) N() int          { return len(s.place) }
func (s *sparse) Replicas() int   { return kernel.Lanes }
func (s *sparse) Spread() float64 { return s.spread }

func (s *sparse) AllowBifurcation(*view.Graph, *budget.Effort) bool { return false }

// terms has the linear term at a position, and its neighbours and weights in turn.
func (s *sparse) terms(at int) (linear int32, arcs []int32) {
	return s.program[s.start[at]], s.program[s.start[at]+2 : s.start[at+1]]
}
