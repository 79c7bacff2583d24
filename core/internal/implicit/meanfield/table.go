package meanfield

import (
	"math"
	"slices"

	"qpbf/core/internal/base/kernel"
	"qpbf/internal/stated"
)

// A table is what a neighbour's label adds to the costs of a variable's own, for a weight of 1.
//
// Two labels have one number for each variable, which is the share or the extra cost of the second. The table
// is then the scalar if both have that label. Otherwise, without entries, it is the scalar if their labels are equal.
type table struct {
	width  int
	scalar float32
	// entries has a row for each of the neighbour's labels.
	entries []float32
}

// at is the cost of the label a beside a neighbour's b.
func (t table) at(a, b int32) float32 {
	switch {
	case t.entries != nil:
		return t.entries[int(b)*t.width+int(a)]
	case a != b || t.width == 1 && a == 0:
		return 0
	}
	return t.scalar
}

// shift changes a variable's costs as its neighbour goes from one label to another.
func (t table) shift(costs []float32, weight float32, from, to int32) {
	switch change := float32(weight * t.scalar); {
	case t.entries != nil:
		kernel.Accumulate(costs[:min(len(costs), t.width)], 1, t.entries, []kernel.Tap{{Offset: from * int32(t.width), Weight: -weight}, {Offset: to * int32(t.width), Weight: weight}})
	case change == 0:
	case t.width == 1:
		costs[0] += float32(change * float32(to-from))
	default:
		costs[from] -= change
		costs[to] += change
	}
}

// A reading turns a stated table into a [table]. Its costs are multiples of size, and forbidden ones are +Inf until they are priced.
type reading struct {
	stated.PairTable
	labels int
	sign   float64
	// size is the range of the finite costs, which start at least.
	size, least float64
	forbids     bool
}

func read(t stated.PairTable, labels int, sign float64) reading {
	r, most := reading{PairTable: t, labels: labels, sign: sign, least: math.Inf(1)}, math.Inf(-1)
	if t == nil {
		r.size, r.least = 1, min(0, sign)
		return r
	}
	for _, cost := range t {
		if math.IsInf(cost, 1) {
			r.forbids = true
		} else {
			r.least, most = min(r.least, sign*cost), max(most, sign*cost)
		}
	}
	if most-r.least > 0x1p-900 {
		r.size = most - r.least
	}
	return r
}

// cost is that of two labels above the least, times a factor. It is the penalty if they are forbidden.
func (r reading) cost(a, b int, factor, penalty float64) float64 {
	if cost := r.At(a, b, r.labels); !math.IsInf(cost, 1) {
		return float64((float64(r.sign*cost) - r.least) * factor)
	}
	return penalty
}

// potts reports whether the costs depend only on whether the labels are equal.
func (r reading) potts() bool {
	for k, cost := range r.PairTable {
		if k%(r.labels+1) == 0 && cost != r.PairTable[0] || k%(r.labels+1) != 0 && cost != r.PairTable[1] {
			return false
		}
	}
	return true
}

func (r reading) symmetric() bool {
	for k, cost := range r.PairTable {
		if cost != r.PairTable[k%r.labels*r.labels+k/r.labels] {
			return false
		}
	}
	return true
}

// table is that of the first variable, or of the second. With two labels, it leaves out what one variable's label costs alone.
func (r reading) table(width int, second bool, factor, penalty float64) table {
	cost := func(a, b int) float64 { return r.cost(a, b, factor, penalty) }
	switch {
	case width == 1:
		return table{width: 1, scalar: float32((cost(0, 0) - cost(0, 1)) + (cost(1, 1) - cost(1, 0)))}
	case r.potts():
		return table{width: width, scalar: float32(cost(0, 0) - cost(0, 1))}
	}
	t := table{width: width, entries: make([]float32, r.labels*width)}
	for b, row := range slices.Collect(slices.Chunk(t.entries, width)) {
		for a := range r.labels {
			if row[a] = float32(cost(a, b)); second {
				row[a] = float32(cost(b, a))
			}
		}
	}
	return t
}
