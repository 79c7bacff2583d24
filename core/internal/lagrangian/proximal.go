package lagrangian

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/search/annealing"
)

const (
	// A change of label pays between these shares of a variable's pairs, for each step that it lies from the centre's boundary.
	weakestPull, strongestPull = 1.0 / 4096, 1.0 / 32
	// No distance counts as more than this.
	farthest = 1 << 12
)

// refine makes cuts that pay for their distance from a labeling, as in the trust region of Gorelick, Schmidt
// and Boykov (2013). Their boundaries move little by little with the multipliers, so they come close to the rows.
func (s *search) refine(centre core.Labeling) error {
	pull := annealing.Between(weakestPull, strongestPull, s.rng.Float64()) * s.load / s.unit
	extra := s.distances(centre)
	if extra == nil {
		return nil
	}
	for u, distance := range extra {
		extra[u] = int64(pull*float64(distance)) * (1 - 2*int64(centre[u]))
	}
	_, cuts := s.maximise(s.multipliers, extra, roughly, func(cut) {})
	if len(cuts) == 0 {
		return nil
	}
	return s.recombine(s.nearest(cuts), slices.Concat(s.near, cuts))
}

// nearest is the labeling that misses the rows by least, and of several the last.
func (s *search) nearest(cuts []cut) core.Labeling {
	best := cuts[0]
	for _, c := range cuts {
		if s.excess(c.sums) <= s.excess(best.sums) {
			best = c
		}
	}
	return best.x
}

// distances counts the steps from each variable to the nearest with the other label. Where a
// labeling has no boundary, a random variable stands for one. It is nil if it was stopped.
func (s *search) distances(x core.Labeling) []int64 {
	if s.edges == nil {
		if s.edges = s.graph.Adjacency(s.budget.Stopped); s.edges == nil {
			return nil
		}
	}
	distance, queue := make([]int64, len(x)), make([]int32, 0, len(x))
	reach := func(u int32, steps int64) {
		if distance[u] == 0 {
			distance[u], queue = steps, append(queue, u)
		}
	}
	for u := range s.graph.Variables(s.budget.Stopped) {
		others, _ := s.graph.Row(u)
		for _, v := range others {
			if x[u]^s.flips[u] != x[v]^s.flips[v] {
				reach(int32(u), 1)
				reach(v, 1)
			}
		}
	}
	for next, first, seeds := 0, s.rng.IntN(len(x)), 0; next < len(x); next++ {
		for ; next == len(queue); seeds++ {
			reach(int32((first+seeds)%len(x)), 1)
		}
		u := queue[next]
		for _, side := range s.edges.Sides(int(u)) {
			for _, v := range side.Others {
				reach(v, min(distance[u]+1, farthest))
			}
			s.budget.Spend(int64(5 + 3*len(side.Others)))
		}
		if s.budget.Poll() {
			return nil
		}
	}
	return distance
}
