// Package outlier keeps a few very heavy terms from blinding a search that
// rounds the weights to narrow integers.
//
// A heavy edge alone cannot be clamped, since it may be balanced by heavy
// indicator edges: that is how a penalty on one combination looks in a graph.
// So the heavy edges first take over what they can of the indicator edges, by a
// flow. That leaves terms which each cost something at one combination and
// nothing elsewhere. Shrinking those changes no labeling that avoids them.
package outlier

import (
	"math"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/presolve/roof"
	"qpbf/core/internal/search/descent"
	"qpbf/internal/exact"
)

// Clamp returns a function with the same good labelings as g, as far as it can
// tell, and the size of capacity above which an edge of it is an outlier. Without
// outliers that is g and +Inf. What is found on the result must be scored on g.
func Clamp(g *view.Graph, stopped func() bool) (_ *view.Graph, bulk float64) {
	bulk = bulkSize(g, stopped)
	if math.IsInf(bulk, 1) {
		return g, bulk
	}
	h := newHeavyPart(g, bulk, stopped)
	if h == nil {
		return g, math.Inf(1)
	}
	// A term that outweighs all that its variables can gain is as good as infinite.
	ceiling := max(bulk, 32*h.lightLoad)
	if fewVariables*len(h.variables) > g.N() {
		// Heavy terms that cannot all be avoided are the problem itself, and keep their sizes.
		paid := 8 * h.unavoidable(stopped)
		if paid > h.largest() {
			return g, math.Inf(1)
		}
		ceiling = max(ceiling, paid)
	}
	if ceiling >= h.largest() {
		return g, bulk
	}
	h.squeeze(ceiling)
	clamped := h.within(g, bulk, stopped)
	if clamped == nil {
		return g, math.Inf(1)
	}
	return clamped, bulk
}

// A heavyPart is the outlying edges of a function and the indicator edges at their ends.
type heavyPart struct {
	graph *view.Graph
	// variables has the function's variable for each of the graph's.
	variables []int32
	// costs has what each edge costs at its two costly combinations, and unary
	// what is left of each indicator edge.
	costs [][2]float64
	unary []float64
	// indicators has the exact indicator edges of the whole function.
	indicators []exact.Running
	// lightLoad is the most that the other edges weigh at one of the variables.
	lightLoad float64
}

// newHeavyPart returns nil if it was stopped.
func newHeavyPart(g *view.Graph, bulk float64, stopped func() bool) *heavyPart {
	h, profile := &heavyPart{}, g.Profile(stopped)
	h.indicators, _ = g.Indicators(stopped)
	if stopped() {
		return nil
	}
	place, b := make([]int, g.N()), core.NewBuilder(0)
	for u := range profile.Nodes {
		if profile.Nodes[u].Heaviest() > bulk {
			place[u], h.variables = len(h.variables), append(h.variables, int32(u))
			b.Grow(len(h.variables))
			b.AddLinear(place[u], h.indicators[u].High)
		}
	}
	light := make([]float64, g.N())
	for u := range g.Variables(stopped) {
		others, weights := g.Row(u)
		for k, v := range others {
			if c := g.Capacity(weights[k]); math.Abs(c) > bulk {
				b.AddCut(place[u], place[v], c)
			} else {
				light[u] += math.Abs(c)
				light[v] += math.Abs(c)
			}
		}
	}
	for _, u := range h.variables {
		h.lightLoad = max(h.lightLoad, light[u])
	}
	f, err := b.Build()
	if err != nil || stopped() {
		return nil
	}
	h.graph = view.Of(f)
	flows := roof.Flows(h.graph, budget.Until(stopped))
	if flows == nil {
		return nil
	}
	h.takeOver(flows)
	return h
}

// eachEdge gives each edge's number, its ends, and its capacity's size and sign.
func (h *heavyPart) eachEdge(visit func(edge, u, v int, size, sign float64)) {
	edge := 0
	for u := range h.graph.N() {
		others, capacities := h.graph.Row(u)
		for k, v := range others {
			visit(edge, u, int(v), math.Abs(capacities[k]), math.Copysign(1, capacities[k]))
			edge++
		}
	}
}

func (h *heavyPart) takeOver(flows []float64) {
	left := make([]exact.Running, len(h.variables))
	for k, u := range h.variables {
		left[k] = h.indicators[u]
	}
	h.eachEdge(func(edge, u, v int, size, sign float64) {
		flow := max(-size, min(size, flows[edge]))
		h.costs = append(h.costs, [2]float64{size + flow, size - flow})
		left[u].Add(-flow)
		left[v].Add(sign * flow)
	})
	for _, rest := range left {
		h.unary = append(h.unary, rest.High)
	}
}

func (h *heavyPart) largest() (largest float64) {
	for _, cost := range h.costs {
		largest = max(largest, cost[0], cost[1])
	}
	return largest
}

// unavoidable is the largest term that a descent on the heavy part still pays.
func (h *heavyPart) unavoidable(stopped func() bool) (largest float64) {
	x := descent.Greedy(h.graph, stopped)
	descent.Descent{Graph: h.graph}.Run(x, stopped)
	h.eachEdge(func(edge, u, v int, _, sign float64) {
		if (x[u] != x[v]) == (sign > 0) {
			largest = max(largest, h.costs[edge][1-x[u]])
		}
	})
	for u, a := range h.unary {
		largest = max(largest, float64(a*(2*float64(x[u])-1)))
	}
	return largest
}

// squeeze shrinks what each term has above the ceiling by one factor, so that heavy terms keep their order.
func (h *heavyPart) squeeze(ceiling float64) {
	const headroom = 4
	factor := min(1, headroom*ceiling/h.largest())
	squeezed := func(size float64) float64 { return min(size, ceiling+float64((size-ceiling)*factor)) }
	for edge, cost := range h.costs {
		h.costs[edge] = [2]float64{squeezed(cost[0]), squeezed(cost[1])}
	}
	for u, a := range h.unary {
		h.unary[u] = math.Copysign(squeezed(math.Abs(a)), a)
	}
}

// within is g with the heavy part as it is now, or nil if it was stopped.
func (h *heavyPart) within(g *view.Graph, bulk float64, stopped func() bool) *view.Graph {
	linear, capacities := make([]float64, g.N()), make([]float64, len(h.costs))
	for u := range linear {
		linear[u] = h.indicators[u].High
	}
	for k, u := range h.variables {
		linear[u] = h.unary[k]
	}
	h.eachEdge(func(edge, u, v int, _, sign float64) {
		cost := h.costs[edge]
		flow := float64((cost[0] - cost[1]) / 2)
		capacities[edge] = sign * (cost[0] + cost[1]) / 2
		linear[h.variables[u]] += flow
		linear[h.variables[v]] -= float64(sign * flow)
	})
	return g.Reweighted(linear, func(_ int, _ int32, c float64) float64 {
		if math.Abs(c) > bulk {
			c, capacities = capacities[0], capacities[1:]
		}
		return c
	}, stopped)
}
