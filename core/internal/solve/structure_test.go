package solve

import (
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model"
	"qpbf/core/internal/presolve/reduce"
	"qpbf/core/internal/presolve/structure"
	"qpbf/core/internal/search"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
	"qpbf/core/tables"
)

// withLabels encodes a label for each variable.
func withLabels(p *core.Problem, label func(u int) int) core.Labeling {
	x := make(core.Labeling, p.Function.N())
	for u, v := range p.Source.Encoding {
		x[v.Bits[label(u)].Variable] = 1
	}
	return p.Settle(x)
}

func TestAFusionHasTheEnergiesOfItsChoices(t *testing.T) {
	const n, labels = 5, 3
	rng, gains := random.New(1, 1), 0
	for seed := range uint64(60) {
		p := families.Network(n, labels, 3, seed)
		free, err := reduce.Condition(p, budget.Until(budget.Never))
		if err != nil {
			t.Fatal(err)
		}
		x, proposal := withLabels(p, func(int) int { return 0 }), withLabels(p, func(int) int { return 1 + rng.IntN(labels-1) })
		s := structure.Of(free.Graph, budget.Never)
		for _, c := range free.Rows {
			s.Rows = append(s.Rows, model.RowOf(c))
		}
		addHidden(s, p, free)
		fusion := s.Fuse(x, proposal, budget.Never)
		// Hidden variables have labels of their own, of which the best count.
		lowest, count := map[[n]int]float64{}, fusion.Problem.Function.N()
		for code := range 1 << count {
			y := make(core.Labeling, count)
			for k := range y {
				y[k] = uint8(code >> k & 1)
			}
			fused := fusion.Expand(y)
			if got, want := p.Energy(x)+fusion.Problem.Energy(y), p.Energy(fused); got != want {
				t.Fatalf("seed %d: the choice %v has the energy %v, want %v", seed, y, got, want)
			}
			chosen := [n]int(tables.Labels(p, fused))
			if earlier, seen := lowest[chosen]; !seen || p.Energy(fused) < earlier {
				lowest[chosen] = p.Energy(fused)
			}
		}
		for chosen, got := range lowest {
			if want := p.Energy(withLabels(p, func(u int) int { return chosen[u] })); got != want {
				t.Fatalf("seed %d: the labels %v reach %v, want %v", seed, chosen, got, want)
			}
		}
		if lowest[[n]int(tables.Labels(p, proposal))] != p.Energy(proposal) {
			t.Fatalf("seed %d: the proposal is not among the choices", seed)
		}
		if p.Energy(x)+brute.Minimum(fusion.Problem) < min(p.Energy(x), p.Energy(proposal)) {
			gains++
		}
	}
	if gains < 30 {
		t.Errorf("only %d fusions beat both their parents", gains)
	}
}

// In a nearly black halftone the pairs look like conflicts. In a dark one, some orders of the pixels show groups.
func TestABlurIsNotTakenForPenalties(t *testing.T) {
	skipIfShort(t)
	for k := range uint64(16) {
		grey, swaps := 0.15, false
		if k == 0 {
			grey = 0.038
		}
		trial{work: 1e6, routed: true}.run(t, *bare(families.Halftone(24, grey, *firstSeed+k)), 0, func(moves []search.Move) []search.Move {
			swaps = swaps || slices.ContainsFunc(moves, named("swap annealing"))
			return nil
		})
		if !swaps {
			t.Errorf("seed %d: at a grey of %v there are no swaps", *firstSeed+k, grey)
		}
	}
}
