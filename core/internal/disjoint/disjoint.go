// Package disjoint keeps the connected components of a growing graph.
package disjoint

// Sets partitions the numbers below n (union-find).
type Sets struct {
	parent []int32
	count  int
}

// New puts each number below n in a set of its own.
func New(n int) *Sets {
	s := &Sets{parent: make([]int32, n), count: n}
	for u := range s.parent {
		s.parent[u] = int32(u)
	}
	return s
}

// Count is the number of sets.
func (s *Sets) Count() int { return s.count }

func (s *Sets) root(u int32) int32 {
	for s.parent[u] != u {
		s.parent[u] = s.parent[s.parent[u]]
		u = s.parent[u]
	}
	return u
}

// Join unites the sets of u and v.
func (s *Sets) Join(u, v int32) {
	if a, b := s.root(u), s.root(v); a != b {
		s.parent[max(a, b)] = min(a, b)
		s.count--
	}
}

// Number gives each element its set's number. Sets count from 0, by their least element.
func (s *Sets) Number() (number []int32, count int) {
	number = make([]int32, len(s.parent))
	for u, parent := range s.parent {
		if number[u] = number[parent]; int(parent) == u {
			number[u] = int32(count)
			count++
		}
	}
	return number, count
}
