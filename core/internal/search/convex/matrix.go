package convex

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search/annealing"
)

const (
	// With this share of the possible pairs, adding a whole row is faster than adding a list.
	leastDensity = 0.15
	// A weight below this share of the largest is left out, so that no product of two is subnormal.
	faintest = 0x1p-50
)

// A matrix is a function of spins s = 2x-1, in single precision and in a unit near its largest weight:
//
//	2E = constant + Σ linear[u]·s[u] + Σ weight[u][v]·s[u]·s[v] over u < v
//
// A variable's field is the slope of that, so its flip adds -s[u]·field[u] to E. A matrix is read-only.
type matrix struct {
	n, stride int
	linear    []float32
	// rows has all of a dense matrix. Otherwise the links of u begin at start[u].
	rows  []float32
	start []int
	links []kernel.Link
}

// newMatrix is incomplete if it was stopped.
func newMatrix(g *view.Graph, profile *view.Profile, effort *budget.Effort) *matrix {
	n, scale := g.N(), scaleOf(g)
	m := &matrix{n: n, stride: (n + kernel.Rank - 1) / kernel.Rank * kernel.Rank, linear: make([]float32, n)}
	for u, node := range profile.Nodes {
		// A linear term beyond its pairs' reach decides its variable at any size.
		reach := float64(2*node.Load*scale) + 1
		m.linear[u] = single(max(-reach, min(reach, node.Indicator*scale)))
	}
	if 2*float64(g.M()) >= leastDensity*float64(n)*float64(m.stride) {
		m.fillRows(g, scale, effort.Stopped)
	} else {
		m.fillLinks(g, profile, scale, effort.Stopped)
	}
	effort.Spend(int64(15*g.M() + 20*n))
	return m
}

// scaleOf is a power of two that brings the largest capacity near 1.
func scaleOf(g *view.Graph) float64 {
	largest, _, _ := g.PairSizes()
	_, exponent := math.Frexp(g.Capacity(largest))
	return math.Ldexp(1, -max(exponent, -1000))
}

func single(value float64) float32 {
	if math.Abs(value) < faintest {
		return 0
	}
	return float32(value)
}

func (m *matrix) fillRows(g *view.Graph, scale float64, stopped func() bool) {
	m.rows = annealing.Allocate[float32](m.n * m.stride)
	for u := range g.Variables(stopped) {
		others, weights := g.Row(u)
		for k, v := range others {
			w := single(-g.Capacity(weights[k]) * scale)
			m.rows[u*m.stride+int(v)], m.rows[int(v)*m.stride+u] = w, w
		}
	}
}

func (m *matrix) fillLinks(g *view.Graph, profile *view.Profile, scale float64, stopped func() bool) {
	m.start, m.links = make([]int, m.n+2), make([]kernel.Link, 2*g.M())
	// Each row's start is kept one place up, where filling the row moves it to its end.
	next := m.start[1:]
	for u, node := range profile.Nodes {
		next[u+1] = next[u] + int(node.Degree)
	}
	for u := range g.Variables(stopped) {
		others, weights := g.Row(u)
		own := m.links[next[u]:][:len(others)]
		for k, v := range others {
			w := single(-g.Capacity(weights[k]) * scale)
			own[k], m.links[next[v]] = kernel.Link{Node: v, Weight: w}, kernel.Link{Node: int32(u), Weight: w}
			next[v]++
		}
		next[u] += len(others)
	}
}

// newField has the fields where all spins are 0, and room for whole rows.
func (m *matrix) newField() []float32 {
	field := annealing.Allocate[float32](m.stride)
	copy(field, m.linear)
	return field
}

// addRow moves the fields for a change of u's spin, and returns the work.
func (m *matrix) addRow(field []float32, u int, change float32) int64 {
	if m.rows != nil {
		kernel.AddScaled(kernel.Vectors(field), kernel.Vectors(field), kernel.Vectors(m.rows[u*m.stride:][:m.stride]), change)
		return int64(15 + m.stride/8)
	}
	links := m.links[m.start[u]:m.start[u+1]]
	for _, l := range links {
		field[l.Node] += float32(l.Weight * change)
	}
	return int64(10 + 3*len(links)/4)
}

// addProduct adds the matrix times the spins to the fields. It is incomplete if it was stopped.
func (m *matrix) addProduct(field, spins []float32, effort *budget.Effort) {
	for u := 0; u < m.n && !effort.Poll(); u++ {
		effort.Spend(m.addRow(field, u, spins[u]))
	}
}

// row has the links of u. Those of a dense matrix are written to scratch, which has room for all variables.
func (m *matrix) row(u int, scratch []kernel.Link) []kernel.Link {
	if m.rows == nil {
		return m.links[m.start[u]:m.start[u+1]]
	}
	for v, w := range m.rows[u*m.stride:][:m.n] {
		scratch[v] = kernel.Link{Node: int32(v), Weight: w}
	}
	return scratch[:m.n]
}
