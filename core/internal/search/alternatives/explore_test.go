package alternatives_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/internal/search/alternatives"
	"qpbf/core/internal/testkit/families"
	"qpbf/core/internal/testkit/methodtest"
	"qpbf/core/internal/testkit/programs"
	"qpbf/core/prove"
	"qpbf/internal/stated"
)

// choices picks one of each group, within a budget. It returns the energies of all feasible labelings, best first.
func choices(groups, size int) (p *core.Problem, energies []float64) {
	rng := rand.New(rand.NewPCG(seed, 3))
	p, price := &core.Problem{}, core.AtMost(float64(45*groups))
	p.Function = families.Build(groups*size, 0, func(b *core.Builder, _ *rand.Rand) {
		for g := range groups {
			one := core.Exactly(1)
			for u := g * size; u < (g+1)*size; u++ {
				w := float64(10 + rng.IntN(80))
				b.AddLinear(u, -w-float64(rng.IntN(60)))
				one.Terms, price.Terms = append(one.Terms, core.Term{Variable: u, Weight: 1}), append(price.Terms, core.Term{Variable: u, Weight: w})
			}
			p.Constraints = append(p.Constraints, one)
		}
	})
	p.Constraints = append(p.Constraints, price)
	var pick func(g int, energy, spent float64)
	pick = func(g int, energy, spent float64) {
		if g == groups && spent <= price.Upper {
			energies = append(energies, energy)
		}
		for u := g * size; g < groups && u < (g+1)*size; u++ {
			pick(g+1, energy+p.Function.Linear()[u], spent+price.Terms[u].Weight)
		}
	}
	pick(0, 0, 0)
	slices.Sort(energies)
	return p, energies
}

func listOf(p *core.Problem) (energies []float64, proven bool) {
	solutions, proven := p.Solutions()
	for _, s := range solutions {
		energies = append(energies, s.Energy)
	}
	return energies, proven
}

// worse reports whether a list is shorter than another, or has more at some place.
func worse(list, other []float64) bool {
	for k := range other {
		if k == len(list) || list[k] > other[k] {
			return true
		}
	}
	return false
}

func TestRegionsAloneFindMostOfTheBestUnderEquations(t *testing.T) {
	const wanted = 20
	p, all := choices(5, 7)
	check(t, essp.Solve(t.Context(), p, essp.Options{}))
	idle := alternatives.Search{Effort: 1, Solve: func(context.Context, *core.Problem, core.Settings, float64) error { return nil }}
	check(t, alternatives.Rank(t.Context(), p, wanted, 1, core.Settings{Seed: seed}, idle))
	if got, proven := listOf(p); proven || worse(got, all[wanted/10:][:wanted]) {
		t.Errorf("got %v (proven %v), and the best are %v", got, proven, all[:wanted])
	}
}

func TestTheProverCompletesAListAndACutLosesNothing(t *testing.T) {
	const wanted = 15
	question, all := choices(5, 7)
	check(t, essp.Solve(t.Context(), question, essp.Options{Solutions: 3}))
	question.Ranking.Wanted = wanted
	incoming, _ := listOf(question)
	var partial int
	for ticks, proven := 1, false; !proven; ticks *= 4 {
		p := *question
		check(t, prove.Solve(methodtest.Ticking(t.Context()), &p, prove.Options{Settings: core.Settings{Seed: seed, Threads: 1, Time: time.Duration(ticks) * methodtest.Tick}}))
		var got []float64
		got, proven = listOf(&p)
		stage := p.Stages[len(p.Stages)-1]
		if worse(got, incoming) || proven && !slices.Equal(got, all[:wanted]) || stage.Name != "prove" || proven != (stage.Stop == core.StopOptimal) {
			t.Fatalf("in %d ticks: got %v (proven %v) and the stage %v, from %v; the best are %v", ticks, got, proven, stage, incoming, all[:wanted])
		}
		if !proven && len(got) > len(incoming) {
			partial++
		}
	}
	if partial == 0 {
		t.Error("no run that was cut short kept what it had found")
	}
}

func TestALimitOnlyEndsTheSearches(t *testing.T) {
	question, _ := choices(5, 7)
	check(t, essp.Solve(t.Context(), question, essp.Options{}))
	// These searches are blind, so what they find shows whether they were given the same.
	var before []float64
	var earlier, calls []core.Settings
	search := alternatives.Search{Effort: 1, Persist: true, Solve: func(_ context.Context, q *core.Problem, s core.Settings, _ float64) error {
		calls, q.Labeling = append(calls, s), make(core.Labeling, q.Function.N())
		rng := rand.New(rand.NewPCG(s.Seed, 0))
		for g := range 5 {
			q.Labeling[7*g+rng.IntN(7)] = 1
		}
		return nil
	}}
	for ticks := 10; ticks < 3000; ticks *= 2 {
		p := *question
		earlier, calls = calls, nil
		check(t, alternatives.Rank(methodtest.Ticking(t.Context()), &p, 4, 5, core.Settings{Seed: seed, Time: time.Duration(ticks) * methodtest.Tick}, search))
		got, _ := listOf(&p)
		same := func(a, b core.Settings) bool { return a.Seed == b.Seed && a.Time+b.Time == 0 }
		if len(calls) <= len(earlier) || !slices.EqualFunc(calls[:len(earlier)], earlier, same) || slices.Compare(got[:min(len(got), len(before))], before[:min(len(got), len(before))]) > 0 {
			t.Fatalf("in %d ticks: got %v after %d searches, and in half of that %v after %d", ticks, got, len(calls), before, len(earlier))
		}
		before = got
	}
}

func TestNoListIsProvenWithinBoundsThatKeepOnlyAnOptimum(t *testing.T) {
	for origin, want := range map[stated.Origin]bool{stated.Implied: true, stated.Dominated: false} {
		m, p := stated.New(0, programs.Limits), &core.Problem{}
		for u := range 10 {
			stated.Terms[stated.Products](m).Add(m.AddVariable(stated.Domain{Highest: 7}), stated.None, float64(1+u))
		}
		m.SetOrigins(0, stated.Stated, origin)
		check(t, m.Attach(p))
		check(t, essp.Solve(t.Context(), p, essp.Options{Solutions: 4}))
		var warned string
		check(t, prove.Solve(t.Context(), p, prove.Options{Settings: core.Settings{Warn: func(line string) { warned += line }}}))
		if got, proven := listOf(p); proven != want || !slices.Equal(got, []float64{0, 1, 2, 2}) || strings.Contains(warned, "may hide the next best") == want {
			t.Errorf("origin %d: got %v, proven %v, and the warning %q", origin, got, proven, warned)
		}
	}
}
