package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestDampMovesHalfwayToTheMinSumMessage(t *testing.T) {
	for c := int32(-6); c <= 6; c++ {
		for h := int32(-9); h <= 9; h++ {
			target := min(c, h) - min(0, h+c)
			if got, want := Damp(3, h+5, 5, c), (target-3)>>1; got != want {
				t.Fatalf("capacity %d, field %d: got %d, want %d", c, h, got, want)
			}
		}
	}
}

func TestMessageKernelsMatchTheirTwins(t *testing.T) {
	ForEach(func(set Set) {
		for seed := range uint64(200) {
			rng, n := rand.New(rand.NewPCG(seed, 0)), MessageLanes*int(seed%5)
			size := int32(1) << (1 + rng.IntN(28))
			// The slices lie end to end, so that a write past one shows.
			got := make([]int32, 5*n+MessageLanes)
			for k := range got {
				got[k] = rng.Int32N(2*size) - size
				if seed%3 == 0 && rng.IntN(2) == 0 {
					got[k] = []int32{0, 1, -1, math.MaxInt32, -math.MaxInt32, math.MinInt32}[rng.IntN(6)]
				}
			}
			want, belief, mask := slices.Clone(got), rng.Int32N(2*size)-size, -rng.Int32N(2)
			gotSum := Gather(got[:n], got[n:], got[2*n:], got[3*n:])
			Scatter(got[:n], got[n:], got[2*n:], got[3*n:], got[4*n:], belief, mask)
			wantSum := gatherGeneric(want[:n], want[n:], want[2*n:], want[3*n:])
			scatterGeneric(want[:n], want[n:], want[2*n:], want[3*n:], want[4*n:], belief, mask)
			if gotSum != wantSum || !slices.Equal(got, want) {
				t.Fatalf("%v, seed %d: differs from the twin", set, seed)
			}
		}
	})
}
