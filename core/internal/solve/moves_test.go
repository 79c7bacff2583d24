package solve

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/run"
	"qpbf/core/internal/search"
	"qpbf/core/internal/solve"
	"qpbf/core/internal/testkit/families"
)

// A trial is a kind of problem on which a move pays: with it, the search reaches a lower sum of energies on a few of them.
type trial struct {
	problem func(seed uint64) (f *core.Function, incoming core.Labeling)
	// model is set instead, for a move along the structure.
	model func(seed uint64) *families.Model
	// encoded is set instead, for a model with more than two labels.
	encoded func(seed uint64) *core.Problem
	work    int64
	// more adds problems to the usual three, where chance would otherwise decide.
	more uint64
	// proves is set where only a labeling that its bound meets counts.
	proves bool
}

func noStart(f *core.Function) (*core.Function, core.Labeling) { return f, nil }

var trials = map[string]trial{
	"swing":         {problem: frustrated, work: 1e7, more: 7},
	"swing cross":   {problem: frustrated, work: 1e7, more: 7},
	"dig":           {problem: rugged, work: 3e7, more: 7},
	"evolve":        {problem: randomGraph, work: 5e8},
	"interbreed":    {problem: spinGlass, work: 3e8},
	"anneal":        {problem: longTailed, work: 3e7, more: 7},
	"cross":         {problem: longTailed, work: 1e7, more: 7},
	"tabu":          {problem: fixedCardinality, work: 1e7},
	"merge":         {problem: grid, work: 3e7},
	"random cut":    {problem: nearlyAClosure, work: 1e8},
	"exact cut":     {problem: closure, work: 1e6, proves: true},
	"walk":          {model: keller, work: 2e7, more: 3},
	"backtrack":     {model: pigeons, work: 5e7},
	"fuse":          {encoded: patches, work: 4e7},
	"exchange":      {model: bisection, work: 9e7},
	"renew":         {model: frequencies, work: 2.4e8},
	"tabu exchange": {model: colouring, work: 6e7},
	"revisit":       {problem: startNearANarrowValley, work: 5e6},
}

func frustrated(seed uint64) (*core.Function, core.Labeling) {
	return noStart(families.Random(1000, 0.06, 0.5, 0.1, seed))
}

func rugged(seed uint64) (*core.Function, core.Labeling) {
	f, _ := families.Wishart(300, 150, seed)
	return noStart(f)
}

func randomGraph(seed uint64) (*core.Function, core.Labeling) {
	const n = 3000
	return noStart(families.Build(n, seed, func(b *core.Builder, rng *rand.Rand) {
		for range 9 * n / 2 {
			u := rng.IntN(n)
			b.AddCut(u, (u+1+rng.IntN(n-1))%n, -1)
		}
	}))
}

func spinGlass(seed uint64) (*core.Function, core.Labeling) {
	const side = 13
	const n = side * side * side
	return noStart(families.Build(n, seed, func(b *core.Builder, rng *rand.Rand) {
		for u := range n {
			for _, step := range []int{1, side, side * side} {
				b.AddCut(u, (u+step)%n, 1000*rng.NormFloat64())
			}
		}
	}))
}

func patches(seed uint64) *core.Problem { return families.Patches(40, 6, seed) }

func grid(seed uint64) (*core.Function, core.Labeling) { return noStart(families.Grid(100, seed)) }

// These weights do not fit a byte, so there are no swings.
func longTailed(seed uint64) (*core.Function, core.Labeling) {
	const n = 500
	return noStart(families.Build(n, seed, func(b *core.Builder, rng *rand.Rand) {
		for u := range n {
			for v := range u {
				if rng.IntN(8) == 0 {
					w := rng.NormFloat64()
					b.AddCut(u, v, w*w*w)
				}
			}
		}
	}))
}

// Every single flip from a labeling with 40 ones climbs a wall.
func fixedCardinality(seed uint64) (*core.Function, core.Labeling) {
	const n, ones, penalty = 200, 40, 500
	return noStart(families.Build(n, seed, func(b *core.Builder, rng *rand.Rand) {
		b.AddConstant(penalty * ones * ones)
		for u := range n {
			b.AddLinear(u, penalty*(1-2*ones))
			for v := range u {
				b.AddProduct(u, v, float64(2*penalty+rng.IntN(21)-10))
			}
		}
	}))
}

