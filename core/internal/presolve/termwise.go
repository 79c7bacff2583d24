package presolve

import (
	"math"
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/lists"
	"qpbf/core/internal/model/view"
	"qpbf/internal/exact"
)

// TermwiseBound adds up each term's own minimum. Of the terms between two one-hot
// groups only one can count, and of the linear terms in a group exactly one does. It is
// weak, but ends the search on a problem that only asks for a labeling that costs nothing.
// It is -Inf if it was stopped.
func TermwiseBound(p *core.Problem, stopped func() bool) float64 {
	f := p.Function
	leader, grouped := oneHotGroups(p)
	groups, lowest := lists.Members(leader, f.N()), make([]float64, f.N())
	var sum exact.Sum
	var touched []int32
	sum.Add(f.Constant())
	for first := range view.Of(f).Variables(stopped) {
		members, linear := groups.At(int32(first)), 0.0
		if len(members) > 0 && grouped[first] {
			linear = math.Inf(1)
		}
		for _, u := range members {
			linear = min(linear, f.Linear()[u])
			others, weights := f.Row(int(u))
			for k, w := range weights {
				if other := leader[others[k]]; w < lowest[other] {
					lowest[other], touched = w, append(touched, other)
				}
			}
		}
		sum.Add(linear)
		for _, other := range touched {
			sum.Add(lowest[other])
			lowest[other] = 0
		}
		touched = touched[:0]
	}
	if stopped() {
		return math.Inf(-1)
	}
	return sum.Nearest()
}

// oneHotGroups gives each variable the first member of its group, or itself if it is in none.
// In cut form many pairs count at once, so there are no groups.
func oneHotGroups(p *core.Problem) (leader []int32, grouped []bool) {
	leader, grouped = make([]int32, p.Function.N()), make([]bool, p.Function.N())
	for u := range leader {
		leader[u] = int32(u)
	}
	unfit := func(t core.Term) bool { return t.Weight != 1 || grouped[t.Variable] }
	for _, c := range p.Constraints {
		if p.Function.Form() == core.Product && c.Lower == 1 && c.Upper == 1 && !slices.ContainsFunc(c.Terms, unfit) {
			for _, t := range c.Terms {
				grouped[t.Variable], leader[t.Variable] = true, int32(c.Terms[0].Variable)
			}
		}
	}
	return leader, grouped
}
