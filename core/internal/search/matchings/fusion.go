package matchings

import (
	"slices"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/matching"
	"qpbf/core/internal/search/structured"
)

// fuse lets each left point choose between its labels in two feasible matchings. The result is feasible, and no worse than x.
func fuse(m *matching.Model, x, y matching.Matching, effort *budget.Effort) matching.Matching {
	// choice has the variable of each point on which they differ. It is 1 for the label in y.
	choice, differing := make([]int, len(x)), []int32(nil)
	for point := range m.Points() {
		if choice[point] = matching.None; x[point] != y[point] {
			choice[point], differing = len(differing), append(differing, point)
		}
	}
	if effort.Spend(int64(10 * len(x))); differing == nil || effort.Stopped() {
		return x
	}
	b, problem, owner := core.NewBuilder(len(differing)), &core.Problem{}, owners(m, x)
	for u, point := range differing {
		from, to, links := x[point], y[point], m.Links.At(point)
		change := m.Cost[to] - m.Cost[from]
		for k := range links {
			link := &links[k]
			stays, moves := x[link.Point], y[link.Point]
			alone := m.Pair(to, link, stays) - m.Pair(from, link, stays)
			if change += alone; choice[link.Point] > u {
				b.AddProduct(u, choice[link.Point], m.Pair(to, link, moves)-m.Pair(from, link, moves)-alone)
			}
		}
		b.AddLinear(u, change)
		if right := m.Right[to]; right != matching.None && owner[right] != matching.None && owner[right] != point {
			// The owner has to give way, and may do so only for this point if the right point must be taken.
			v := choice[owner[right]]
			problem.Forbidden = append(problem.Forbidden, core.Combination{{Variable: u, Value: 1}, {Variable: v}})
			if m.MustBeTaken[right] {
				problem.Forbidden = append(problem.Forbidden, core.Combination{{Variable: u}, {Variable: v, Value: 1}})
			}
		}
		effort.Spend(int64(300 + 150*len(links)))
	}
	problem.Function, _ = b.Build() // The model's costs are too small to overflow.
	fused := slices.Clone(x)
	for u, switches := range structured.SolveFusion(problem, effort) {
		if switches == 1 {
			fused[differing[u]] = y[differing[u]]
		}
	}
	return fused
}

// owners has the left point of each right point, or none.
func owners(m *matching.Model, x matching.Matching) []int32 {
	owner := slices.Repeat([]int32{matching.None}, len(m.MustBeTaken))
	for point, label := range x {
		if right := m.Right[label]; right != matching.None {
			owner[right] = int32(point)
		}
	}
	return owner
}
