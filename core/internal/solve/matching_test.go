package solve

import (
	"math"
	"slices"
	"strings"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/run"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/families"
)

func solveAsUsual(t *testing.T, p *core.Problem, threads int) (asMatching bool) {
	t.Helper()
	s := core.Settings{Threads: threads, Seed: *firstSeed, Log: func(line string) { asMatching = asMatching || strings.Contains(line, "a matching of") }}
	err := run.Method(t.Context(), p, "test", s, func(r *run.Run) (core.Stop, error) { return Solve(r, Options{Effort: 0.2}) })
	if err != nil {
		t.Fatal(err)
	}
	return asMatching
}

func TestWhatIsClaimedOfAMatchingHolds(t *testing.T) {
	skipIfShort(t)
	rng, searched, missed, proven := random.New(*firstSeed, 1), 0, 0, 0
	for p, feasible := range brute.Matchings(1500, 6) {
		if p.Function.N() < 30 {
			continue
		}
		if rng.IntN(4) == 0 {
			p.Evidence = []core.Assignment{{Variable: rng.IntN(p.Function.N()), Value: uint8(rng.IntN(2))}}
		}
		want := math.Inf(1)
		for _, x := range feasible {
			want = min(want, p.Energy(x))
		}
		if !solveAsUsual(t, p, 1) {
			continue
		}
		got := p.Energy(p.Labeling)
		if p.LowerBound != nil && *p.LowerBound > want || p.Infeasible != math.IsInf(want, 1) || math.IsInf(got, 1) != p.Infeasible {
			t.Fatalf("%s: got %v, the bound %v and infeasible %v, want %v", p.Name, got, *p.LowerBound, p.Infeasible, want)
		}
		if searched++; p.Optimal() {
			proven++
		} else if got > want+1e-6*math.Abs(want) {
			missed++
		}
	}
	if 20*missed > searched || 10*proven <= searched {
		t.Errorf("of %d minima, %d were missed and %d proven", searched, missed, proven)
	}
}

// The two sides' rows are mixed and multiplied, and the weights are no integers.
func TestAMatchingIsKnownInDisguise(t *testing.T) {
	plain := rigidMatching(*firstSeed)
	n, rng := plain.Function.N(), random.New(*firstSeed, 2)
	place := rng.Perm(n)
	p := &core.Problem{}
	b := core.NewBuilder(n)
	for u, w := range plain.Function.Linear() {
		b.AddLinear(place[u], 0.37*w)
		others, weights := plain.Function.Row(u)
		for k, v := range others {
			b.AddProduct(place[u], place[v], 0.37*weights[k])
		}
	}
	p.Function, _ = b.Build()
	for _, k := range rng.Perm(len(plain.Constraints)) {
		row := core.AtLeast(-3)
		for _, term := range plain.Constraints[k].Terms {
			row.Terms = append(row.Terms, core.Term{Variable: place[term.Variable], Weight: -3})
		}
		p.Constraints = append(p.Constraints, row)
	}
	if !solveAsUsual(t, plain, 1) || !solveAsUsual(t, p, 1) || math.Abs(p.Energy(p.Labeling)/plain.Energy(plain.Labeling)-0.37) > 1e-4 {
		t.Errorf("got %v in disguise, and %v without", p.Energy(p.Labeling)/0.37, plain.Energy(plain.Labeling))
	}
	if solveAsUsual(t, families.Assignment(8, 1).Stated(), 1) {
		t.Error("a dense permutation has moves of its own")
	}
}

func TestAMatchingDoesNotDependOnTheThreads(t *testing.T) {
	one, three := noisyMatching(*firstSeed), noisyMatching(*firstSeed)
	solveAsUsual(t, one, 1)
	solveAsUsual(t, three, 3)
	if !slices.Equal(one.Labeling, three.Labeling) || *one.LowerBound != *three.LowerBound {
		t.Error("the results differ")
	}
}
