package constrained

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/exact"
	"qpbf/core/internal/model/view"
)

// TermwiseBound adds up each term's own minimum. Of the terms between two one-hot
// groups only one can count, and of the linear terms in a group exactly one does. It is
// weak, but ends the search on a problem that only asks for a labeling that costs nothing.
// It is -Inf if it was stopped.
func TermwiseBound(p *core.Problem, stopped func() bool) float64 {
	f := p.Function
	groups, leader := oneHotGroups(p)
	var sum exact.Sum
	sum.Add(f.Constant())
	lowest, touched := make([]float64, f.N()), []int32(nil)
	addPairs := func(members ...core.Term) {
		for _, t := range members {
			others, weights := f.Row(t.Variable)
			for k, w := range weights {
				if w >= 0 {
					continue
				}
				other := leader[others[k]]
				if lowest[other] == 0 {
					touched = append(touched, other)
				}
				lowest[other] = min(lowest[other], w)
			}
		}
		for _, other := range touched {
			sum.Add(lowest[other])
			lowest[other] = 0
		}
		touched = touched[:0]
	}
	for u := range view.Of(f).Variables(stopped) {
		a := f.Linear()[u]
		group, leads := groups[u]
		switch {
		case leads:
			a = math.Inf(1)
			for _, t := range group {
				a = min(a, f.Linear()[t.Variable])
			}
			sum.Add(a)
			addPairs(group...)
		case int(leader[u]) == u:
			sum.Add(min(0, a))
			addPairs(core.Term{Variable: u})
		}
	}
	if stopped() {
		return math.Inf(-1)
	}
	return sum.Nearest()
}

// oneHotGroups files disjoint groups under their first members, and gives each
// variable that leader, or itself. In cut form many pairs count at once, so there are none.
func oneHotGroups(p *core.Problem) (groups map[int][]core.Term, leader []int32) {
	groups, leader = map[int][]core.Term{}, make([]int32, p.Function.N())
	for u := range leader {
		leader[u] = int32(u)
	}
	if p.Function.Form() == core.Cut {
		return groups, leader
	}
	taken := make([]bool, len(leader))
	for _, c := range p.Constraints {
		unfit := func(t core.Term) bool { return t.Weight != 1 || taken[t.Variable] }
		if c.Lower != 1 || c.Upper != 1 || len(c.Terms) == 0 || slices.ContainsFunc(c.Terms, unfit) {
			continue
		}
		first := c.Terms[0].Variable
		groups[first] = c.Terms
		for _, t := range c.Terms {
			taken[t.Variable], leader[t.Variable] = true, int32(first)
		}
	}
	return groups, leader
}
