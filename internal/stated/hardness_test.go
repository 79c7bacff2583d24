package stated

import (
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/core"
)

func TestTablesAreMeasuredAsTheirLoweringIs(t *testing.T) {
	for seed := range uint64(100) {
		rng, m := rand.New(rand.NewPCG(seed, 0)), New(0, Limits{}.OrDefault())
		for u := range 6 {
			m.AddVariable(Labels(max(3-u, 1+rng.IntN(4))))
		}
		for _, scope := range [][]int{{0}, {3}, {0, 1}, {2, 1}, {2, 3}, {4, 0}, {4, 5}} {
			energies := make([]float64, m.LabelCount(scope[0])*m.LabelCount(scope[len(scope)-1]))
			if len(scope) == 1 {
				energies = energies[:m.LabelCount(scope[0])]
			}
			for k := range energies {
				if energies[k] = float64(rng.IntN(2) * (rng.IntN(9) - 4)); k > 0 && rng.IntN(10) == 0 {
					energies[k] = math.Inf(1)
				}
			}
			if err := m.AddDense(scope, energies); err != nil {
				t.Fatal(err)
			}
		}
		p := &core.Problem{}
		if err := m.Attach(p); err != nil {
			t.Fatal(err)
		}
		p.SetSense(seed%3 == 0)
		got, pairs := PairwiseOf(p).Hardness()
		if err := p.Lower(); err != nil {
			t.Fatal(err)
		}
		if want := p.Function.Hardness(nil); pairs != p.Function.M() || got != want {
			t.Fatalf("seed %d: got %v on %d pairs, want %v on %d", seed, got, pairs, want, p.Function.M())
		}
	}
}
