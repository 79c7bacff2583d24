package pairwise

import (
	"math"
	"slices"
	"sync"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/kernel"
	"qpbf/core/internal/base/parallel"
	"qpbf/core/internal/base/random"
	"qpbf/internal/pages"
)

// Noise is this many temperatures wide.
const noiseSpan = 12

// mostRange is the greatest range of an edge. In int16 it also bounds their sum at a node, so that no belief that counts saturates.
func mostRange[T kernel.Cost]() float64 {
	if kernel.IsShort[T]() {
		return math.MaxInt16 / 2
	}
	return 0x1p60
}

// barred is the cost of a label that cannot be chosen.
func barred[T kernel.Cost]() T {
	if cost := 0x1p90; !kernel.IsShort[T]() {
		return T(cost)
	}
	return math.MaxInt16
}

func bytesOf[T kernel.Cost](count int) int { return count * 32 / kernel.CostLanes[T]() }

func quantise[T kernel.Cost](cost, most float64) T {
	if !(cost < most) {
		return T(most)
	}
	if kernel.IsShort[T]() {
		cost += 0.5
	}
	return T(cost)
}

// newPasser takes int16 where that will do. It is nil if the budget ran out.
func newPasser(m *model, s scales, threads int, b *budget.Budget) passer {
	if scale := s.shortScale(); scale > 0 {
		return newMessages[int16](m, s, scale, threads, b)
	}
	return newMessages[float32](m, s, s.floatScale(), threads, b)
}

func (m *messages[T]) refined(s scales, bytes int, b *budget.Budget) passer {
	if !kernel.IsShort[T]() || bytesOf[float32](len(m.network.Unaries)+len(m.network.Messages)) > bytes {
		return nil
	}
	p := newMessages[float32](m.model, s, s.floatScale(), m.threads, b)
	fine, built := p.(*messages[float32])
	if !built {
		return nil
	}
	factor := float32(fine.scale / m.scale)
	for edge := range m.weights {
		if b.Spend(int64(2 * m.labels)); b.Poll() {
			return nil
		}
		for a, cost := range m.network.Messages[edge*m.network.Width:][:m.labels] {
			fine.network.Messages[edge*fine.network.Width+a] = min(float32(cost)*factor, fine.network.Ranges[edge])
		}
	}
	return fine
}

func newMessages[T kernel.Cost](source *model, s scales, scale float64, threads int, b *budget.Budget) passer {
	n, width := source.nodes(), kernel.RowWidth[T](source.labels)
	m := &messages[T]{model: source, scale: scale, threads: threads, network: kernel.Network[T]{
		Width: width, Unaries: pages.Make[T](n * width), Messages: pages.Make[T](len(source.weights) * width), Ranges: make([]T, len(source.weights)), Shares: make([]T, n),
		Starts: source.starts, Edges: source.edges, Others: source.others, Tables: source.arcTables,
	}}
	m.belief = kernel.Choice[T]{Informed: [2]int{0, 2}, Noise: noiseOf[T](width)}
	tops := m.layTables(s, budget.Paced(b.Stopped))
	if tops == nil || !m.layUnaries(threads, b.Stopped) {
		return nil
	}
	vectors, work := width/kernel.CostLanes[T](), 0
	for arc, edge := range m.edges {
		number := m.arcTables[arc]
		m.network.Ranges[edge] = quantise[T](float64(m.weights[edge]*tops[number]*scale), min(mostRange[T](), heavierEdge*s.limit*scale))
		if stages := len(m.transforms[m.transformOf[number]].stages); stages == 0 {
			work += 8 + vectors*min(m.tables[number].rows, 2*m.tables[number].reach+64)/2
		} else if !m.potts {
			work += stages * (2 + vectors)
		}
	}
	m.choiceWork = 4 + (1+vectors)*(n+len(m.edges))/n
	m.sweepWork = 6 + (1+2*vectors)*(n+len(m.edges))/n/2 + work/2/n + 20*len(m.fronts)/n
	m.workspaces = make([]workspace[T], max(1, min(threads, n*m.sweepWork/leastThreadWork)))
	b.Spend(int64(n*width) + 8*int64(len(m.edges)+len(m.network.Entries)))
	m.reweigh(0)
	return m
}

