package heat

import (
	"math"
	"slices"

	"qpbf/core"
)

// smallWeight is the lower quartile of a sample of the pairs' sizes.
func smallWeight(f *core.Function) float64 {
	var sample []float64
	for u := 0; u < f.N(); u += 1 + f.N()/64 {
		_, weights := f.Row(u)
		for k := 0; k < len(weights); k += 1 + len(weights)/3 {
			sample = append(sample, math.Abs(weights[k]))
		}
	}
	return quantile(sample, 0.25)
}

// effectiveRow is how many of a typical row's pairs matter: (Σ|w|)² / Σw². It is
// small where weights fall off with distance, however many pairs there are.
func effectiveRow(f *core.Function) float64 {
	largest, _, _ := f.PairSizes()
	var sample []float64
	for u := 0; u < f.N()/2; u += 1 + f.N()/32 {
		_, weights := f.Row(u)
		var sizes, squares float64
		for _, w := range weights {
			size := math.Abs(w) / largest
			sizes, squares = sizes+size, squares+float64(size*size)
		}
		if squares > 0 {
			sample = append(sample, sizes*sizes/squares)
		}
	}
	return quantile(sample, 0.5)
}

func quantile(sample []float64, share float64) float64 {
	if len(sample) == 0 {
		return 0
	}
	slices.Sort(sample)
	return sample[int(share*float64(len(sample)))]
}

// A Scale has the size of each variable's heaviest pair.
type Scale []float64

// NewScale is incomplete if it was stopped.
func NewScale(f *core.Function, stopped func() bool) Scale {
	heaviest := make(Scale, f.N())
	for u := 0; u < f.N() && !stopped(); u++ {
		others, weights := f.Row(u)
		for k, v := range others {
			size := math.Abs(weights[k])
			if size > heaviest[u] {
				heaviest[u] = size
			}
			if size > heaviest[v] {
				heaviest[v] = size
			}
		}
	}
	return heaviest
}

// Reaches reports whether a pair weighs at least the given share of the heaviest at one of its ends.
func (s Scale) Reaches(u int, v int32, w, share float64) bool {
	size := math.Abs(w)
	return size >= share*s[u] || size >= share*s[v]
}

// pruned is f without its faintest edges, or nil if it was stopped.
func pruned(f *core.Function, stopped func() bool) *core.Function {
	const faint = 1.0 / 256
	scale, b := NewScale(f, stopped), core.NewBuilder(f.N())
	linear, add, toEnds := slices.Clone(f.Linear()), b.AddCut, 0.0
	if f.Form() == core.Product {
		add, toEnds = b.AddProduct, 0.5
	}
	for u := range linear {
		if stopped() {
			return nil
		}
		others, weights := f.Row(u)
		for k, v := range others {
			if w := weights[k]; scale.Reaches(u, v, w, faint) {
				add(u, int(v), w)
			} else {
				linear[u] += w * toEnds
				linear[v] += w * toEnds
			}
		}
		b.AddLinear(u, linear[u])
	}
	g, _ := b.Build() // It is no larger than f, so it is valid.
	return g
}
