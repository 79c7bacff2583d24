package reduce

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/disjoint"
)

// A Survey is one pass over a function's graph, from which to judge whether a
// reduction will pay.
type Survey struct {
	// Guidance is the mean over the variables of the indicator edge's share of all their edges.
	Guidance float64
	// Supermodular counts the negative edges.
	Supermodular int
	// Eliminate is set when elimination will remove enough to pay.
	Eliminate  bool
	components *disjoint.Sets
}

// NewSurvey returns nil if it was stopped.
func NewSurvey(f *core.Function, stopped func() bool) *Survey {
	type node struct {
		indicator, load float64
		heaviest        uint64 // a size, whose bits compare faster than it does
		degree          int
	}
	nodes, s := make([]node, f.N()), &Survey{components: disjoint.New(f.N())}
	removable, toCut, toEnds := 0, 1.0, 0.0
	if f.Form() == core.Product {
		toCut, toEnds = 0.5, 0.5
	}
	for u, a := range f.Linear() {
		if u%pollEvery == 0 && stopped() {
			return nil
		}
		others, weights := f.Row(u)
		joinRow(s.components, u, others)
		indicator, load, heaviest := nodes[u].indicator, nodes[u].load, nodes[u].heaviest
		negative := 0
		for k, w := range weights {
			negative += int(math.Float64bits(w) >> 63)
			other, size := &nodes[others[k]], math.Abs(w)
			indicator, load, heaviest = indicator+w, load+size, max(heaviest, math.Float64bits(size))
			other.indicator += w
			other.load += size
			other.heaviest = max(other.heaviest, math.Float64bits(size))
			other.degree++
		}
		if f.Form() == core.Product {
			negative = len(weights) - negative
		}
		s.Supermodular += negative
		indicator, load = math.Abs(a+indicator*toEnds), load*toCut
		degree := nodes[u].degree + len(others) + int(bit(indicator != 0))
		if degree <= 3 || 2*max(indicator, math.Float64frombits(heaviest)*toCut) >= load+indicator {
			removable++
		}
		if indicator != 0 {
			s.Guidance += indicator / (indicator + load) / float64(f.N())
		}
	}
	s.Eliminate = worthEliminating(f, removable+inSmallComponents(s.components))
	return s
}

const pollEvery = 256

// worthEliminating weighs the variables that would go at once against the cost of a
// second graph. In a sparse graph a few can start a cascade.
func worthEliminating(f *core.Function, removable int) bool {
	if f.M() > 8*f.N() {
		return 20*removable >= f.N()
	}
	return 200*removable >= f.N() || removable > 0 && f.M() <= 1<<19
}

// joinRow costs nothing once the graph is known to be connected.
func joinRow(components *disjoint.Sets, u int, others []int32) {
	for k := 0; k < len(others) && components.Count() > 1; k++ {
		components.Join(int32(u), others[k])
	}
}

// inSmallComponents counts the variables whose component can be enumerated.
func inSmallComponents(components *disjoint.Sets) (variables int) {
	number, count := components.Number()
	sizes := make([]int, count)
	for _, k := range number {
		sizes[k]++
	}
	for _, size := range sizes {
		if size <= largestEnumerated {
			variables += size
		}
	}
	return variables
}
