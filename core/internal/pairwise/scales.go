package pairwise

import (
	"cmp"
	"math"
)

const (
	// int16 will do where the differences that matter come to so many of its units.
	leastResolution = 16
	// A typical edge spans at most so many steps. The messages take a cost of more than firstLimit times that as no worse, since
	// it would round the others away. An edge with a great weight may go heavierEdge times as far.
	widestSpan, firstLimit, heavierEdge = 1 << 10, 1 << 8, 1 << 5
	// The limit grows by so much while the best labeling pays more.
	limitGrowth = 1 << 8
)

// A scales has the sizes of a model's costs.
type scales struct {
	// step is that of the pairs' differences that matter, and unaryStep that of the unaries. Both are positive.
	step, unaryStep float64
	// weight is a typical one, and typical the range of a typical edge.
	weight, typical float64
	// load is the greatest sum of the ranges at a node, which may be +Inf.
	load float64
	// limit is where the messages cut the costs of an edge with a typical weight.
	limit float64
}

func (m *model) scales() scales {
	ofArcs := func(share float64, size func(*table) float64) float64 {
		return quantileOf(len(m.edges), share, func(arc int) float64 { return m.weights[m.edges[arc]] * size(&m.tables[m.arcTables[arc]]) })
	}
	s := scales{step: ofArcs(0.25, func(t *table) float64 { return t.step }), weight: typicalOf(m.weights), typical: ofArcs(0.5, func(t *table) float64 { return t.finite })}
	unaryStep := quantileOf(m.nodes()*m.labels, 0.25, func(k int) float64 { return m.cost(int32(k/m.labels), int32(k%m.labels)) })
	s.step, s.unaryStep = max(tiniest, cmp.Or(s.step, unaryStep, 1)), max(tiniest, cmp.Or(unaryStep, s.step, 1))
	s.typical = min(cmp.Or(s.typical, s.step), widestSpan*s.step)
	s.limit = firstLimit * max(s.typical, s.unaryStep)
	for u := range int32(m.nodes()) {
		var load float64
		for arc, end := m.arcs(u); arc < end; arc++ {
			load += float64(m.weights[m.edges[arc]] * m.tables[m.arcTables[arc]].top)
		}
		s.load = max(s.load, load)
	}
	return s
}

// shortScale is what a cost of 1 becomes in int16, or 0 if those are too coarse. It has two bits, so that integers stay exact where they can.
func (s scales) shortScale() float64 {
	scale := mostRange[int16]() / max(s.load, s.step)
	if scale*min(s.step, s.unaryStep) >= 8*leastResolution {
		scale /= 2 // That leaves room for the noise of a high temperature.
	}
	fraction, exponent := math.Frexp(scale)
	scale = math.Ldexp(math.Floor(4*fraction), exponent-2)
	return scale * float64(mark(scale*min(s.step, s.unaryStep) >= leastResolution))
}

func (s scales) floatScale() float64 {
	_, exponent := math.Frexp(max(s.step, s.limit*0x1p-50))
	return math.Ldexp(1, -exponent)
}

// heaviestPair is the greatest cost that a labeling pays on an edge.
func (m *model) heaviestPair(x []int32) (heaviest float64) {
	for u, label := range x {
		for arc := m.starts[2*u+1]; arc < m.starts[2*u+2]; arc++ {
			heaviest = max(heaviest, m.pairCost(arc, label, x[m.others[arc]]))
		}
	}
	return heaviest
}
