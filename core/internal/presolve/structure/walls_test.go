package structure

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/internal/base/budget"
	"qpbf/core/internal/base/random"
	"qpbf/core/internal/model/view"
	"qpbf/core/internal/testkit/families"
)

func TestRecoversDomainWallsAndTheRowsBehindThem(t *testing.T) {
	for seed := range uint64(4) {
		for name, c := range map[string]struct {
			f                  *core.Function
			groups, size, rows int
			penalty            float64
		}{
			"assignment":        {families.Assignment(9, seed).Penalised(2), 9, 9, 18, 2e5},
			"light links":       {families.Tour(10, seed).Penalised(20), 10, 10, 20, 9000},
			"three colours":     {families.Colouring(60, 3, 150, seed).Penalised(1), 60, 3, 60, 30},
			"six colours":       {families.Colouring(40, 6, 200, seed).Penalised(1), 40, 6, 40, 30},
			"jobs with slack":   {families.Jobs(30, 4, seed).Penalised(1), 30, 4, 34, 1e7},
			"jobs without that": {families.Jobs(30, 4, seed).Unbalanced(2, 1), 30, 4, 34, 1e4},
		} {
			f, label := families.Disguised(families.Walled(c.f, c.groups, c.size, c.penalty), 0.37, seed), fmt.Sprint(name, ", seed ", seed)
			s := RecoverWalls(view.Of(f), budget.Never)
			if s == nil {
				t.Errorf("%s: nothing was found", label)
				continue
			}
			if s.Walls.Count() != c.groups || len(s.Walls.Labelled.Rows) != c.rows {
				t.Errorf("%s: got %d chains and %d rows, want %d and %d", label, s.Walls.Count(), len(s.Walls.Labelled.Rows), c.groups, c.rows)
			}
			checkDescribes(t, label, s, f)
			checkLabelled(t, label, s.Walls, f)
		}
	}
}

// checkLabelled compares the labelled structure with the function, at labelings that keep the chains.
func checkLabelled(t *testing.T, name string, w *Walls, f *core.Function) {
	t.Helper()
	rng, soft := random.New(1, 1), *w.Labelled
	soft.Rows = soft.Rows[w.Count():]
	var offset float64
	for k := range 6 {
		y := w.Decode(random.Labeling(f.N(), rng))
		x := w.Encode(y)
		if difference := f.Energy(x) - soft.energy(y); k == 0 {
			offset = difference
		} else if math.Abs(difference-offset) > 1e-9*(math.Abs(f.Energy(x))+math.Abs(f.Constant())) || w.Decode(x).String() != y.String() {
			t.Fatalf("%s: the labels are off by %v at one labeling and %v at another", name, offset, difference)
		}
	}
}

func TestOtherChainsAreNoDomainWalls(t *testing.T) {
	const chains, length = 40, 6
	// Paths of heavy pairs cross a light graph, and each variable has a cost of up to so much.
	paths := func(cost float64, seed uint64) *core.Function {
		return families.Build(chains*length, seed, func(b *core.Builder, rng *rand.Rand) {
			for u := range chains * length {
				b.AddLinear(u, cost*(2*rng.Float64()-1))
				b.AddCut(u, rng.IntN(chains*length), rng.NormFloat64())
				if u%length > 0 {
					b.AddCut(u-1, u, 20)
				}
			}
		})
	}
	for seed := range uint64(10) {
		for name, f := range map[string]*core.Function{
			"an embedding": paths(2, seed), "stripes": paths(40, seed), "a grid": families.Grid(20, seed), "a random graph": families.Random(200, 0.02, 0.5, 1, seed),
			"gadgets": families.Products(40, 100, 3, 100, seed), "one-hot groups": families.Colouring(60, 3, 150, seed).Penalised(1),
			"walls that do not hold": families.Walled(families.Colouring(40, 6, 600, seed).Penalised(1), 40, 6, 0.7),
		} {
			if s := RecoverWalls(view.Of(families.Disguised(f, 0.37, seed)), budget.Never); s != nil {
				t.Errorf("%s, seed %d: found %d chains", name, seed, s.Walls.Count())
			}
		}
	}
}
