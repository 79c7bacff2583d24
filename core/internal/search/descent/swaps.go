package descent

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
)

// A variable is offered so many partners in a round.
const mostPartners = 8

// Swap is a descent among the rows that x meets. It changes x in place by single flips, and by swaps: two flips that
// move the sum of a row in opposite directions. It flips no variable that is held, and makes no row worse.
func Swap(g *view.Graph, rows []core.Constraint, held func(u int) bool, x core.Labeling, stopped func() bool) {
	profile, edges := g.Profile(stopped), g.Adjacency(stopped)
	if edges == nil {
		return
	}
	s := swapper{repair: newRepair(rows, held, x), graph: edges, profile: profile, fields: Fields(g, x), over: budget.Paced(stopped)}
	for gained := true; gained && !stopped(); {
		gained = s.round()
	}
}

type swapper struct {
	*repair
	graph   *view.Adjacency
	profile *view.Profile
	fields  []float64
	over    func(work int) bool
}

// round reports whether it has gained.
func (s *swapper) round() (gained bool) {
	for u := range s.x {
		gained = s.cost(u) < 0 && s.try(u) || gained
	}
	for k := 0; k < len(s.rows) && !s.over(10*len(s.rows[k].Terms)); k++ {
		gained = s.swapWithin(k) || gained
	}
	return gained
}

// cost has a margin for rounding, so that the descent ends.
func (s *swapper) cost(u int) float64 {
	node := &s.profile.Nodes[u]
	return s.change(u, s.fields[u]) + float64((node.Load+math.Abs(node.Indicator))*0x1p-40)
}

// swapWithin pairs the cheapest flips that raise the sum of row k with the cheapest that lower it.
func (s *swapper) swapWithin(k int) (gained bool) {
	terms, least := s.rows[k].Terms, [2]float64{math.Inf(1), math.Inf(1)}
	side := func(t core.Term) uint64 { return math.Float64bits(s.change(t.Variable, t.Weight)) >> 63 }
	for _, t := range terms {
		if !s.held(t.Variable) {
			least[side(t)] = min(least[side(t)], s.cost(t.Variable))
		}
	}
	// A candidate is the rank of its cost above its variable.
	var candidates [2][]int64
	for _, t := range terms {
		if own, cost := side(t), s.cost(t.Variable); cost+least[1-own] < 0 && !s.held(t.Variable) {
			candidates[own] = append(candidates[own], rank(cost)<<32|int64(t.Variable))
		}
	}
	slices.Sort(candidates[0])
	slices.Sort(candidates[1])
	partners := candidates[1]
	for _, candidate := range candidates[0] {
		u := int(uint32(candidate))
		at := slices.IndexFunc(partners[:min(len(partners), mostPartners)], func(partner int64) bool {
			v := int(uint32(partner))
			both := s.cost(u) + s.cost(v)
			return both < 0 && both+s.change(u, s.change(v, s.coupling(u, v))) < 0 && s.try(u, v)
		})
		// Those before it have had their turn, and a swap next to them may have made them dear.
		partners, gained = partners[at+1:], gained || at >= 0
		if s.over(20 * mostPartners) {
			break
		}
	}
	return gained
}

func (s *swapper) coupling(u, v int) float64 {
	others, weights := s.graph.Row(min(u, v))
	if k, found := slices.BinarySearch(others, int32(max(u, v))); found {
		return s.graph.Coupling(weights[k])
	}
	return 0
}

// try flips the variables together, unless one is held or that makes a row worse.
func (s *swapper) try(variables ...int) bool {
	if slices.ContainsFunc(variables, s.held) || s.harms(variables) {
		return false
	}
	for _, u := range variables {
		change := s.change(u, s.graph.Coupling(1))
		for _, side := range s.graph.Sides(u) {
			for k, v := range side.Others {
				s.fields[v] += float64(change * side.Weights[k])
			}
		}
		s.flip(u)
	}
	return true
}

// harms is also true once it was stopped.
func (s *swapper) harms(variables []int) bool {
	for _, u := range variables {
		for _, o := range s.occurrences.At(int32(u)) {
			if s.over(50) || s.violation(o.row, s.shift(o.row, variables)) > s.violation(o.row, 0) {
				return true
			}
		}
	}
	return false
}

// shift is what flipping the variables adds to the sum of row k.
func (s *swapper) shift(k int, variables []int) (sum float64) {
	for _, u := range variables {
		own := s.occurrences.At(int32(u))
		if at, found := slices.BinarySearchFunc(own, k, func(o occurrence, k int) int { return o.row - k }); found {
			sum += s.change(u, own[at].weight)
		}
	}
	return sum
}
