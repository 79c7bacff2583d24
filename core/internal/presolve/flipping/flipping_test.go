package flipping

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/gen"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/brute"
)

func never() bool { return false }

func TestExactFindsAFlippingJustWhenThereIsOne(t *testing.T) {
	for p := range brute.Problems(1000, 7) {
		f, exists := p.Function, false
		for flips := range brute.Labelings(f.N()) {
			exists = exists || f.Hardness(flips).Supermodular == 0
		}
		flips := Exact(view.Of(f), never)
		ok := flips != nil
		if ok != exists || ok && f.Hardness(flips).Supermodular != 0 {
			t.Fatalf("%s: got %v, %v; a flipping exists: %v", p.Name, flips, ok, exists)
		}
		if f.Hardness(nil).Supermodular == 0 && slices.Contains(flips, 1) {
			t.Fatalf("%s: a submodular function got the flips %v", p.Name, flips)
		}
	}
}

func TestNoVariableIsLeftMostlySupermodular(t *testing.T) {
	for p := range brute.Problems(300, 60) {
		g := p.Function.Flip(Flips(view.Of(p.Function), never))
		balance, total := make([]float64, g.N()), 0.0
		for u := range g.N() {
			others, capacities := g.Row(u)
			for k, v := range others {
				balance[u] += capacities[k]
				balance[v] += capacities[k]
				total += math.Abs(capacities[k])
			}
		}
		if u := slices.IndexFunc(balance, func(b float64) bool { return b < -1e-15*total }); u >= 0 {
			t.Fatalf("%s: the capacities at variable %d add up to %v", p.Name, u, balance[u])
		}
	}
}

func TestTheHighestRatioIsFlippedFirst(t *testing.T) {
	b := core.NewBuilder(3)
	b.AddCut(0, 1, 1)
	b.AddCut(0, 2, 2)
	b.AddCut(1, 2, -3) // The ratios are 0, 3/4 and 3/5.
	f, err := b.Build()
	if got := Flips(view.Of(f), never).String(); err != nil || got != "010" {
		t.Errorf("got %s and %v, want 010", got, err)
	}
}

func TestALongChainOfMixedSignsBecomesSubmodular(t *testing.T) {
	p, err := gen.Grid(gen.GridOptions{Width: 100_000, Height: 1, Supermodular: 0.5})
	if err != nil {
		t.Fatal(err)
	}
	f := p.Function
	if all, onlyGreedy := f.Hardness(Flips(view.Of(f), never)), f.Hardness(greedy(view.Of(f), never)); all.Supermodular != 0 || onlyGreedy.Supermodular == 0 {
		t.Errorf("Sr is %v, and %v after the greedy search alone", all.Supermodular, onlyGreedy.Supermodular)
	}
}

func TestAStoppedSearchStillGivesFlips(t *testing.T) {
	f := brute.Function(rand.New(rand.NewPCG(1, 1)), 200, 0.2, brute.Real)
	for allowed := range 30 {
		polls := 0
		if flips := Flips(view.Of(f), func() bool { polls++; return polls > allowed }); len(flips) != f.N() {
			t.Fatalf("stopped at poll %d: %d flips", allowed, len(flips))
		}
	}
}