// leastThreadWork is the share of a sweep that is worth a thread.
const leastThreadWork = 100_000

func (m *messages[T]) layUnaries(threads int, stopped func() bool) bool {
	width := m.network.Width
	return parallel.Ranges(threads, m.nodes(), 1+(1<<17)/width, stopped, func(_, first, end int) {
		room, scale, most := make([]float64, m.labels), m.scale, float64(barred[T]())
		for u := first; u < end; u++ {
			costs, least := m.row(room, m.variables[u])
			row := m.network.Unaries[u*width:][:width]
			for a, cost := range costs {
				row[a] = quantise[T](float64((cost-least)*scale), most)
			}
			fill(row[len(costs):], barred[T]())
		}
	})
}

// layTables returns the cost of which each table's entries are fractions, or nil if it was stopped.
func (m *messages[T]) layTables(s scales, paced func(int) bool) (tops []float64) {
	n := &m.network
	tops, n.Layouts, m.transformOf = make([]float64, len(m.tables)), make([]kernel.Layout, len(m.tables)), make([]int32, len(m.tables))
	entries := 0
	for k := range m.tables {
		if t := &m.tables[k]; t.byDiagonals() {
			entries += t.rows + n.Width
		} else {
			entries += t.rows * n.Width
		}
	}
	m.potts, n.Entries = true, pages.Make[T](entries)[:0]
	for number := range m.tables {
		t := &m.tables[number]
		top := min(t.top, s.limit/s.weight, math.MaxFloat64)
		fraction := func(cost float64) T { return kernel.Fraction[T](min(1, cost/max(top, tiniest))) }
		before := len(n.Entries)
		tops[number], n.Layouts[number] = top, m.layTable(t, fraction)
		m.transformOf[number] = m.adopt(transformOf(t, fraction))
		if m.potts = m.potts && t.banded && t.reach == 0; paced(16 * (len(n.Entries) - before)) {
			return nil
		}
	}
	for number := range n.Layouts {
		opposite := n.Layouts[m.tables[number].transposed]
		n.Layouts[number].BackStart, n.Layouts[number].BackStep = opposite.Start, opposite.Step
	}
	m.margin = (m.margin + kernel.CostLanes[T]() - 1) &^ (kernel.CostLanes[T]() - 1)
	return tops
}

func (m *messages[T]) layTable(t *table, fraction func(float64) T) kernel.Layout {
	n := &m.network
	l := kernel.Layout{Start: len(n.Entries), Step: n.Width, Labels: t.rows, Reach: t.reach}
	if t.byDiagonals() {
		for d := 1 - t.rows; d < n.Width; d++ {
			n.Entries = append(n.Entries, fraction(t.diagonal(d)))
		}
		l.Start, l.Step = l.Start+t.rows-1, -1
		return l
	}
	n.Entries = n.Entries[:l.Start+t.rows*n.Width]
	for a := range int32(t.rows) {
		row := n.Entries[l.Start+int(a)*n.Width:][:n.Width]
		for b := range int32(t.columns) {
			if cost := t.at(a, b); cost > 0 {
				row[b] = fraction(cost)
			}
		}
		fill(row[t.columns:], kernel.Fraction[T](1))
	}
	return l
}

// adopt numbers a transform. Tables that differ by a factor get the same, as long as there are few.
func (m *messages[T]) adopt(t transform[T]) int32 {
	const searched = 16
	for k, known := range m.transforms[:min(searched, len(m.transforms))] {
		if known.compound == t.compound && slices.Equal(known.stages, t.stages) {
			return int32(k)
		}
	}
	for _, s := range t.stages {
		m.margin = max(m.margin, s.Distance)
	}
	m.transforms = append(m.transforms, t)
	return int32(len(m.transforms) - 1)
}

var gumbelQuantiles = sync.OnceValue(func() []float64 { return random.GumbelQuantiles(kernel.NoiseRows) })

// noiseOf is in fractions of noiseSpan.
func noiseOf[T kernel.Cost](width int) []T {
	const lowest = -9.5
	noise, quantiles := make([]T, kernel.NoiseRows+width), gumbelQuantiles()
	for k := range noise {
		noise[k] = kernel.Fraction[T]((quantiles[k%len(quantiles)] - lowest) / noiseSpan)
	}
	return noise
}
