package sparse

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/run"
	"qpbf/core/internal/testkit/brute"
	"qpbf/core/internal/testkit/grids"
	"qpbf/internal/stated"
)

// small draws a model of two labels that brute force can solve. Most neighbours attract, and some edges lie at a few distances.
func small(seed uint64) grids.Arrays {
	rng := rand.New(rand.NewPCG(seed, 0))
	next := [...]func() float64{
		grids.Integers(rng, 3), grids.Integers(rng, 1e6), grids.Integers(rng, 1e9), grids.Integers(rng, 1e17), rng.NormFloat64,
		func() float64 { return brute.Decimal(rng) }, func() float64 { return math.Ldexp(rng.NormFloat64(), 60*rng.IntN(2)-100) },
	}[seed%7]
	shape := [][]int{{9}, {3, 3}, {2, 4}, {2, 2, 2}, {8, 1}}[rng.IntN(5)]
	terms := slices.DeleteFunc([]string{"table", "edges", "edge_tables", "forbidden", "volume"}, func(name string) bool {
		return rng.IntN(2) == 0 || name == "volume" && rng.IntN(2) == 0
	})
	a := grids.Random(rng, next, shape, 2, append(terms, "offsets")...)
	for _, name := range []string{"offset_weights", "edge_weights"} {
		for k, w := range a[name].Numbers {
			if seed%5 == 0 || rng.IntN(5) > 0 {
				a[name].Numbers[k] = math.Abs(w)
			}
		}
	}
	_, n, _ := a.Shape()
	for ends := range slices.Chunk(a["edges"].Numbers, 2) {
		ends[1] = float64(min(max(int(ends[0])+rng.IntN(5)-2, 0), n-1))
	}
	for k := range a["unary"].Numbers {
		a["unary"].Numbers[k] *= float64(1 + seed%4)
	}
	return a
}

func within(t *testing.T, p *core.Problem, s core.Settings, search func(*run.Run, *stated.GridModel) (core.Stop, error)) {
	t.Helper()
	if err := run.Implicit(context.Background(), p, "test", s, search); err != nil {
		t.Fatal(err)
	}
}

func solveFully(r *run.Run, m *stated.GridModel) (core.Stop, error) { return Solve(r, m, 0) }

// lowest is the least energy among the labelings that agree with some labels.
func lowest(a grids.Arrays, sign float64, labels []int8) float64 {
	least, values := math.Inf(1), make([]int64, len(labels))
	for x := range brute.Labelings(len(labels)) {
		agrees := true
		for u, label := range x {
			values[u], agrees = int64(label), agrees && labels[u] != int8(1-label)
		}
		if agrees {
			if energy := a.Energy(values); !math.IsInf(energy, 1) {
				least = min(least, sign*energy)
			}
		}
	}
	return least
}

func TestFixingsAndBoundsAgainstBruteForce(t *testing.T) {
	const trials = 300
	var fixings, proofs int
	for seed := range uint64(trials) {
		a := small(seed)
		p, sign := a.Problem(t), 1.0
		if seed%11 < 2 {
			p.SetSense(true)
			sign = -1
		}
		m := stated.Of(p).OnGrid()
		given := forced(m)
		if u := int(seed) % m.N(); seed%3 == 0 && given[u] == open {
			given[u] = int8(seed / 3 % 2)
			stated.Of(p).Observe(u, int64(given[u]))
		}
		want := lowest(a, sign, given)
		within(t, p, core.Settings{Seed: seed}, func(r *run.Run, m *stated.GridModel) (core.Stop, error) {
			if labels := forced(m); m.Rows == nil {
				if cut(r, m, labels); lowest(a, sign, labels) != want {
					t.Fatalf("seed %d: no minimum has the labels %v", seed, labels)
				}
				for u := range labels {
					if labels[u] != given[u] {
						fixings++
					}
				}
			}
			return solveFully(r, m)
		})
		got := stated.Energy(p)
		if p.LowerBound != nil && *p.LowerBound > want || got < want || p.Infeasible != math.IsInf(want, 1) {
			t.Fatalf("seed %d: the energy is %v and the bound %v, but the minimum is %v", seed, got, p.LowerBound, want)
		}
		if p.Stages[0].Stop == core.StopOptimal {
			proofs++
		} else if seed%7 < 2 && !p.Infeasible {
			t.Errorf("seed %d: a model of integers whose products do not round was not proven", seed)
		}
	}
	if fixings < trials || proofs < trials/2 {
		t.Errorf("only %d labels were fixed, and %d minima proven", fixings, proofs)
	}
}

