package sparse

import (
	"math"
	"slices"

	"qpbf/core/internal/base/maxflow"
	"qpbf/internal/exact"
	"qpbf/internal/numbers"
	"qpbf/internal/stated"
)

const (
	// Numbers with fractions are scaled until a node's terms add up to at most 2^loadBits. Their products then err by less than a unit.
	loadBits = 50
	// A node's excess and its capacities stay below so many times its load.
	headroom = 8
)

// A layout says how a model becomes a network of integers, whose cuts are twice its terms times a scale, plus a constant.
type layout struct {
	*stated.GridModel
	shifts []int
	// scale is a power of two, with the model's sign.
	scale float64
	// load is more than the pairs at a node can add to the cost of a label, in the network's units. A unary that is greater counts as that.
	load float64
	// margin bounds how far rounding changes the difference between the cuts of any two labelings.
	margin int64
}

// layOut is nil if the pairs are not at a few distances.
func layOut(m *stated.GridModel) *layout {
	l, t := &layout{GridModel: m}, m.Neighbours
	tableSize := 1.0
	if t.Table != nil {
		tableSize = numbers.Of([]float64(t.Table)).Summary().Largest()
	}
	var heaviest float64
	for o := range t.Steps() {
		l.shifts = maxflow.WithShift(l.shifts, m.Index(o.Step))
		heaviest += 2 * tableSize * t.OffsetWeights.Summary().Largest()
	}
	degree := l.addEdges()
	if !maxflow.Banded(l.shifts, m.N(), m.Pairs()) {
		return nil
	}
	heaviest += float64(float64(degree) * max(tableSize*t.EdgeWeights.Summary().Largest(), t.EdgeTables.Summary().Largest()))
	// A table adds up to four entries to the terminal, and as many to the capacity.
	heaviest *= 8
	if l.scale = m.Sign; !allIntegers(m) || heaviest > 1<<loadBits {
		_, exponent := math.Frexp(heaviest)
		l.scale = math.Ldexp(m.Sign, min(loadBits-exponent, 1000))
		// Each entry is within 2 of its true value, and so is the difference of two unaries.
		l.margin = 8 * int64(m.N()+len(t.Offsets)*m.N()+len(t.Edges))
	}
	l.load = float64(heaviest*math.Abs(l.scale)) + float64(2*l.margin) + 2
	return l
}

func allIntegers(m *stated.GridModel) bool {
	t := m.Neighbours
	integer := !slices.ContainsFunc(t.Table, func(cost float64) bool { return !exact.IsInteger(cost) })
	for _, list := range []numbers.List{m.Unaries.Costs, t.OffsetWeights, t.EdgeWeights, t.EdgeTables} {
		integer = integer && (list.Len() == 0 || list.Summary().Integer)
	}
	return integer
}

// narrow reports whether 32 bits hold the network.
func (l *layout) narrow() bool { return headroom*l.load <= math.MaxInt32 }

// addEdges returns the most that meet at one variable.
func (l *layout) addEdges() (degree int32) {
	ends := l.Neighbours.Edges
	if len(ends) == 0 {
		return 0
	}
	degrees, last := make([]int32, l.N()), int32(0)
	for ; len(ends) >= 2; ends = ends[2:] {
		u, v := ends[0], ends[1]
		degrees[u]++
		degrees[v]++
		if v-u != last {
			last, l.shifts = v-u, maxflow.WithShift(l.shifts, int(v-u))
		}
	}
	return slices.Max(degrees)
}

// arc is the number of the one that leads so far, or negative if none does.
func (l *layout) arc(shift int) int {
	if shift < 0 {
		return l.arc(-shift) + 1
	}
	return 2 * slices.Index(l.shifts, shift)
}
