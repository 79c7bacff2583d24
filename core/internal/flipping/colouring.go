package flipping

import (
	"math"

	"qpbf/core"
)

// Exact returns a flipping that makes f submodular, or nil if there is none or
// it was stopped. It gives the ends of each supermodular edge different colours,
// and leaves at the first cycle with an odd number of them; otherwise it takes
// nearly linear time. A submodular function gets no flips.
func Exact(f *core.Function, stopped func() bool) (colours core.Labeling) {
	sets, sign := newParitySets(f.N()), capacitySign(f)
	for u := range f.N() {
		if u%pollEvery == 0 && stopped() {
			return nil
		}
		others, weights := f.Row(u)
		for k, v := range others {
			if !sets.join(int32(u), v, uint8(math.Float64bits(sign*weights[k])>>63)) {
				return nil
			}
		}
	}
	colours = make(core.Labeling, f.N())
	for u := range colours {
		_, colours[u] = sets.find(int32(u))
	}
	return colours
}

// paritySets is a union-find in which each member knows whether its colour
// differs from its parent's.
type paritySets []member

type member struct {
	parent        int32
	differs, rank uint8
}

func newParitySets(n int) paritySets {
	sets := make(paritySets, n)
	for u := range sets {
		sets[u].parent = int32(u)
	}
	return sets
}

// find halves the path on its way.
func (s paritySets) find(u int32) (root int32, differs uint8) {
	for s[u].parent != u {
		m := &s[u]
		above := s[m.parent]
		m.parent, m.differs = above.parent, m.differs^above.differs
		u, differs = m.parent, differs^m.differs
	}
	return u, differs
}

// join records whether u and v differ, and reports whether that fits what is known.
func (s paritySets) join(u, v int32, differ uint8) bool {
	u, fromU := s.find(u)
	v, fromV := s.find(v)
	if differ ^= fromU ^ fromV; u == v {
		return differ == 0
	}
	if s[u].rank < s[v].rank {
		u, v = v, u
	}
	s[v].parent, s[v].differs = u, differ
	s[u].rank = max(s[u].rank, s[v].rank+1)
	return true
}
