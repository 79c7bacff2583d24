// Package random turns a seed into streams of random numbers.
package random

import (
	"math/rand/v2"

	"qpbf/core"
	"qpbf/internal/portable"
)

const goldenRatio = 0x9e3779b97f4a7c15

// Scatter hashes a member of a set. The sum over the members then hashes the set, in any order.
func Scatter(member uint64) uint64 {
	h := (member + 1) * goldenRatio
	return (h ^ h>>29) * 0xbf58476d1ce4e5b9
}

// New returns a generator. Nearby seeds and streams give unrelated numbers.
func New(seed, stream uint64) *rand.Rand {
	mixer := rand.NewPCG(seed*goldenRatio, stream*goldenRatio)
	return rand.New(rand.NewPCG(mixer.Uint64(), mixer.Uint64()))
}

// GumbelQuantiles are those of the noise under which the least cost plus noise is a draw from a heat bath. Their order is random, and always the same.
func GumbelQuantiles(count int) []float64 {
	quantiles := make([]float64, count)
	for k, place := range New(0, 0).Perm(count) {
		quantiles[place] = portable.Log(-portable.Log((float64(k) + 0.5) / float64(count)))
	}
	return quantiles
}

// Labeling draws n fair labels.
func Labeling(n int, rng *rand.Rand) core.Labeling {
	x := make(core.Labeling, n)
	for u := range x {
		x[u] = uint8(rng.Uint64() >> 63)
	}
	return x
}
