package dualtree

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"
)

var seed = flag.Uint64("seed", 1, "picks the points")

// clusters are so close beside their width that their boxes overlap.
func clusters(rng *rand.Rand, n, d int) (features []float64) {
	for p := range n {
		for j := range d {
			features = append(features, 1.5*math.Sin(float64((1+p%12)*(3+j*j)))+0.5*rng.NormFloat64())
		}
	}
	return features
}

func TestAFineSampleHasEachPairOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(*seed, 1))
	for _, n := range []int{0, 1, 2, 33, 400} {
		const d = 3
		features := clusters(rng, n, d)
		tree, seen := New(features, n, nil), make(map[[2]int32]bool)
		s := Sampler{Tree: tree, Step: 1e-250, Take: func(i, j int32, count float64) {
			p, q := min(tree.Order[i], tree.Order[j]), max(tree.Order[i], tree.Order[j])
			var square float64
			for k := range int32(d) {
				apart := features[p*d+k] - features[q*d+k]
				square += apart * apart
			}
			if got := tree.Kernel(i, j); seen[[2]int32{p, q}] || p == q || count != 1 || math.Abs(got/math.Exp(-square/2)-1) > 1e-6 {
				t.Fatalf("%d points: the pair %d, %d counts %v, with the kernel %v", n, p, q, count, got)
			}
			seen[[2]int32{p, q}] = true
		}}
		for _, part := range tree.Parts() {
			s.Sample(part)
		}
		if len(seen) != n*(n-1)/2 {
			t.Errorf("%d points have %d pairs", n, len(seen))
		}
	}
}

func TestMomentsPutTheDrawsWhereTheyCount(t *testing.T) {
	const n = 4000
	tree := New(clusters(rand.New(rand.NewPCG(*seed, 2)), n, 16), n, nil)
	sample := func(step float64, m Moments) (sum float64, heavyShare float64) {
		heavy := 0
		s := Sampler{Tree: tree, Step: step, Moments: m, Take: func(i, j int32, count float64) {
			if sum += count * tree.Kernel(i, j); tree.Kernel(i, j) > 0.01 {
				heavy++
			}
		}}
		s.Sample(Part{})
		return sum, float64(heavy) / float64(s.Work)
	}
	bounded, before := sample(8, nil)
	guessed, after := sample(0.2, tree.Moments(nil))
	if math.Abs(guessed/bounded-1) > 0.1 || after < 1.3*before {
		t.Errorf("by bounds the sum is %v and %v of the work is on heavy pairs, and by guesses %v and %v", bounded, before, guessed, after)
	}
}
