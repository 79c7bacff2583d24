package stated

import (
	"math"
	"slices"

	"qpbf/internal/numbers"
)

// OwnCosts has those of each variable's labels, but for the model's sign. They are its unaries, +Inf against
// its evidence, and with loops the terms between the variable and itself. It is nil if all are 0.
func (g *GridModel) OwnCosts(loops bool) []float64 {
	costs, labels, shared := numbers.As[float64](g.Unaries.Costs), g.Labels, true
	own := func(u int) []float64 {
		if shared {
			costs, shared = append(slices.Clone(costs), make([]float64, g.N()*labels-len(costs))...), false
		}
		return costs[u*labels:][:labels]
	}
	addLoop := func(u int, w float64, table PairTable) {
		for label := 0; label < labels && w != 0 && loops; label++ {
			own(u)[label] += float64(w * table.At(label, label, labels))
		}
	}
	for o := range g.Neighbours.Steps() {
		for u := 0; u < g.N() && o.Step == (Point{}); u++ {
			addLoop(u, o.Weight(u), g.Neighbours.Table)
		}
	}
	for k := range len(g.Neighbours.Edges) / 2 {
		if ends := g.Neighbours.Edges[2*k:]; ends[0] == ends[1] {
			u, _, w, table := g.Neighbours.Edge(k)
			addLoop(u, w, table)
		}
	}
	for k, u := range g.Observed {
		for label := range labels {
			if float64(label) != g.Evidence[k] {
				own(int(u))[label] = math.Inf(1)
			}
		}
	}
	return costs
}

// Cheapest gives each variable the label that costs least by itself.
func (g *GridModel) Cheapest() []int64 {
	values, costs := make([]int64, g.N()), g.OwnCosts(true)
	for u := 0; u < len(values) && costs != nil; u++ {
		lowest := math.Inf(1)
		for label, cost := range costs[u*g.Labels:][:g.Labels] {
			if !forbids(cost) && g.Sign*cost < lowest {
				values[u], lowest = int64(label), g.Sign*cost
			}
		}
	}
	return values
}
