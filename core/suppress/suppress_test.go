package suppress

import (
	"context"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/methodtest"
)

func TestOnlyTheFlipsChange(t *testing.T) {
	for p := range brute.Problems(300, 9) {
		f, x := p.Function, slices.Clone(p.Labeling)
		if err := Solve(t.Context(), p, Options{}); err != nil {
			t.Fatal(err)
		}
		brute.CheckClaims(t, p)
		if len(p.Flips) != f.N() || p.Function != f || !slices.Equal(p.Labeling, x) || p.Stages[0].Name != "suppress" {
			t.Fatalf("%s: got %+v", p.Name, p)
		}
	}
}

func frustratedTriangle(t *testing.T) *core.Problem {
	t.Helper()
	return methodtest.Problem(t, 3, methodtest.Term{U: 0, V: 1, W: 5}, methodtest.Term{U: 0, V: 2, W: 5}, methodtest.Term{U: 1, V: 2, W: 1})
}

func TestOnlyFreeVariablesCount(t *testing.T) {
	p := frustratedTriangle(t)
	p.Evidence = []core.Assignment{{Variable: 0, Value: 1}}
	if err := Solve(t.Context(), p, Options{}); err != nil || p.Flips[0] != 0 || p.Flips[1] == p.Flips[2] {
		t.Errorf("got %v and %v, want the edge between the free variables turned", p.Flips, err)
	}
}

func TestAnInterruptKeepsEarlierFlips(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := frustratedTriangle(t)
	p.Flips = core.Labeling{1, 0, 0}
	if err := Solve(ctx, p, Options{}); err != nil || p.Flips.String() != "100" {
		t.Errorf("got %v and %v", p.Flips, err)
	}
}
