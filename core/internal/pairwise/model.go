package pairwise

import (
	"math"
	"slices"

	"qpbf/core/internal/base/budget"
	"qpbf/internal/exact"
	"qpbf/internal/pages"
	"qpbf/internal/stated"
)

// A model has its least costs taken off, so that its energy is a constant plus terms of which none is negative.
// Its nodes are the variables in the order in which messages are passed.
type model struct {
	graph
	unaries
	tables   []table
	constant exact.Sum
	// Every finite cost is a multiple of 2^grain, and total is at least every finite energy.
	grain int
	total float64
}

// A pair is an edge between two variables, whose weight is positive.
type pair struct {
	u, v, table int32
	weight      float64
}

// A reading is a stated table as one of the model's.
type reading struct {
	number, rows int32
	least        float64
}

type builder struct {
	*model
	source *stated.Pairwise
	catalogue
	// readings has each stated table at its number plus 1, and at 0 the one that a negative weight turns over.
	readings    []reading
	weights     exact.Extent
	room, costs []float64
}

// newModel also returns each variable's cheapest label. If it was stopped the model is nil, and the labels ignore some terms.
func newModel(source *stated.Pairwise, stopped func() bool) (*model, []int32) {
	b, paced := readUnaries(source), budget.Paced(stopped)
	m := b.model
	pairs := pages.Make[pair](source.MostPairs())[:0]
	for p := range source.Pairs() {
		if paced(16) {
			break
		}
		if p.Weight != 0 {
			pairs = b.readPair(pairs, p, paced)
		}
	}
	pairs = b.sumParallel(pairs, paced)
	var extent exact.Extent
	cheapest := m.settle(&m.constant, &extent)
	if m.tables = b.catalogue.tables; paced(0) || !m.link(source.N, pairs, m.tables, paced) {
		return nil, cheapest
	}
	m.grain = min(extent.Grain(), b.extent.Grain()+b.weights.Grain())
	m.total = 2 * float64(source.N) * extent.Largest
	for _, p := range pairs {
		m.total += float64(p.weight * m.tables[p.table].finite)
	}
	m.total *= 1 + 0x1p-16
	return m, cheapest
}

// readUnaries begins a model with the terms on one variable, and the evidence.
func readUnaries(source *stated.Pairwise) *builder {
	m := &model{unaries: unaries{labels: source.Labels, given: source.Unaries, sign: source.Sign, least: make([]float64, source.N)}}
	b := &builder{model: m, source: source, costs: make([]float64, source.Labels)}
	if b.given.Absent() {
		b.own = make([]float64, 0, b.source.N*b.labels)
	}
	for v, costs := range b.source.Singles() {
		if b.constant.Add(normalise(costs, b.sign)); v >= 0 {
			b.unaries.add(int32(v), costs, &b.constant)
		}
	}
	for v := 0; v < b.source.N && b.given.Absent(); v++ {
		if count := b.source.LabelCount(v); count < b.labels {
			b.unaries.add(int32(v), b.costs[:count], &b.constant)
		}
	}
	for v, label := range b.source.Evidence() {
		for a := range label {
			b.costs[a] = math.Inf(1)
		}
		b.costs[label] = 0
		b.unaries.add(int32(v), b.costs[:label+1], &b.constant)
	}
	return b
}

func (b *builder) readPair(pairs []pair, p stated.Pair, paced func(int) bool) []pair {
	rows, place, sign := b.source.LabelCount(int(p.U)), p.Table+1, b.sign
	if p.Weight < 0 {
		place, sign = 0, -sign
	}
	if place >= len(b.readings) {
		b.readings = append(b.readings, make([]reading, place+1-len(b.readings))...)
	}
	r, columns := &b.readings[place], b.source.LabelCount(int(p.V))
	if int(r.rows) != rows || b.catalogue.tables[r.number].columns != columns {
		b.room, r.rows = b.source.Entries(b.room, p), int32(rows)
		paced(8 * len(b.room))
		r.number, r.least = b.add(b.room, rows, columns, sign)
	}
	weight, t := math.Abs(p.Weight), &b.catalogue.tables[r.number]
	if r.least != 0 {
		b.addProduct(weight, r.least)
	}
	switch {
	case t.top == 0:
	case p.U == p.V:
		b.addLoop(p.U, weight, t)
		paced(8 * rows)
	default:
		b.weights.Add(weight)
		return append(pairs, pair{p.U, p.V, r.number, weight})
	}
	return pairs
}

// addLoop takes the least off first, since it might round the variable's other costs away.
func (b *builder) addLoop(variable int32, weight float64, t *table) {
	costs := b.costs[:t.rows]
	for a := range costs {
		costs[a] = t.at(int32(a), int32(a))
	}
	if least := normalise(costs, 1); least != 0 {
		b.addProduct(weight, least)
	}
	for a, cost := range costs {
		costs[a] = productBelow(weight, cost)
	}
	b.unaries.add(variable, costs, &b.constant)
}

// tiniest is a product below which the rounding error may itself be rounded.
const tiniest = 0x1p-960

func (b *builder) addProduct(x, y float64) {
	parts := exact.TwoProduct(x, y)
	if math.Abs(parts[0]) < tiniest {
		parts = [2]float64{-2 * tiniest}
	}
	b.constant.Add(parts[0])
	b.constant.Add(parts[1])
}

// productBelow is x·y rounded down, for numbers that are not negative.
func productBelow(x, y float64) float64 {
	switch product := x * y; {
	case product < tiniest:
		return 0
	case math.FMA(x, y, -product) < 0:
		return math.Nextafter(product, 0)
	default:
		return product
	}
}

func (m *model) unary(u, label int32) float64 { return m.cost(m.variables[u], label) }

// pairCost is that of an arc whose own node has the label a.
func (m *model) pairCost(arc, a, b int32) float64 {
	return m.weights[m.edges[arc]] * m.tables[m.arcTables[arc]].at(a, b)
}

// A score is the energy of a labeling without the constant, in which forbidden terms are counted apart.
type score struct {
	broken int
	energy float64
}

func (s score) less(other score) bool {
	return s.broken < other.broken || s.broken == other.broken && s.energy < other.energy
}

func (s *score) add(cost float64) {
	if forbidden(cost) {
		s.broken++
	} else {
		s.energy += cost
	}
}

func (m *model) scoreWork() int64 { return 8*int64(m.nodes()) + 2*int64(len(m.edges)) }

func (m *model) score(x []int32) (s score) {
	for u, label := range x {
		s.add(m.unary(int32(u), label))
		for arc := m.starts[2*u+1]; arc < m.starts[2*u+2]; arc++ {
			s.add(float64(m.pairCost(arc, label, x[m.others[arc]])))
		}
	}
	return s
}

// byNode and byVariable turn a labeling from one order into the other.
func byNode[T int32 | int64](m *model, values []T) []int32 {
	x := make([]int32, len(values))
	for u, v := range m.variables {
		x[u] = int32(values[v])
	}
	return x
}

func (m *model) byVariable(room []int64, x []int32) []int64 {
	room = slices.Grow(room[:0], len(x))[:len(x)]
	for u, v := range m.variables {
		room[v] = int64(x[u])
	}
	return room
}
