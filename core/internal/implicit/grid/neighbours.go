package grid

import (
	"iter"
	"math"
	"slices"

	"qpbf/core/internal/base/lists"
	"qpbf/internal/stated"
)

// Two labels that a table forbids cost so many times the most that one variable's pair terms can add.
const forbiddingFactor = 16

type neighbours struct {
	Offsets []Offset
	// edges has, for each cell, twice the number of each of its edges, plus 1 at the second end.
	edges lists.Of[edgeEnd]
	// EdgeReach is the greatest distance between the cells of an edge.
	EdgeReach int
	// Degree is the mean number of a variable's neighbours.
	Degree float64
	// tableUnit is about the shared table's largest size, and penalty the cost of what a table forbids.
	tableUnit, penalty float64
}

// An Offset joins each cell to the one that is Shift further on.
type Offset struct {
	Step  stated.Point
	Shift int
	// Weights is a plane, with 0 where there is no pair.
	Weights []float32
}

type edgeEnd struct{ other, number int32 }

// An Arc is a pair term as one of its two cells sees it.
type Arc struct {
	Other int
	// Weight multiplies Table. Second is set if the cell is the table's second.
	Weight float64
	Table  stated.PairTable
	Second bool
}

// Cost is that of an arc, where its cell and the other have these labels.
func (m *Model) Cost(arc Arc, own, other int) float64 {
	if arc.Second {
		own, other = other, own
	}
	if cost := arc.Table.At(own, other, m.Labels); cost <= math.MaxFloat64 {
		return float64(arc.Weight * cost)
	}
	return m.penalty
}

// Interaction is what changing both labels of an arc, each to a second one, costs beyond changing each alone.
func (m *Model) Interaction(arc Arc, own, other [2]int) float64 {
	return m.Cost(arc, own[1], other[1]) - m.Cost(arc, own[1], other[0]) - m.Cost(arc, own[0], other[1]) + m.Cost(arc, own[0], other[0])
}

// OffsetArc is that of an offset with this weight.
func (m *Model) OffsetArc(other int, weight float32, second bool) Arc {
	return Arc{other, float64(weight) / m.tableUnit, m.Source.Neighbours.Table, second}
}

// Arcs yields those of a cell that holds a variable.
func (m *Model) Arcs(cell int) iter.Seq[Arc] {
	return func(yield func(Arc) bool) {
		for k := range 2 * len(m.Offsets) {
			o, second := &m.Offsets[k/2], k%2 == 1
			first, other := cell, cell+o.Shift
			if second {
				first, other = cell-o.Shift, cell-o.Shift
			}
			if w := o.Weights[first]; w != 0 && !yield(m.OffsetArc(other, w, second)) {
				return
			}
		}
		for k := 0; m.edges.Start != nil && k < len(m.edges.At(int32(cell))); k++ {
			end := m.edges.At(int32(cell))[k]
			if !yield(m.EdgeArc(int(end.number/2), int(end.other), end.number%2 == 1)) {
				return
			}
		}
	}
}

// EdgeArc is that of the source's k-th edge.
func (m *Model) EdgeArc(k, other int, second bool) Arc {
	_, _, w, table := m.Source.Neighbours.Edge(k)
	return Arc{other, w * m.Scale, table, second}
}

func (m *Model) neighbourSize() float64 {
	source := m.Source.Neighbours
	m.tableUnit = powerOfTwo(largestSize(source.Table))
	return max(m.tableUnit*max(largestSize(source.OffsetWeights), largestSize(source.EdgeWeights)), largestSize(source.EdgeTables))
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
	if slices.Contains(source.Table, math.Inf(1)) || slices.Contains(source.EdgeTables, math.Inf(1)) {
		m.penalty = forbiddingFactor * (4*most + m.denseReach() + min(largestCost, math.Abs(m.Scale)*largestSize(m.unary)))
	}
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
