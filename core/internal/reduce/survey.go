package reduce

import (
	"math"

	"qpbf/core"
)

// A Survey is one pass over a function's graph, from which to judge whether a
// reduction will pay.
type Survey struct {
	// Guidance is the mean over the variables of the indicator edge's share of all their edges.
	Guidance float64
	// removable counts the variables that elimination would remove at once.
	removable  int
	components components
}

// NewSurvey returns nil if it was stopped.
func NewSurvey(f *core.Function, stopped func() bool) *Survey {
	type node struct {
		indicator, load float64
		heaviest        uint64 // a size, whose bits compare faster than it does
		degree          int
	}
	nodes, s := make([]node, f.N()), &Survey{components: newComponents(f.N())}
	toCut, toEnds := 1.0, 0.0
	if f.Form() == core.Product {
		toCut, toEnds = 0.5, 0.5
	}
	for u, a := range f.Linear() {
		if u%pollEvery == 0 && stopped() {
			return nil
		}
		others, weights := f.Row(u)
		s.components.join(u, others)
		indicator, load, heaviest := nodes[u].indicator, nodes[u].load, nodes[u].heaviest
		for k, w := range weights {
			other, size := &nodes[others[k]], math.Abs(w)
			indicator, load, heaviest = indicator+w, load+size, max(heaviest, math.Float64bits(size))
			other.indicator += w
			other.load += size
			other.heaviest = max(other.heaviest, math.Float64bits(size))
			other.degree++
		}
		indicator, load = math.Abs(a+indicator*toEnds), load*toCut
		degree := nodes[u].degree + len(others) + int(bit(indicator != 0))
		if degree <= 3 || 2*max(indicator, math.Float64frombits(heaviest)*toCut) >= load+indicator {
			s.removable++
		}
		if indicator != 0 {
			s.Guidance += indicator / (indicator + load) / float64(f.N())
		}
	}
	for u := range nodes {
		if s.components.size[s.components.root(int32(u))] <= largestEnumerated {
			s.removable++
		}
	}
	return s
}

const pollEvery = 256

// worthEliminating weighs the variables that would go against the cost of a
// second graph. In a sparse graph a few can start a cascade.
func (s *Survey) worthEliminating(f *core.Function) bool {
	if f.M() > 8*f.N() {
		return 20*s.removable >= f.N()
	}
	return 200*s.removable >= f.N() || s.removable > 0 && f.M() <= 1<<19
}

// components is a union-find structure.
type components struct {
	parent, size []int32
	count        int
}

func newComponents(n int) components {
	c := components{parent: make([]int32, n), size: make([]int32, n), count: n}
	for u := range c.parent {
		c.parent[u], c.size[u] = int32(u), 1
	}
	return c
}

func (c *components) root(u int32) int32 {
	for c.parent[u] != u {
		c.parent[u] = c.parent[c.parent[u]]
		u = c.parent[u]
	}
	return u
}

func (c *components) join(u int, others []int32) {
	if c.count == 1 {
		return
	}
	a := c.root(int32(u))
	for _, v := range others {
		b := c.root(v)
		if a == b {
			continue
		}
		if c.size[a] < c.size[b] {
			a, b = b, a
		}
		c.parent[b] = a
		c.size[a] += c.size[b]
		c.count--
	}
}