// The huge unaries cancel, and swallow the table in the listed function. Whichever labeling that prefers, one sign makes it the worse.
func TestTheBoundAllowsForWhatListingRounds(t *testing.T) {
	for _, both := range []float64{-0.5, 0.5} {
		a := grids.Arrays{
			"unary": {Shape: []int{2, 2}, Numbers: []float64{0, 0x1p60, 0, -0x1p60}},
			"edges": {Shape: []int{1, 2}, Numbers: []float64{0, 1}}, "edge_tables": {Shape: []int{1, 2, 2}, Numbers: []float64{0, 0, 0, both}},
		}
		p := a.Problem(t, core.Constraint{Terms: []core.Term{{Variable: 0, Weight: 1}, {Variable: 1, Weight: -1}}})
		if within(t, p, core.Settings{}, solveFully); p.LowerBound == nil || *p.LowerBound > min(0, both) {
			t.Errorf("with %v for two ones, the bound is missing or above the minimum", both)
		}
	}
}

// asEdges states the same neighbours as a list of tables.
func asEdges(a grids.Arrays) grids.Arrays {
	shape, n, _ := a.Shape()
	var ends, tables []float64
	for k, w := range a["offset_weights"].Numbers {
		if u, v := k%n, k%n+[2]int{1, shape[1]}[k/n]; v < n && (k >= n || v%shape[1] > 0) {
			ends, tables = append(ends, float64(v), float64(u)), append(tables, 0, w, w, 0)
		}
	}
	return grids.Arrays{"unary": a["unary"], "edges": {Shape: []int{len(ends) / 2, 2}, Numbers: ends}, "edge_tables": {Shape: []int{len(ends) / 2, 2, 2}, Numbers: tables}}
}

// The image is several pieces, and every variable is open.
func TestTheListedFunctionIsTheModelOnAnyThreads(t *testing.T) {
	for seed := range uint64(4) {
		rng := rand.New(rand.NewPCG(seed, 4))
		a := grids.Segmentation(rng, 80, 0.5, 1)
		if seed%2 == 1 {
			a = asEdges(a)
		}
		m := stated.Of(a.Problem(t)).OnGrid()
		rest := run.Remainder{Values: make([]int64, m.N())}
		for u := range int32(m.N()) {
			rest.Open = append(rest.Open, u)
		}
		if err := list(m, &rest, 1+int(seed), budget.Never); err != nil {
			t.Fatal(err)
		}
		x, values := random.Labeling(m.N(), rng), make([]int64, m.N())
		for u, label := range x {
			values[u] = int64(label)
		}
		if got, want := rest.Function.Energy(x), a.Energy(values)-a.Energy(rest.Values); got != want {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

// On a smooth image with a few neighbours that repel, the first cut gets most of the way.
func TestTheFirstCutIsAGoodStart(t *testing.T) {
	for seed := range uint64(3) {
		a := grids.Segmentation(rand.New(rand.NewPCG(seed, 3)), 100, 0.2, 1)
		for k := range a["offset_weights"].Numbers {
			a["offset_weights"].Numbers[k] *= 4
		}
		p := a.Problem(t)
		within(t, p, core.Settings{Seed: seed}, func(r *run.Run, m *stated.GridModel) (core.Stop, error) {
			labels := forced(m)
			first, none := a.Energy(startOf(r, m, labels, cut(r, m, labels))), a.Energy(m.Cheapest())
			stop, err := solveFully(r, m)
			if first-r.Energy() > 0.1*(none-r.Energy()) {
				t.Errorf("seed %d: the first cut gives %v, the unaries %v and the search %v", seed, first, none, r.Energy())
			}
			return stop, err
		})
	}
}

func TestCutsLeaveLittleOfAnImageAndTheRestIsProven(t *testing.T) {
	for seed := range uint64(8) {
		repelling, scale := 0.02*float64(seed%2), [...]float64{1, 1e7, 0.1, math.Pi * 1e-9}[seed/2]
		a := grids.Segmentation(rand.New(rand.NewPCG(seed, 2)), 140, repelling, scale)
		var answers [][]int64
		for k, p := range []*core.Problem{a.Problem(t), a.Problem(t), asEdges(a).Problem(t)} {
			if !stated.Implicit(p) {
				t.Fatal("the model would be lowered")
			}
			within(t, p, core.Settings{Threads: 1 + k}, func(r *run.Run, m *stated.GridModel) (core.Stop, error) {
				labels := forced(m)
				cut(r, m, labels)
				if left := len(slices.DeleteFunc(labels, func(label int8) bool { return label != open })); left > m.N()/10 || repelling == 0 && scale >= 1 && left > 0 {
					t.Errorf("seed %d: %d of %d variables are open", seed, left, m.N())
				}
				return solveFully(r, m)
			})
			energy := stated.Energy(p)
			if p.LowerBound == nil || *p.LowerBound < energy && (scale >= 1 || *p.LowerBound < math.Nextafter(energy, math.Inf(-1))) {
				t.Errorf("seed %d: the energy %v is not proven", seed, energy)
			}
			answers = append(answers, stated.Values(p))
		}
		if !slices.Equal(answers[0], answers[1]) {
			t.Errorf("seed %d: the labeling depends on the threads", seed)
		}
		if grid, edges := a.Energy(answers[0]), a.Energy(answers[2]); math.Abs(grid-edges) > 1e-15*math.Abs(grid) {
			t.Errorf("seed %d: the energy is %v with offsets and %v with edges", seed, grid, edges)
		}
	}
}
