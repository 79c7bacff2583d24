package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func normals(rng *rand.Rand, n int, deviation float64) []float32 {
	numbers := make([]float32, n)
	for k := range numbers {
		numbers[k] = float32(rng.NormFloat64() * deviation)
	}
	return numbers
}

// matchesEverywhere runs a kernel on each set, and holds the results against each other and against the definition.
func matchesEverywhere(t *testing.T, name string, want []float64, run func() []float32) {
	t.Helper()
	var first []float32
	ForEach(func(set Set) {
		got := run()
		if first == nil {
			first = got
		}
		if !slices.Equal(got, first) {
			t.Fatalf("%s on %v differs from its twin", name, set)
		}
	})
	for k, w := range want {
		if !(math.Abs(float64(first[k])-w) <= 1e-4*(1+math.Abs(w))) {
			t.Fatalf("%s gives %v at %d, want %v", name, first[k], k, w)
		}
	}
}

func TestSliceAndSplatMultiplyByAMatrixAndItsTranspose(t *testing.T) {
	const size = 9
	rng := rand.New(rand.NewPCG(1, 1))
	for channels := 1; channels < 75; channels++ {
		m := Sparse{Starts: []int32{2}}
		for i := range size {
			m.Starts = append(m.Starts, m.Starts[i]+rng.Int32N(4))
		}
		m.Weights = normals(rng, int(m.Starts[size]), 1)
		for range m.Weights {
			m.Columns = append(m.Columns, rng.Int32N(size))
		}
		// One more number shows a write past the end.
		in, before := normals(rng, size*channels, 1), normals(rng, size*channels+1, 1)
		for name, product := range map[string]func(out, in []float32, channels int, m Sparse){"Slice": Slice, "Splat": Splat} {
			want := make([]float64, len(before))
			for k, w := range before {
				want[k] = float64(w)
			}
			for i := range size {
				for k := m.Starts[i]; k < m.Starts[i+1]; k++ {
					to, from := i, int(m.Columns[k])
					if name == "Splat" {
						to, from = from, to
					}
					for c := range channels {
						want[to*channels+c] += float64(m.Weights[k] * in[from*channels+c])
					}
				}
			}
			matchesEverywhere(t, name, want, func() []float32 {
				out := slices.Clone(before)
				product(out, in, channels, m)
				return out
			})
		}
	}
}

func TestSoftminIsBoltzmannsDistribution(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for round := range 60 {
		width, rate := max(1, round%6*Group), []float32{0.01, 1, 30, 1e30}[rng.IntN(4)]
		costs := normals(rng, width*rng.IntN(70), []float64{1, 1e20}[round/50])
		var want []float64
		for row := range slices.Chunk(costs, width) {
			if width == 1 {
				row = []float32{row[0], 0}
			}
			for _, own := range row[:width] {
				var sum float64
				for _, other := range row {
					sum += math.Exp2(float64(rate) * float64(own-other))
				}
				want = append(want, 1/sum)
			}
		}
		matchesEverywhere(t, "Softmin", append(want, 0), func() []float32 {
			shares := make([]float32, len(costs)+1)
			Softmin(shares[:len(costs)], costs, width, rate)
			return shares
		})
	}
}

func TestBellSumAddsTheKernelOfEachPoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 1))
	for round := range 60 {
		centre := normals(rng, 1+round%7, 1)
		blocks := normals(rng, BellBlock*len(centre)*rng.IntN(9), []float64{1, 5, 1e30}[round%3])
		var want float64
		for block := range slices.Chunk(blocks, BellBlock*len(centre)) {
			for k := range BellBlock {
				var square float64
				for j, c := range centre {
					square += math.Pow(float64(block[j*BellBlock+k]-c), 2)
				}
				want += math.Exp2(-square)
			}
		}
		matchesEverywhere(t, "BellSum", []float64{want}, func() []float32 { return []float32{BellSum(blocks, centre)} })
	}
}
