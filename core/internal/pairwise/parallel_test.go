package pairwise

import (
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/testkit/grids"
)

// Each link of this chain is stated as three tables, in either direction. Apart, they would be cycles with a gap.
func TestParallelTablesAreProvenAsTheirSum(t *testing.T) {
	const length, labels, copies = 40, 5, 3
	for seed := range uint64(10) {
		rng := rand.New(rand.NewPCG(seed, 12))
		a := grids.Arrays{}
		least := slices.Clone(a.Draw("unary", grids.Integers(rng, 5), length, labels)[:labels])
		ends := a.Draw("edges", func() float64 { return 0 }, copies*(length-1), 2)
		tables := a.Draw("edge_tables", grids.Integers(rng, 30), copies*(length-1), labels, labels)
		for u := 1; u < length; u++ {
			var sums [labels][labels]float64
			for edge := copies * (u - 1); edge < copies*u; edge++ {
				turned := rng.IntN(2)
				ends[2*edge+turned], ends[2*edge+1-turned] = float64(u-1), float64(u)
				for k, cost := range tables[edge*labels*labels:][:labels*labels] {
					at := [2]int{k / labels, k % labels}
					sums[at[1-turned]][at[turned]] += cost
				}
			}
			for label := range sums {
				for earlier, cost := range least {
					sums[label][earlier] += cost + a["unary"].Numbers[u*labels+label]
				}
			}
			for label := range sums {
				least[label] = slices.Min(sums[label][:])
			}
		}
		if _, stage := solved(t, a, seed, withEffort(1)); stage.Stop != core.StopOptimal || stage.Energy != slices.Min(least) {
			t.Errorf("seed %d: got %v (%s), want %v, proven", seed, stage.Energy, stage.Stop, slices.Min(least))
		}
	}
}