// A clique in a Keller graph, as an independent set. Cooling leads to the wrong kind of vertex.
func keller(seed uint64) *families.Model {
	var words [][]int
	for code := range 1 << 10 {
		word := []int{code & 3, code >> 2 & 3, code >> 4 & 3, code >> 6 & 3, code >> 8}
		if adjacent(word, make([]int, 5)) {
			words = append(words, word)
		}
	}
	order := random.New(seed, 0).Perm(len(words))
	return families.IndependentSet(len(words), func(u, v int) bool { return !adjacent(words[order[u]], words[order[v]]) })
}

func adjacent(a, b []int) bool {
	differences, opposite := 0, false
	for k := range a {
		differences, opposite = differences+min(1, a[k]^b[k]), opposite || a[k]^b[k] == 2
	}
	return differences > 1 && opposite
}

func pigeons(uint64) *families.Model          { return families.Pigeons(7) }
func bisection(seed uint64) *families.Model   { return families.Bisection(1200, seed) }
func frequencies(seed uint64) *families.Model { return families.Frequencies(150, 24, seed) }
func colouring(seed uint64) *families.Model   { return families.Colouring(500, 15, 11000, seed) }

const projects = 300

// Each project earns something, and needs tools that it shares with its neighbours.
func addProjects(b *core.Builder, rng *rand.Rand) {
	for u := range projects {
		b.AddLinear(u, -float64(rng.IntN(60)))
		b.AddLinear(projects+u, float64(rng.IntN(60)))
		for k := range 26 {
			b.AddLinear(u, 10)
			b.AddProduct(u, projects+(u+k)%projects, -10)
		}
	}
}

func closure(seed uint64) (*core.Function, core.Labeling) {
	return noStart(families.Build(2*projects, seed, addProjects))
}

func nearlyAClosure(seed uint64) (*core.Function, core.Labeling) {
	return noStart(families.Build(2*projects, seed+3, func(b *core.Builder, rng *rand.Rand) {
		addProjects(b, rng)
		for range 20 {
			b.AddProduct(rng.IntN(projects), rng.IntN(projects), 1)
		}
	}))
}

func startNearANarrowValley(seed uint64) (*core.Function, core.Labeling) {
	f, planted := families.Wishart(120, 72, seed)
	for u := range 14 {
		planted[u] ^= 1
	}
	return f, planted
}

func (c trial) run() (sum float64) {
	for seed := range 3 + c.more {
		if c.model != nil {
			sum += c.solve(c.model(seed).Stated())
			continue
		}
		if c.encoded != nil {
			sum += c.solve(c.encoded(seed))
			continue
		}
		f, incoming := c.problem(seed)
		part := search.Part{Graph: view.Of(f), Best: make(core.Labeling, f.N()), Incoming: incoming}
		result := search.Minimize([]search.Part{part}, search.Config{
			Prove: true, Work: c.work, Usual: c.work, Threads: 2, Stopped: budget.Never,
			Progress: func(search.Progress) {},
		})
		energy := f.Energy(result.Best[0])
		if c.proves && !(result.Proven && result.Bounds[0] > energy-1e-9) {
			return math.Inf(1)
		}
		sum += energy
	}
	return math.Floor(sum)
}

func (c trial) solve(p *core.Problem) float64 {
	err := run.Method(context.Background(), p, "trial", core.Settings{Threads: 2}, func(r *run.Run) (core.Stop, error) {
		return solve.Solve(r, solve.Options{Effort: float64(c.work) / float64(search.DefaultWork(view.Of(p.Function)))})
	})
	if err != nil {
		panic(err)
	}
	if p.Infeasible {
		return 0
	}
	return p.Energy(p.Labeling)
}

func TestEachMovePaysSomewhere(t *testing.T) {
	if testing.Short() {
		t.Skip("these searches are long under the race detector and in an emulator")
	}
	for _, name := range search.MoveNames() {
		c, ok := trials[name]
		if !ok {
			t.Errorf("no problem shows what %q is for", name)
			continue
		}
		with := c.run()
		search.Without(t, name, func(how string) {
			if without := c.run(); without <= with {
				t.Errorf("%s: the energies add up to %v, and to %v with it %s", name, with, without, how)
			}
		})
	}
	for name := range trials {
		if !slices.Contains(search.MoveNames(), name) {
			t.Errorf("the move %q is gone", name)
		}
	}
}
