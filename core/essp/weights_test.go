package essp_test

import (
	"math/rand/v2"
	"testing"

	"qpbf/core"
	"qpbf/core/essp"
	"qpbf/core/internal/testkit/families"
)

const heavy = 1e9

// A restriction adds count heavy terms, or forbidden combinations, that x does not pay for.
type restriction func(p *core.Problem, x core.Labeling, count int)

func forbidding(p *core.Problem, x core.Labeling, count int) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range count {
		ends := rng.Perm(len(x))
		p.Forbidden = append(p.Forbidden, core.Combination{{Variable: ends[0], Value: 1 - x[ends[0]]}, {Variable: ends[1], Value: uint8(rng.IntN(2))}})
	}
}

func penalising(p *core.Problem, x core.Labeling, count int) {
	forbidding(p, x, count)
	p.Function = families.Plus(p.Function, func(b *core.Builder, _ *rand.Rand) {
		for _, c := range p.Forbidden {
			var table [2][2]float64
			table[c[0].Value][c[1].Value] = heavy
			b.AddPairwise(c[0].Variable, c[1].Variable, table[0][0], table[0][1], table[1][0], table[1][1])
		}
	})
	p.Forbidden = nil
}

func satisfy(b *core.Builder, x core.Labeling, u, v int) {
	differ := float64(x[u] ^ x[v])
	b.AddCut(u, v, heavy*(1-2*differ))
	b.AddConstant(heavy * differ)
}

func tying(p *core.Problem, x core.Labeling, count int) {
	p.Function = families.Plus(p.Function, func(b *core.Builder, _ *rand.Rand) {
		for k := range count {
			satisfy(b, x, 2*k, 2*k+1)
		}
	})
}

// No edge of a triangle outweighs the other two.
func tyingTriangles(p *core.Problem, x core.Labeling, count int) {
	p.Function = families.Plus(p.Function, func(b *core.Builder, _ *rand.Rand) {
		for k := range 3 * min(count, 4) {
			satisfy(b, x, k, k/3*3+(k+1)%3)
		}
	})
}

func TestAHeavyTermThatDoesNotBindCostsNothing(t *testing.T) {
	if testing.Short() {
		t.Skip("these searches are long under the race detector and in an emulator")
	}
	options := essp.Options{Effort: 0.2}
	restrictions := map[string]restriction{"forbidden": forbidding, "penalty": penalising, "edge": tying, "triangle": tyingTriangles}
	for shape, f := range map[string]*core.Function{"dense": families.Random(300, 0.5, 0.5, 0.1, 1), "grid": families.Grid(24, 1)} {
		free := solve(t, &core.Problem{Function: f}, options)
		for name, restrict := range restrictions {
			for _, count := range []int{1, 140} {
				p := &core.Problem{Function: f}
				restrict(p, free.Labeling, count)
				if got, want := solve(t, p, options).Stages[0].Energy, free.Stages[0].Energy; got > want*(1-0.001) {
					t.Errorf("%s with %d × %s: energy %v, but %v without", shape, count, name, got, want)
				}
			}
		}
	}
}

func TestDominantEdgesAreMerged(t *testing.T) {
	p := &core.Problem{Function: families.Random(100, 1, 0.5, 0.1, 1)}
	tying(p, make(core.Labeling, 100), 30)
	solve(t, p, essp.Options{Effort: 0.01})
	if len(p.Merged) != 30 {
		t.Errorf("%d variables were merged, want 30", len(p.Merged))
	}
}

// Of three heavy edges that cannot all be satisfied, the lightest must give way.
func TestFrustratedOutliersKeepTheirOrder(t *testing.T) {
	f, options := families.Random(300, 0.5, 0.5, 0.1, 1), essp.Options{Effort: 0.1}
	want := solve(t, &core.Problem{Function: f}, options).Stages[0].Energy
	frustrated := families.Plus(f, func(b *core.Builder, _ *rand.Rand) {
		for k, size := range []float64{1.2, 1, 1.1} {
			b.AddCut(k, (k+1)%3, -size*heavy)
		}
		b.AddConstant(2.3 * heavy)
	})
	if got := solve(t, &core.Problem{Function: frustrated}, options).Stages[0].Energy; got > 0.98*want {
		t.Errorf("energy %v, but %v without the triangle", got, want)
	}
}
