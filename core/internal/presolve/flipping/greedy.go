package flipping

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model/view"
)

// ratioLevels is how many ratios the sort tells apart.
const ratioLevels = 512

// greedy follows the paper: list the variables by Σneg/Σall, descending, flip
// each whose ratio is still above a half, and repeat until there is none.
func greedy(g *view.Graph, stopped func() bool) core.Labeling {
	s := &suppression{edges: g.Adjacency(stopped), stopped: stopped, flips: make(core.Labeling, g.N())}
	if s.edges == nil {
		return s.flips
	}
	s.measure()
	for order := s.byRatio(); len(order) > 0; order = s.byRatio() {
		for i, u := range order {
			if i%pollEvery == 0 && stopped() {
				return s.flips
			}
			if s.balance[u] < 0 {
				s.flip(int(u))
			}
		}
	}
	return s.flips
}

// A suppression counts capacities in integers, so that every flip is a
// true gain and the search ends.
type suppression struct {
	edges   *view.Adjacency
	stopped func() bool
	// scale turns a stored weight into an integer capacity.
	scale float64
	flips core.Labeling
	// At each variable, all is Σall and balance is Σall - 2·Σneg.
	all, balance []int64
}

func (s *suppression) measure() {
	_, total, _ := s.edges.PairSizes()
	_, exponent := math.Frexp(total)
	s.scale = math.Ldexp(s.edges.Capacity(1), min(60-exponent, 1000))
	s.all, s.balance = make([]int64, s.edges.N()), make([]int64, s.edges.N())
	for u := range s.edges.Variables(s.stopped) {
		var all, balance int64
		for _, side := range s.edges.Sides(u) {
			for _, w := range side.Weights {
				c := int64(w * s.scale)
				all, balance = all+max(c, -c), balance+c
			}
		}
		s.all[u], s.balance[u] = all, balance
	}
}

// byRatio lists the variables whose ratio is above a half, highest first. Ratios
// that agree to three digits count as equal, which makes the sort linear.
func (s *suppression) byRatio() []int32 {
	var buckets [ratioLevels + 1][]int32
	for u, balance := range s.balance {
		if u%pollEvery == 0 && s.stopped() {
			return nil
		}
		if balance < 0 {
			level := ratioLevels - int(ratioLevels*float64(-balance)/float64(s.all[u]))
			buckets[level] = append(buckets[level], int32(u))
		}
	}
	return slices.Concat(buckets[:]...)
}

func (s *suppression) flip(u int) {
	s.flips[u] ^= 1
	s.balance[u] = -s.balance[u]
	for _, side := range s.edges.Sides(u) {
		for k, v := range side.Others {
			s.balance[v] += int64(side.Weights[k]*s.scale) * (2 - 4*int64(s.flips[u]^s.flips[v]))
		}
	}
}
