package annealing

import (
	"math"
	"slices"

	"qpbf/core/internal/model/view"
)

// effectiveRow is how many of a typical row's pairs matter: (Σ|w|)² / Σw². It is
// small where weights fall off with distance, however many pairs there are.
// Pairs whose capacity is above bulk are left out.
func effectiveRow(g *view.Graph, bulk float64) float64 {
	largest, _, _ := g.PairSizes()
	var sample []float64
	for u := 0; u < g.N()/2; u += 1 + g.N()/32 {
		_, weights := g.Row(u)
		var sizes, squares float64
		for _, w := range weights {
			if math.Abs(g.Capacity(w)) <= bulk {
				size := math.Abs(w) / largest
				sizes, squares = sizes+size, squares+float64(size*size)
			}
		}
		if squares > 0 {
			sample = append(sample, sizes*sizes/squares)
		}
	}
	if len(sample) == 0 {
		return 0
	}
	slices.Sort(sample)
	return sample[len(sample)/2]
}

// pruned is g without its faintest edges, or nil if it was stopped.
func pruned(g *view.Graph, stopped func() bool) *view.Graph {
	const faint = 1.0 / 256
	profile := g.Profile(stopped)
	if profile == nil {
		return nil
	}
	indicators := make([]float64, g.N())
	for u, node := range profile.Nodes {
		indicators[u] = node.Indicator
	}
	firm := g.Reweighted(indicators, func(u int, v int32, capacity float64) float64 {
		if profile.Reaches(u, v, capacity, faint) {
			return capacity
		}
		return 0
	}, stopped)
	if firm != nil && firm.M() == g.M() {
		return g
	}
	return firm
}

// These limit the [temperatureFactors].
const leastFactor, mostFactor = 1.0 / 4, 16

// temperatureFactors has one for each variable, which is 1 at the mean
// load. At one temperature, hubs would freeze long before the variables around them have settled.
func temperatureFactors(profile *view.Profile) []float64 {
	var mean float64
	for _, node := range profile.Nodes {
		mean += node.Load / float64(len(profile.Nodes))
	}
	factors := make([]float64, len(profile.Nodes))
	for u, node := range profile.Nodes {
		share := node.Load / max(mean, math.SmallestNonzeroFloat64)
		factors[u] = max(leastFactor, min(mostFactor, math.Sqrt(share*math.Sqrt(share))))
	}
	return factors
}
