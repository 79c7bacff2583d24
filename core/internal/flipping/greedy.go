package flipping

import (
	"math"
	"slices"

	"qpbf/core"
)

// greedy follows the paper: list the variables by Σneg/Σall, descending, flip
// each whose ratio is still above a half, and repeat until there is none.
func greedy(f *core.Function, stopped func() bool) core.Labeling {
	s := &suppression{f: f, stopped: stopped, flips: make(core.Labeling, f.N())}
	if !s.measure() || !s.transpose() {
		return s.flips
	}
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

// A suppression counts capacities in whole numbers, so that every flip is a
// true gain and the search ends.
type suppression struct {
	f       *core.Function
	stopped func() bool
	scale   float64
	flips   core.Labeling
	// At each variable, all is Σall and balance is Σall - 2·Σneg.
	all, balance []int64
	// The edges of u to lower variables are at start[u]:start[u+1].
	start    []int
	lower    []int32
	capacity []int64
}

// eachRow reports whether it visited all rows.
func (s *suppression) eachRow(visit func(u int, others []int32, weights []float64)) bool {
	for u := range s.f.N() {
		if u%pollEvery == 0 && s.stopped() {
			return false
		}
		others, weights := s.f.Row(u)
		visit(u, others, weights)
	}
	return true
}

// measure sets the scale and counts the lower neighbours.
func (s *suppression) measure() bool {
	s.start = make([]int, s.f.N()+2)
	var total float64
	finished := s.eachRow(func(_ int, others []int32, weights []float64) {
		for k, v := range others {
			total += math.Abs(weights[k])
			s.start[int(v)+2]++
		}
	})
	_, exponent := math.Frexp(total)
	s.scale = math.Ldexp(capacitySign(s.f), min(60-exponent, 1000))
	return finished
}

func (s *suppression) transpose() bool {
	n, m := s.f.N(), s.f.M()
	for u := range n {
		s.start[u+2] += s.start[u+1]
	}
	s.all, s.balance = make([]int64, n), make([]int64, n)
	s.lower, s.capacity = make([]int32, m), make([]int64, m)
	return s.eachRow(func(u int, others []int32, weights []float64) {
		var all, balance int64
		for k, v := range others {
			c, at := int64(weights[k]*s.scale), &s.start[v+1]
			s.lower[*at], s.capacity[*at] = int32(u), c
			*at++
			all, balance = all+max(c, -c), balance+c
			s.all[v] += max(c, -c)
			s.balance[v] += c
		}
		s.all[u] += all
		s.balance[u] += balance
	})
}

// byRatio lists the variables whose ratio is above a half, highest first. Ratios
// that agree to three digits count as equal, which makes the sort linear.
func (s *suppression) byRatio() []int32 {
	const levels = 512
	var buckets [levels + 1][]int32
	for u, balance := range s.balance {
		if u%pollEvery == 0 && s.stopped() {
			return nil
		}
		if balance < 0 {
			level := levels - int(levels*float64(-balance)/float64(s.all[u]))
			buckets[level] = append(buckets[level], int32(u))
		}
	}
	return slices.Concat(buckets[:]...)
}

func (s *suppression) flip(u int) {
	s.flips[u] ^= 1
	s.balance[u] = -s.balance[u]
	negate := func(v int32, c int64) { s.balance[v] += c * (2 - 4*int64(s.flips[u]^s.flips[v])) }
	others, weights := s.f.Row(u)
	for k, v := range others {
		negate(v, int64(weights[k]*s.scale))
	}
	for k := s.start[u]; k < s.start[u+1]; k++ {
		negate(s.lower[k], s.capacity[k])
	}
}
