package roof

import (
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
)

// Flows is the roof dual as a reparameterization: for each pair, in the order of
// the rows, how much of the indicator edges it takes over. A flow φ on an edge
// c·[x ≠ y] turns it into (c+φ)·x·(1-y) + (c-φ)·(1-x)·y, and leaves -φ·x + φ·y to
// the indicator edges. A negative edge has 1-y for y. It is nil if the budget runs out.
func Flows(g *view.Graph, b *budget.Budget) []float64 {
	net := newNetwork(g, 0, nil, b)
	if net == nil {
		return nil
	}
	net.solve()
	if !net.maximal {
		return nil
	}
	flows := make([]float64, 0, g.M())
	for u := range int32(g.N()) {
		higher, _ := g.Row(int(u))
		degree := int(net.scaled.Degrees[u])
		for k := degree - len(higher); k < degree; k++ {
			// The two halves of the network mirror each other, but their flows need not.
			flows = append(flows, float64(net.graph.Flow(2*u, k)-net.graph.Flow(2*u+1, k))*(net.scaled.Unit/2))
		}
	}
	return flows
}
