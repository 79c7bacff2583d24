package search

import (
	"math"

	"qpbf/core"
)

// Descend flips single variables of x while that lowers f by more than the
// rounding of the gain, and reports whether it flipped any. It works on the
// function's own weights, and a pass takes no memory for the pairs.
func Descend(f *core.Function, x core.Labeling, stopped func() bool) (moved bool) {
	// What a neighbour's label multiplies a pair's weight by, in the field.
	factor := [2]float64{0, 1}
	if f.Form() == core.Cut {
		factor = [2]float64{1, -1}
	}
	// below holds what the variables already visited add to each later field, and the sizes of those terms.
	below := make([]struct{ field, size float64 }, f.N())
	for again := true; again; {
		again = false
		clear(below)
		for u, a := range f.Linear() {
			if stopped() {
				return moved
			}
			others, weights := f.Row(u)
			field, size := a+below[u].field, math.Abs(a)+below[u].size
			for k, v := range others {
				term := weights[k] * factor[x[v]&1]
				field, size = field+term, size+math.Abs(term)
			}
			if field*signOf(x[u]) < -size*0x1p-44 {
				x[u] ^= 1
				again, moved = true, true
			}
			if own := factor[x[u]]; own != 0 {
				for k, v := range others {
					below[v].field += weights[k] * own
					below[v].size += math.Abs(weights[k])
				}
			}
		}
	}
	return moved
}
