package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const testNodes, testMargin = 6, 5

// randomNetwork has one table whose band is stated truly. Its numbers are often large enough to saturate.
func randomNetwork[T Cost](rng *rand.Rand, labels int) (*Network[T], func(count int, limit float64) []T) {
	draw := func(count int, limit float64) []T {
		numbers := make([]T, count)
		for k := range numbers {
			if numbers[k] = T(limit * rng.Float64()); limit == 1 {
				numbers[k] = Fraction[T](rng.Float64())
			}
		}
		return numbers
	}
	const edges = 9
	width := RowWidth[T](labels)
	n := &Network[T]{
		Width: width, Unaries: draw(testNodes*width, math.MaxInt16), Messages: draw(edges*width, []float64{50, 16000}[rng.IntN(2)]), Starts: []int32{0},
		Ranges: draw(edges, 16000), Shares: draw(testNodes, 1), Entries: draw(2*labels*width, 1),
		Layouts: []Layout{{}, {0, width, labels*width + 1, width - 1, labels, rng.IntN(width)}},
	}
	for k := range labels * width {
		if a, b := k/width, k%width; max(a-b, b-a) > n.Layouts[1].Reach {
			n.Entries[k] = Fraction[T](1)
		}
	}
	for range 2 * testNodes {
		for _, edge := range rng.Perm(edges)[:rng.IntN(4)] {
			n.Edges, n.Others, n.Tables = append(n.Edges, int32(edge)), append(n.Others, rng.Int32N(testNodes)), append(n.Tables, 1)
		}
		n.Starts = append(n.Starts, int32(len(n.Edges)))
	}
	return n, draw
}

// exercise runs each kernel, and returns all that they wrote.
func exercise[T Cost](seed uint64) (written []T, chosen []int32) {
	rng := rand.New(rand.NewPCG(seed, 0))
	labels := []int{3, 8, 16, 21, 32, 64, 70, 128}[seed%8]
	n, draw := randomNetwork[T](rng, labels)
	stride := n.Width + testMargin
	b := &Batch[T]{Drafts: make([]Draft[T], len(n.Edges)), Stride: stride, Belief: make([]T, n.Width)}
	n.Draft(b, 1, testNodes, rng.IntN(2))
	written = append(written, n.Messages...)

	source, out := draw(testMargin+len(n.Edges)*stride, 16000), make([]T, len(n.Edges)*stride)
	b.Rows = source[testMargin:]
	n.Draft(b, 0, testNodes-1, rng.IntN(2))
	stage := Stage[T]{rng.IntN(testMargin + 1), draw(1, 1)[0], draw(1, 1)[0]}
	n.Spread(b.Drafts, out, b.Rows, source[testMargin-stage.Distance:], stride, stage)
	n.Spread(b.Drafts, nil, out, source[testMargin-stage.Distance:], stride, stage)
	written = slices.Concat(written, source, out, n.Messages)
	n.MinPlus(b.Drafts, b.Rows, stride)

	// Padding keeps the choice among the labels that have a row.
	chosen = make([]int32, testNodes)
	for k := range n.Unaries {
		if k%n.Width >= labels {
			n.Unaries[k] = T(math.MaxInt16)
			if !IsShort[T]() {
				n.Unaries[k] *= n.Unaries[k]
			}
		}
	}
	spans := [][2]int{{0, 0}, {0, 1}, {1, 2}, {0, 2}}
	n.Choose(chosen, b.Belief, 0, testNodes, &Choice[T]{spans[rng.IntN(4)], spans[rng.IntN(4)], draw(NoiseRows+n.Width, 1), draw(1, 9000)[0], rng.Uint64()})
	for _, d := range b.Drafts {
		written, chosen = append(written, d.Range), append(chosen, d.Arc, d.Edge)
	}
	return slices.Concat(written, n.Messages, b.Belief), chosen
}

func matchTwins[T Cost](t *testing.T) {
	for seed := range uint64(400) {
		var want []T
		var wantLabels []int32
		ForEach(func(set Set) {
			got, labels := exercise[T](seed)
			if set == Generic {
				want, wantLabels = got, labels
			} else if !slices.Equal(got, want) || !slices.Equal(labels, wantLabels) {
				t.Fatalf("%v on %T, seed %d: differs from the twin", set, got, seed)
			}
		})
	}
}

func TestLabelKernelsMatchTheirTwins(t *testing.T) {
	matchTwins[int16](t)
	matchTwins[float32](t)
}
