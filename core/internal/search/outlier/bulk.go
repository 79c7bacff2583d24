package outlier

import (
	"math"
	"slices"

	"qpbf/core/internal/model/view"
)

const (
	// Outliers that touch under one in so many variables are few.
	fewVariables = 16
	// An outlier is this many powers of two above the bulk if outliers are few, and wideGap if not.
	narrowGap, wideGap = 3, 8
)

// SmallWeight is the lower quartile of a sample of the stored weights' sizes.
func SmallWeight(g *view.Graph) float64 {
	var sample []float64
	for u := 0; u < g.N(); u += 1 + g.N()/64 {
		_, weights := g.Row(u)
		for k := 0; k < len(weights); k += 1 + len(weights)/3 {
			sample = append(sample, math.Abs(weights[k]))
		}
	}
	if len(sample) == 0 {
		return 0
	}
	slices.Sort(sample)
	return sample[len(sample)/4]
}

// bulkSize is the size of capacity above which an edge is an outlier, or +Inf if
// none is. Most functions are told from a sample.
func bulkSize(g *view.Graph, stopped func() bool) float64 {
	const ordinaryRange = 64
	largest, _, _ := g.PairSizes()
	small := SmallWeight(g)
	if largest <= ordinaryRange*small {
		return math.Inf(1)
	}
	var counts [1 << 11]int
	for u := range g.Variables(stopped) {
		_, weights := g.Row(u)
		for _, w := range weights {
			counts[exponent(g.Capacity(w))]++
		}
	}
	// top is the last power of two in the bulk.
	top, above := -1, g.M()
	for e := 0; above > 0 && (top < 0 || 2*fewVariables*above > g.N()); e++ {
		if top >= exponent(g.Capacity(small)) && e > top+wideGap {
			break
		}
		if counts[e] > 0 {
			top, above = e, above-counts[e]
		}
	}
	bulk := math.Ldexp(1, top-1022+narrowGap)
	if stopped() || bulk >= math.Abs(g.Capacity(largest)) {
		return math.Inf(1)
	}
	return bulk
}

// exponent is the biased one of a float64.
func exponent(w float64) int { return int(math.Float64bits(w) >> 52 & (1<<11 - 1)) }
