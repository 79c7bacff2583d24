package roof

import "qpbf/core"

// ties is a union-find over variables that are equal or opposite to each other.
// An entry is a literal: twice a variable, plus 1 for its opposite.
type ties []int32

func newTies(n int) ties {
	t := make(ties, n)
	for u := range t {
		t[u] = int32(2 * u)
	}
	return t
}

// find returns the literal, of the lowest variable in its class, that equals l.
func (t ties) find(l int32) int32 {
	for {
		parent := t[l/2]
		grandparent := t[parent>>1] ^ parent&1
		if parent == grandparent {
			return parent ^ l&1
		}
		t[l/2] = grandparent
		l = grandparent ^ l&1
	}
}

// join makes two literals equal, and reports false if they are opposite already.
func (t ties) join(a, b int32) bool {
	a, b = t.find(a), t.find(b)
	a, b = min(a, b), max(a, b)
	if a/2 != b/2 {
		t[b/2] = a ^ b&1
	}
	return a != b^1
}

// findings collects fixings and merges, all of which one minimum must have.
type findings struct {
	// ties has the constant 0 as its variable 0, and variable u as u+1.
	ties ties
	any  bool
}

func newFindings(n int) *findings { return &findings{ties: newTies(n + 1)} }

// fix records the claim that a literal is 0.
func (f *findings) fix(l int32) { f.merge(l, -2) }

// merge records that two literals are equal.
func (f *findings) merge(a, b int32) {
	f.ties.join(a+2, b+2)
	f.any = true
}

// settled reports whether u is fixed, or merged into another variable.
func (f *findings) settled(u int) bool { return f.ties[u+1] != int32(2*u+2) }

func (f *findings) lists() (fixed []core.Assignment, merged []core.Merge) {
	for u := range len(f.ties) - 1 {
		switch l := f.ties.find(int32(2*u + 2)); {
		case l < 2:
			fixed = append(fixed, core.Assignment{Variable: u, Value: uint8(l)})
		case f.settled(u):
			merged = append(merged, core.Merge{Variable: u, Into: int(l/2 - 1), Opposite: l&1 == 1})
		}
	}
	return fixed, merged
}
