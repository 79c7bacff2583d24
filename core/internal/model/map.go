package model

import (
	"slices"

	"qpbf/core"
)

// A Map takes labelings back through a transformation, such as a fixing, an
// elimination, a contraction or a region. Maps stack, and are read-only.
type Map struct {
	// Literals has each old variable in terms of the new ones.
	Literals Substitution
	// Origins has the old variable that each new one stands for, or [None].
	Origins []int32
	// Complete, unless it is nil, sets what no literal can say in x, the substitution of y.
	Complete func(x, y core.Labeling)
	// Before is the transformation that came first, or nil.
	Before *Map
}

// Substituting is the map of a substitution in n new variables.
func Substituting(literals Substitution, n int) *Map {
	m := &Map{Literals: literals, Origins: slices.Repeat([]int32{None}, n)}
	for u, l := range slices.Backward(literals) {
		if !l.Fixed() {
			m.Origins[l.Variable()] = int32(u)
		}
	}
	return m
}

// Flipping is the map in which each of n blocks, if it is labelled 1, flips its
// variables away from a base labeling. A variable of the block [None] is held.
func Flipping(base core.Labeling, block []int32, n int) *Map {
	literals := make(Substitution, len(base))
	for u, label := range base {
		literals[u] = LiteralOf(block[u], label)
	}
	return Substituting(literals, n)
}

// Keeping is the map that keeps some of n variables. The others are 0 until it completes them.
func Keeping(n int, kept []int32, complete func(x, y core.Labeling)) *Map {
	m := &Map{Literals: slices.Repeat(Substitution{Constant(0)}, n), Origins: kept, Complete: complete}
	for k, u := range kept {
		if u != None {
			m.Literals[u] = LiteralOf(int32(k), 0)
		}
	}
	return m
}

// Then stacks a further transformation on m.
func (m *Map) Then(next *Map) *Map {
	both := *next
	if both.Before = m; next.Before != nil {
		both.Before = m.Then(next.Before)
	}
	return &both
}

// N is the number of new variables.
func (m *Map) N() int { return len(m.Origins) }

// Expand turns a labeling of the new variables into one of those before all transformations.
func (m *Map) Expand(y core.Labeling) core.Labeling {
	x := m.Literals.Expand(y)
	if m.Complete != nil {
		m.Complete(x, y)
	}
	if m.Before != nil {
		return m.Before.Expand(x)
	}
	return x
}

// Project goes the other way, and keeps what the new variables can say of x. nil stays nil.
func (m *Map) Project(x core.Labeling) core.Labeling {
	if x == nil {
		return nil
	}
	if m.Before != nil {
		x = m.Before.Project(x)
	}
	y := make(core.Labeling, m.N())
	for k, u := range m.Origins {
		if u != None {
			y[k] = x[u] ^ m.Literals[u].Opposite()
		}
	}
	return y
}

// Nearest is the labeling that the transformations allow, and that agrees with most of x.
func (m *Map) Nearest(x core.Labeling) core.Labeling { return m.Expand(m.Project(x)) }
