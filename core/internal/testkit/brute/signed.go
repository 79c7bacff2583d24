package brute

import (
	"math/rand/v2"

	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/internal/exact"
)

// Signed is a graph with about so many edges, whose weights are small multiples of 2^20 and often tie.
func Signed(rng *rand.Rand, n, edges int) *signed.Graph {
	b := signed.NewBuilder(n, edges)
	for range edges {
		b.Add(model.Literal(rng.IntN(2*n)), model.Literal(rng.IntN(2*n)), exact.Floor(float64((rng.IntN(13)-6)<<20)))
	}
	return b.Build()
}

// MinimumCut is the lowest value of a graph.
func MinimumCut(g *signed.Graph) exact.Wide {
	_, least := g.Range()
	for x := range Labelings(g.N) {
		least = least.Min(g.Value(x))
	}
	return least
}
