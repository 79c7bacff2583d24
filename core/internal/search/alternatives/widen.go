package alternatives

import (
	"cmp"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/view"
)

// Each ranked labeling gets leastVisits regions, or its share of allVisits if that is more. A region takes some
// passes over the problem, so one with more than manyTerms gets fewer in all.
const leastVisits, allVisits, manyTerms = 6, 300, 5000

// widen adds what is near each ranked labeling, and near those in turn. Single flips come first, since
// they are cheap. Under equations they are all infeasible, and only the regions lead anywhere.
func (f *finder) widen() {
	terms := f.graph.N() + f.graph.M() + int(model.Nonzeros(f.question.Constraints))
	visits := max(leastVisits, allVisits*manyTerms/max(manyTerms, terms)/f.wanted)
	for f.distance == 1 && f.largest >= regionBits && !f.budget.Stopped() {
		if k := slices.IndexFunc(f.found, func(c *candidate) bool { return !c.flooded }); k >= 0 {
			f.flood(f.found[k])
		} else if k := slices.IndexFunc(f.found, func(c *candidate) bool { return c.visits < visits }); k >= 0 {
			f.visit(f.found[k])
		} else {
			return
		}
	}
}

// flood adds the cheapest flips of a labeling.
func (f *finder) flood(from *candidate) {
	from.flooded = true
	costs, order, cutoff := flipCosts(f.graph, from.Labeling), make([]int, 0, 64), f.cutoff()
	for u, cost := range costs {
		if from.Energy+cost < cutoff {
			order = append(order, u)
		}
	}
	slices.SortStableFunc(order, func(u, v int) int { return cmp.Compare(costs[u], costs[v]) })
	// Under constraints most flips are infeasible, and each costs a pass over the rows to find that out.
	for _, u := range order[:min(len(order), 256+2*min(f.wanted, len(order)))] {
		if from.Energy+costs[u] >= f.cutoff() || f.budget.Stopped() {
			break
		}
		x := slices.Clone(from.Labeling)
		x[u] ^= 1
		f.add(x, from.centre)
	}
}

// visit adds the best labelings that differ from one only within a region.
func (f *finder) visit(from *candidate) {
	if from.visits++; f.regions == nil {
		f.regions = newRegions(&f.question)
	}
	var costs []float64
	if from.visits%2 == 0 {
		costs = flipCosts(f.graph, from.Labeling)
	}
	free := f.regions.draw(from.Labeling, costs, f.found, f.rng)
	q := f.question
	q.Evidence = make([]core.Assignment, 0, len(free))
	for u, value := range from.Labeling {
		if !free[u] {
			q.Evidence = append(q.Evidence, core.Assignment{Variable: u, Value: value})
		}
	}
	f.list(onSameBits(&q), firstFew)
}

func flipCosts(g *view.Graph, x core.Labeling) []float64 {
	costs, pull := slices.Clone(g.Linear()), g.Pull()
	for u := range costs {
		others, weights := g.Row(u)
		for k, v := range others {
			costs[u] += float64(weights[k] * pull[x[v]])
			costs[v] += float64(weights[k] * pull[x[u]])
		}
		costs[u] *= 1 - 2*float64(x[u])
	}
	return costs
}
