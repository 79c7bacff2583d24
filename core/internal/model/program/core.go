package program

import (
	"math"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/lists"
)

// LowestInRows lists each variable that is among so many of the lowest rank in some row. It passes over ranks from [math.MaxFloat32] on.
func (p *Program) LowestInRows(ranks []float32, count int, b *budget.Budget) (variables []int32) {
	listed := make([]bool, p.N())
	var ranked []lists.Ranked
	for i := 0; i < p.M() && !b.Poll(); i++ {
		entries := p.Rows.At(int32(i))
		ranked = ranked[:0]
		for _, e := range entries {
			if rank := ranks[e.Index]; rank < math.MaxFloat32 {
				ranked = append(ranked, lists.Ranked{Item: e.Index, Rank: rank})
			}
		}
		for _, u := range lists.Lowest(ranked, count) {
			if !listed[u] {
				listed[u], variables = true, append(variables, u)
			}
		}
		b.Spend(int64(2*len(entries) + 2*len(ranked) + 60*min(len(ranked), 8*count) + 10))
	}
	return variables
}
