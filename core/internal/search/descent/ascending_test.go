package descent

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAscendingYieldsEveryNumberInOrder(t *testing.T) {
	for seed := range uint64(50) {
		rng := rand.New(rand.NewPCG(seed, 0))
		numbers := make([]int64, rng.IntN(2000))
		for k := range numbers {
			numbers[k] = rng.Int64N(1000) - 500
		}
		want := slices.Sorted(slices.Values(numbers))
		if got := slices.Collect(ascending(numbers)); !slices.Equal(got, want) {
			t.Fatalf("seed %d: got %v", seed, got)
		}
	}
}
