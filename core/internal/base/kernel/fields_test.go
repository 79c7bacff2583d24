package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAddRowMatchesItsTwin(t *testing.T) {
	ForEach(func(set Set) {
		rng := rand.New(rand.NewPCG(1, 1))
		for round := range 20 {
			// One more field shows a write past the end.
			n := FieldBlock * (1 + round%5)
			got, row, sign := make([]float64, n+1), make([]float32, n+1), float64(1-round%2*2)
			for u := range got {
				got[u], row[u] = rng.NormFloat64(), float32(rng.NormFloat64())
			}
			want := slices.Clone(got)
			AddRow(got[:n], row, sign)
			addRowGeneric(want[:n], row, sign)
			if !slices.Equal(got, want) {
				t.Fatalf("%v, round %d: the fields differ", set, round)
			}
		}
	})
}
