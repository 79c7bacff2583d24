package anneal_test

import (
	"context"
	"testing"

	"qpbf/core"
	"qpbf/core/anneal"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
	"qpbf/core/internal/testkit/methodtest"
)

func TestSmallProblems(t *testing.T) {
	var count, solved int
	for p := range brute.Problems(100, 10) {
		before := p.Labeling
		if err := anneal.Solve(t.Context(), p, anneal.Options{Settings: core.Settings{Threads: 1}}); err != nil {
			t.Fatal(err)
		}
		brute.CheckClaims(t, p)
		if before != nil && p.Energy(p.Labeling) > p.Energy(before) {
			t.Fatalf("%s: the energy rose", p.Name)
		}
		count++
		if p.Energy(p.Labeling) == brute.Minimum(p) {
			solved++
		}
	}
	if solved < count*9/10 {
		t.Fatalf("only %d of %d reached the minimum", solved, count)
	}
}

func TestConstraints(t *testing.T) {
	methodtest.Constraints(t, func(ctx context.Context, p *core.Problem, s core.Settings) error {
		return anneal.Solve(ctx, p, anneal.Options{Settings: s})
	})
	p := families.Jobs(30, 5, 1).Stated()
	if err := anneal.Solve(t.Context(), p, anneal.Options{}); err != nil || len(p.Broken(p.Labeling)) > 0 {
		t.Errorf("got %v, and the broken rows %v", err, p.Broken(p.Labeling))
	}
}

func TestAnytime(t *testing.T) {
	methodtest.Anytime(t, func(ctx context.Context, p *core.Problem, s core.Settings) error {
		return anneal.Solve(ctx, p, anneal.Options{Settings: s})
	})
}
