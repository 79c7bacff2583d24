package discrete

// sides joins things into sets, in which each is known to be on the side of the set's root or on the other.
type sides struct {
	parent   []int32
	opposite []bool
}

func newSides(n int) sides {
	s := sides{make([]int32, n), make([]bool, n)}
	for u := range s.parent {
		s.parent[u] = int32(u)
	}
	return s
}

func (s sides) find(u int32) (root int32, opposite bool) {
	for s.parent[u] != u {
		above := s.parent[u]
		s.parent[u], s.opposite[u] = s.parent[above], s.opposite[u] != s.opposite[above]
		u, opposite = s.parent[u], opposite != s.opposite[u]
	}
	return u, opposite
}

// join reports whether u and v can be on opposite sides, or on the same one, as asked.
func (s sides) join(u, v int32, opposite bool) bool {
	a, flipped := s.find(u)
	b, alsoFlipped := s.find(v)
	if opposite = opposite != (flipped != alsoFlipped); a == b {
		return !opposite
	}
	s.parent[b], s.opposite[b] = a, opposite
	return true
}
