package methodtest

import (
	"cmp"
	"math"
	"slices"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/search/descent"
	"qpbf/core/internal/testkit/families"
	"qpbf/core/internal/testkit/steps"
)

// Cold tests that a method ends at a local minimum under every limit that has time for some descents: where no flip
// gains, nor under a cardinality a swap. It measures in steps, so the test must be [Counted].
func Cold(t *testing.T, solve Solver, seed uint64) {
	const side, leastPasses, mostPasses = 64, 150, 1500
	counted := func(f *core.Function) core.Problem {
		terms := make([]core.Term, f.N())
		for u := range terms {
			terms[u] = core.Term{Variable: u, Weight: 1}
		}
		return core.Problem{Function: f, Constraints: []core.Constraint{core.Exactly(float64(f.N()/3), terms...)}}
	}
	ctx := budget.WithClock(t.Context(), func() time.Time { return time.Unix(1, 0).Add(time.Duration(steps.Count) * stepTime) })
	for name, question := range map[string]core.Problem{
		"curvature":                    {Function: families.Curvature(side, seed)},
		"large curvature":              {Function: families.Curvature(side*3/2, seed)},
		"a spin glass":                 {Function: families.Grid(side, seed)},
		"a random graph":               {Function: families.Random(4000, 0.002, 0.5, 0.1, seed)},
		"a segmentation with a volume": counted(families.NearlySubmodular(side, 0.05, seed)),
		"curvature with a volume":      counted(families.Curvature(side*3/4, seed)),
	} {
		for passes := int64(leastPasses); passes < mostPasses; passes += passes {
			p := question
			limit := time.Duration(passes*sizeOf(&p)) * stepTime
			if err := solve(ctx, &p, core.Settings{Time: limit, Threads: 1, Seed: seed}); err != nil {
				t.Fatal(err)
			}
			if moves := gainingMoves(&p); moves > 0 || math.IsInf(p.Energy(p.Labeling), 1) {
				t.Errorf("%s, with time for %d passes: %d moves gain at the energy %v", name, passes, moves, p.Energy(p.Labeling))
			}
		}
	}
}

// gainingMoves counts the flips that lower the energy or, if there is a row, such swaps among the cheapest flips of each label.
func gainingMoves(p *core.Problem) (moves int) {
	const cheapest = 4
	x, fields := slices.Clone(p.Labeling), descent.Fields(view.Of(p.Function), p.Labeling)
	cost := func(u int) float64 { return fields[u] * (1 - 2*float64(p.Labeling[u])) }
	var labelled [2][]int
	for u, label := range x {
		if labelled[label] = append(labelled[label], u); len(p.Constraints) == 0 && cost(u) < -1e-9 {
			moves++
		}
	}
	if len(p.Constraints) == 0 {
		return moves
	}
	for _, variables := range labelled {
		slices.SortFunc(variables, func(u, v int) int { return cmp.Compare(cost(u), cost(v)) })
	}
	energy := p.Energy(x)
	for k := range cheapest * cheapest {
		u, v := labelled[0][k/cheapest], labelled[1][k%cheapest]
		if x[u], x[v] = 1, 0; cost(u)+cost(v) < 0 && p.Energy(x) < energy {
			moves++
		}
		x[u], x[v] = 0, 1
	}
	return moves
}
