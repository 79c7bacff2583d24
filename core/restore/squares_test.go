package restore

import (
	"math"
	"math/rand/v2"
	"testing"

	"qpbf/internal/stated"
)

func TestThePriorInLowRankIsTheListedOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, shape := range shapes {
		for _, o := range []Options{{Paper: true}, {Paper: true, Radius: 50, Alpha: 1.5, Beta: 0.3}} {
			for _, count := range []int{1, 3, rarest} {
				examples, images := speckled(rng, count, shape[0], shape[1]), speckled(rng, 8, shape[0], shape[1])
				listed, low := energyOf(t, examples, o, images[0]), o
				low.LowRank = true
				prior, err := Learn(t.Context(), examples, low)
				if err != nil {
					t.Fatal(err)
				}
				p, err := prior.Problem(images[0])
				if err != nil || p.Function != nil || prior.Pairs() != 0 {
					t.Fatalf("%v with %d examples is not in low rank (%v)", shape, count, err)
				}
				for _, img := range images {
					values := make([]int64, len(img.Pixels))
					for u, label := range img.Pixels {
						values[u] = int64(label)
					}
					if got, want := stated.Of(p).Energy(values), listed.Energy(img.Pixels); math.Abs(got-want) > 1e-9 {
						t.Errorf("%v with %d examples: energy %v, want %v", shape, count, got, want)
					}
				}
			}
		}
	}
}

func TestLowRankReplacesNoOtherFunction(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for _, c := range []struct {
		examples, side int
		options        Options
		low            bool
	}{
		{rarest + 1, 6, Options{Paper: true}, false},
		{3, 6, Options{Paper: true, Radius: 2}, false},
		{3, 6, Options{}, false},
		// This one cannot be listed.
		{rarest + 1, 120, Options{Paper: true, Radius: math.Inf(1)}, true},
	} {
		c.options.LowRank = true
		prior, err := Learn(t.Context(), speckled(rng, c.examples, c.side, c.side), c.options)
		if err != nil || (prior.squares != nil) != c.low {
			t.Errorf("%+v: got the other form (%v)", c, err)
		}
	}
}
