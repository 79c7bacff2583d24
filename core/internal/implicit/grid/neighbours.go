package grid

import (
	"iter"
	"math"
	"slices"

	"qpbf/core/internal/base/lists"
	"qpbf/internal/numbers"
	"qpbf/internal/stated"
)

// Two labels that a table forbids cost so many times the most that one variable's other terms can add,
// under a weight that is at least leastForbiddingWeight of the usual one.
const forbiddingFactor, leastForbiddingWeight = 4, 1e-9

type neighbours struct {
	Offsets []Offset
	edges   lists.Of[edgeEnd]
	// EdgeReach is the greatest distance between the cells of an edge.
	EdgeReach int
	// Degree is the mean number of a variable's neighbours.
	Degree float64

	// tables has the shared table, in units of tableUnit, and then the edges' own in the search's scale.
	tables    []float32
	tableUnit float64
	// shared is an arc of the shared table, and ownTables is where the others start.
	shared    Arc
	ownTables int
}

// An Offset joins each cell to the one that is Shift further on.
type Offset struct {
	Step  stated.Point
	Shift int
	// Weights is a plane, with 0 where there is no pair.
	Weights []float32
}

// An edgeEnd has twice the number of its edge, plus 1 at the second end.
type edgeEnd struct{ other, number int32 }

// An Arc is a pair term as one of its two cells sees it.
type Arc struct {
	Other  int
	weight float32
	// The entry of two labels is at first + own·strides.own + other·strides.other.
	first   int
	strides struct{ own, other int32 }
}

// Reversed is the arc as the other cell sees it, but for Other.
func (a Arc) Reversed() Arc {
	a.strides.own, a.strides.other = a.strides.other, a.strides.own
	return a
}

// Cost is that of an arc, where its cell and the other have these labels.
func (m *Model) Cost(arc Arc, own, other int) float32 {
	return float32(arc.weight * m.tables[arc.first+own*int(arc.strides.own)+other*int(arc.strides.other)])
}

// A Step is from one label to another.
type Step struct{ From, To int }

// Interaction is what the steps of both ends of an arc cost beyond each alone.
func (m *Model) Interaction(arc Arc, own, other Step) float32 {
	before, after := arc.first+own.From*int(arc.strides.own), arc.first+own.To*int(arc.strides.own)
	from, to := other.From*int(arc.strides.other), other.To*int(arc.strides.other)
	return float32(arc.weight * (m.tables[after+to] - m.tables[after+from] - (m.tables[before+to] - m.tables[before+from])))
}

// SharedArc is that of the shared table with a weight, as its first cell sees it.
func (m *Model) SharedArc(other int, weight float32) Arc {
	return Arc{other, weight, m.shared.first, m.shared.strides}
}

// EdgeArc is that of the source's k-th edge, as its first cell sees it.
func (m *Model) EdgeArc(k, other int) Arc {
	if weights := m.Source.Neighbours.EdgeWeights; !weights.Absent() {
		return m.SharedArc(other, float32(weights.At(k)*m.tableUnit*m.Scale))
	}
	arc := Arc{Other: other, weight: 1, first: m.ownTables + k*m.Labels*m.Labels}
	arc.strides.own, arc.strides.other = int32(m.Labels), 1
	return arc
}

// Arcs yields those of a cell that holds a variable.
func (m *Model) Arcs(cell int) iter.Seq[Arc] {
	return func(yield func(Arc) bool) {
		for k := range m.Offsets {
			o := &m.Offsets[k]
			if w := o.Weights[cell]; w != 0 && !yield(m.SharedArc(cell+o.Shift, w)) {
				return
			}
			if w := o.Weights[cell-o.Shift]; w != 0 && !yield(m.SharedArc(cell-o.Shift, w).Reversed()) {
				return
			}
		}
		if m.edges.Start == nil {
			return
		}
		for _, end := range m.edges.At(int32(cell)) {
			arc := m.EdgeArc(int(end.number/2), int(end.other))
			if end.number%2 == 1 {
				arc = arc.Reversed()
			}
			if !yield(arc) {
				return
			}
		}
	}
}

