package annealing

import "math/rand/v2"

// Region draws variables at random, since in a dense function all are near each other.
func (d *dense[W]) Region(terms int, rng *rand.Rand) []bool {
	inside := make([]bool, d.n)
	for k, u := range rng.Perm(d.n) {
		terms -= 1 + int(float64(k)*d.density)
		if terms < 0 {
			break
		}
		inside[u] = true
	}
	return inside
}

// Region grows breadth first from a random variable.
func (s *sparse) Region(terms int, rng *rand.Rand) []bool {
	reached, taken := make([]bool, s.N()), make([]bool, s.N())
	queue := []int32{rng.Int32N(int32(s.N()))}
	for reached[queue[0]] = true; len(queue) > 0 && terms > 0; queue = queue[1:] {
		taken[queue[0]] = true
		terms--
		_, arcs := s.terms(int(queue[0]))
		for ; len(arcs) >= 2; arcs = arcs[2:] {
			if v := arcs[0]; taken[v] {
				terms--
			} else if !reached[v] {
				reached[v], queue = true, append(queue, v)
			}
		}
	}
	inside := reached
	for u, at := range s.place {
		inside[u] = taken[at]
	}
	return inside
}
