package linear

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/model"
	"qpbf/core/internal/model/program"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
)

// minimise searches in short slices, and holds the bound after each against the optimum, unless that is [program.Infinite].
func minimise(t *testing.T, p *program.Program, o Options, optimum int64) (best, nodes int64) {
	t.Helper()
	b, best := budget.Until(budget.Never), int64(program.Infinite)
	var tree *Tree
	o.Found = func(x []int64, objective int64) bool {
		if !brute.Meets(p, x) || objective != brute.RowSum(p, program.Objective, x) || objective >= best {
			t.Fatalf("%+v: %v is no better solution, with %d", p, x, objective)
		}
		best = objective
		tree.Cut(best - 1)
		return true
	}
	for tree = New(program.Whole(p), o, b); !tree.Done(); {
		if tree.Search(b.Allowing(1)); tree.Bound() > optimum {
			t.Fatalf("%+v: the bound %d is above %d", p, tree.Bound(), optimum)
		}
	}
	return best, tree.Nodes
}

func TestTheTreeAgreesWithBruteForce(t *testing.T) {
	for _, o := range []Options{{}, {CutRounds: 20, Probe: true}, {Unrelaxed: true}} {
		for p, rng := range brute.Programs(1000, o.Unrelaxed) {
			_, want := brute.Solutions(p)
			o.Rand = rng
			if got, _ := minimise(t, p, o, want); got != want {
				t.Fatalf("%+v with %+v: got %d, want %d", p, o, got, want)
			}
		}
	}
}

// These are too large for brute force, and large enough for restarts, strong branching and jumps between nodes.
func TestAllKindsOfTreeAgreeAndCutsSaveNodes(t *testing.T) {
	var wins, losses int
	for seed := range uint64(30) {
		p, rng := families.ProgramOf(families.LotSizing(2, 6, seed)), rand.New(rand.NewPCG(seed, 0))
		if seed%2 == 0 {
			p = families.SparseProgram(24, 12, seed)
		}
		want, nodes := minimise(t, p, Options{Rand: rng}, program.Infinite)
		got, fewer := minimise(t, p, Options{Rand: rng, CutRounds: 20, Probe: true}, want)
		if deep, _ := minimise(t, p, Options{Rand: rng, Memory: 1}, want); got != want || deep != want {
			t.Errorf("seed %d: got %d with cuts and %d depth first, want %d", seed, got, deep, want)
		}
		wins, losses = wins+int(model.Bit(fewer < nodes)), losses+int(model.Bit(fewer > nodes))
	}
	// One program can have more nodes than all the others, so their sum would say little.
	if wins <= 2*losses {
		t.Errorf("cuts save nodes on %d programs, and cost some on %d", wins, losses)
	}
}

func TestASearchForTiesMeetsEachChoiceOfTheVariablesWithACost(t *testing.T) {
	for _, unrelaxed := range []bool{false, true} {
		for p, rng := range brute.Programs(500, false) {
			for u := range p.Cost {
				p.Cost[u] %= 2
			}
			key := func(x []int64) (key string) {
				for u, w := range p.Cost {
					key += fmt.Sprint(w*x[u], " ")
				}
				return key
			}
			solutions, least := brute.Solutions(p)
			met, b := map[string]bool{}, budget.Until(budget.Never)
			tree := New(program.Whole(p), Options{Ties: true, Unrelaxed: unrelaxed, Rand: rng, Found: func(x []int64, _ int64) bool {
				met[key(x)] = true
				return true
			}}, b)
			tree.Cut(least)
			tree.Search(b)
			for _, x := range solutions {
				if brute.RowSum(p, program.Objective, x) == least && !met[key(x)] {
					t.Fatalf("%+v: the tie %v was not met", p, x)
				}
			}
		}
	}
}