func (m *Model) neighbourSize() float64 {
	source := m.Source.Neighbours
	m.tableUnit = powerOfTwo(largestSize(source.Table))
	return max(m.tableUnit*max(source.OffsetWeights.Summary().Largest(), source.EdgeWeights.Summary().Largest()), source.EdgeTables.Summary().Largest())
}

func (m *Model) layNeighbours() {
	source := m.Source.Neighbours
	for o := range source.Steps() {
		if o.Step == (stated.Point{}) {
			continue
		}
		own := Offset{o.Step, m.Shift(o.Step), m.Plane()}
		for from, to := range m.Overlap(o.Step) {
			for k, row := 0, own.Weights[m.Cell(from):][:to-from]; k < len(row); k++ {
				row[k] = float32(o.Weight(from+k) * m.tableUnit * m.Scale)
			}
		}
		if m.Offsets, m.Degree = append(m.Offsets, own), m.Degree+2; m.Stopped() {
			return
		}
	}
	most := m.Degree
	if len(source.Edges) > 0 {
		m.edges = lists.Gather(m.Cells, m.listEdges)
		m.Degree += float64(len(m.edges.Items)) / float64(m.N())
		for cell := range int32(m.Cells) {
			most = max(most, float64(2*len(m.Offsets)+len(m.edges.At(cell))))
		}
	}
	m.layTables(most)
}

// layTables takes the most arcs that a cell has.
func (m *Model) layTables(arcs float64) {
	source, penalty := m.Source.Neighbours, 0.0
	if slices.Contains(source.Table, math.Inf(1)) || source.EdgeTables.Summary().Infinite {
		penalty = forbiddingFactor * (float64(8*arcs) + m.denseReach() + min(largestCost, 2*math.Abs(m.Scale)*largestSize(m.unary)))
	}
	add := func(costs []float64, scale, forbidden float64) {
		for _, cost := range costs {
			if cost > math.MaxFloat64 {
				m.tables = append(m.tables, float32(forbidden))
			} else {
				m.tables = append(m.tables, float32(cost*scale))
			}
		}
	}
	if m.shared.strides.own, m.shared.strides.other = int32(m.Labels), 1; source.Table == nil {
		// The Potts table depends only on the difference of the labels.
		m.tables, m.shared.first = slices.Repeat([]float32{1}, 2*m.Labels-1), m.Labels-1
		m.tables[m.Labels-1], m.shared.strides.own, m.shared.strides.other = 0, 1, -1
	}
	add(source.Table, 1/m.tableUnit, math.Copysign(penalty/m.lightest(penalty > 0), m.Scale))
	m.ownTables = len(m.tables)
	add(numbers.As[float64](source.EdgeTables), m.Scale, penalty)
}

// lightest is the least weight on the shared table that is not 0, if that matters.
func (m *Model) lightest(matters bool) float64 {
	least := 1.0
	for _, weights := range []numbers.List{m.Source.Neighbours.OffsetWeights, m.Source.Neighbours.EdgeWeights} {
		for k := 0; k < weights.Len() && matters; k++ {
			if weights.At(k) != 0 {
				least = min(least, weights.At(k)*m.tableUnit*math.Abs(m.Scale))
			}
		}
	}
	return max(least, leastForbiddingWeight)
}

func (m *Model) listEdges(add func(cell int32, end edgeEnd)) {
	for k := range len(m.Source.Neighbours.Edges) / 2 {
		if u, v, w, _ := m.Source.Neighbours.Edge(k); u != v && w != 0 {
			first, second := int32(m.Cell(u)), int32(m.Cell(v))
			add(first, edgeEnd{second, int32(2 * k)})
			add(second, edgeEnd{first, int32(2*k + 1)})
			m.EdgeReach = max(m.EdgeReach, int(first-second), int(second-first))
		}
	}
}

// denseReach is about the most that the squares can make a change of one label cost.
func (m *Model) denseReach() (reach float64) {
	if c := m.Convolution; c != nil {
		reach = math.Abs(c.Weight) * c.Sizes * c.Sizes
	}
	var heaviest float64
	for i, w := range m.Weights {
		heaviest = max(heaviest, math.Abs(float64(w)*float64(m.Squares.Sizes[i])))
	}
	return 2 * (reach + heaviest) * float64(m.Labels-1) * float64(m.Labels-1)
}
