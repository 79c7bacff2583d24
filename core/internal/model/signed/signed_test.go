package signed_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/signed"
	"qpbf/core/internal/testkit/brute"
)

func eachGraph(test func(g *signed.Graph, rng *rand.Rand)) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 1))
		n := 1 + rng.IntN(9)
		test(brute.Signed(rng, n, rng.IntN(1+3*n)), rng)
	}
}

func TestContractionKeepsValuesAndTies(t *testing.T) {
	eachGraph(func(g *signed.Graph, rng *rand.Rand) {
		var ties []signed.Tie
		for range rng.IntN(g.N) {
			ties = append(ties, signed.Tie{model.Literal(rng.IntN(2 * g.N)), model.Literal(rng.IntN(2 * g.N))})
		}
		want := 0
		for x := range brute.Labelings(g.N) {
			holds := 1
			for _, tie := range ties {
				holds &= int(1 ^ tie[0].At(x) ^ tie[1].At(x))
			}
			want += holds
		}
		small, m := g.Contract(ties)
		if small == nil && want == 0 {
			return
		}
		if small == nil || 1<<small.N != want || m[0] != 0 {
			t.Fatalf("%v has %d labelings, but contracts to %v", ties, want, small)
		}
		for y := range brute.Labelings(small.N) {
			if small.Value(y) != g.Value(m.Expand(y)) {
				t.Fatalf("the value at %v has changed", y)
			}
		}
	})
}

func TestDominantEdgesKeepAMinimum(t *testing.T) {
	merged := 0
	eachGraph(func(g *signed.Graph, _ *rand.Rand) {
		small, _ := g.Contract(g.Dominant())
		merged += g.N - small.N
		if brute.MinimumCut(small) != brute.MinimumCut(g) {
			t.Fatalf("%v has lost its minimum", g)
		}
	})
	if merged < 200 {
		t.Errorf("only %d nodes were merged", merged)
	}
}

func TestStepIsTheCommonDivisorOfDifferences(t *testing.T) {
	eachGraph(func(g *signed.Graph, _ *rand.Rand) {
		want := 0.0
		for x := range brute.Labelings(g.N) {
			for rest := math.Abs(g.Value(x).Sub(g.Constant).Float()); rest > 0; {
				want, rest = rest, math.Mod(want, rest)
			}
		}
		if got := g.Step().Float(); got != max(1, want) {
			t.Fatalf("%v: got %v, want %v", g, got, want)
		}
	})
}

func TestBlocksAddUp(t *testing.T) {
	split := 0
	eachGraph(func(g *signed.Graph, rng *rand.Rand) {
		blocks, _ := g.Blocks(budget.Never)
		want := g.Constant
		var labelings []core.Labeling
		for _, block := range blocks {
			y := make(core.Labeling, block.N)
			for u := range y {
				y[u] = uint8(rng.IntN(2))
			}
			labelings, want = append(labelings, y), want.Add(block.Value(y))
		}
		split += max(0, len(blocks)-1)
		if g.Value(signed.Join(g.N, blocks).Expand(slices.Concat(labelings...))) != want {
			t.Fatalf("%v: the blocks %v do not add up", g, blocks)
		}
	})
	if split < 100 {
		t.Errorf("there were only %d more blocks than graphs", split)
	}
}
