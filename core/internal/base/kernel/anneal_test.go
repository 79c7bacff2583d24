package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func exponentials(rng *rand.Rand, n int) []float32 {
	noise := make([]float32, n)
	for i := range noise {
		noise[i] = float32(rng.ExpFloat64())
	}
	return noise
}

func TestRowKernelsMatchTheirTwins(t *testing.T) {
	checkRowKernels[int8](t, 127)
	checkRowKernels[int16](t, 32767)
	checkRowKernels[int32](t, 1<<22)
}

func checkRowKernels[W Weight](t *testing.T, largest int32) {
	ForEach(func(set Set) {
		rng := rand.New(rand.NewPCG(1, uint64(largest)))
		const n = 3 * RowBlock
		rows := make([]W, n*n)
		got := Replica{Field: make([]int32, n), Fraction: exponentials(rng, n), Sign: slices.Repeat([]float32{1}, n)}
		for u := range n {
			for v := range u {
				rows[u*n+v] = W(rng.Int32N(2*largest+1) - largest)
				rows[v*n+u] = rows[u*n+v]
			}
		}
		want := Replica{Field: slices.Clone(got.Field), Fraction: got.Fraction, Sign: slices.Clone(got.Sign)}
		for sweep := range 30 {
			noise, from, temperature := exponentials(rng, n), sweep%3*RowBlock, float32(largest)*float32(sweep%5)
			flips := SweepRows(rows, &got, noise, from, n, temperature)
			wantFlips := sweepRowsGeneric(rows, &want, noise, from, n, temperature)
			if flips != wantFlips || !slices.Equal(got.Field, want.Field) || !slices.Equal(got.Sign, want.Sign) {
				t.Fatalf("%v, %T, sweep %d: %d flips, want %d", set, rows, sweep, flips, wantFlips)
			}
			row, tags := rows[sweep*n:][:n], make([]uint32, n)
			for u, tag := range rng.Perm(n) {
				tags[u] = uint32(tag)
			}
			bias := [2][]float32{noise, make([]float32, n)}[sweep/2%2]
			tag, wantKey := StepRow(row, &got, bias, tags, sweep%2 == 0), stepRowGeneric(row, &want, bias, tags, sweep%2 == 0, 255)
			if tag != math.Float32bits(wantKey)&255 || !slices.Equal(got.Field, want.Field) {
				t.Fatalf("%v, %T, step %d: tag %d, want key %x", set, rows, sweep, tag, math.Float32bits(wantKey))
			}
		}
	})
}

func TestRowKernelsAtTheirEdges(t *testing.T) {
	checkRowEdges[int8](t, math.MinInt8, math.MaxInt8)
	checkRowEdges[int16](t, math.MinInt16, math.MaxInt16)
	checkRowEdges[int32](t, -1<<23-1, 1<<23+1)
}

// checkRowEdges has extreme weights, gains that equal their thresholds, and ranges that end early.
func checkRowEdges[W Weight](t *testing.T, least, most W) {
	sameOnEverySet(t, func(rng *rand.Rand) (results []any) {
		blocks := 1 + rng.IntN(3)
		n, from := blocks*RowBlock, rng.IntN(blocks)*RowBlock
		weights := [][]W{{least, most, 0, -1}, {0, 0, 0, 0}, {0, 0, 1, -1}}[rng.IntN(3)]
		rows, noise, tags := make([]W, n*n), make([]float32, n), make([]uint32, n)
		for k := range rows {
			rows[k] = weights[rng.IntN(len(weights))]
		}
		// One more entry shows a write past the end.
		fields, signs := make([]int32, n+1), make([]float32, n+1)
		r := Replica{Field: fields[:n], Fraction: make([]float32, n), Sign: signs[:n]}
		for u, tag := range rng.Perm(n) {
			fields[u], signs[u], r.Fraction[u] = rng.Int32N(5)-2, float32(1-2*rng.IntN(2)), float32(rng.IntN(2))/2
			noise[u], tags[u] = float32(rng.IntN(3)), uint32(tag)
		}
		results = append(results, SweepRows(rows, &r, noise, from, from+RowBlock, 0.5))
		for step := range 4 {
			results = append(results, StepRow(rows[step*n:], &r, noise, tags, step%2 == 0))
		}
		return append(results, fields, signs)
	})
}

func TestStepRowFindsEachPlace(t *testing.T) {
	const n = 2 * RowBlock
	ForEach(func(set Set) {
		r, tags := Replica{Field: make([]int32, n), Sign: slices.Repeat([]float32{1}, n)}, make([]uint32, n)
		for u := range tags {
			tags[u] = uint32(n - 1 - u)
		}
		// The lowest value is negative, or a zero that its tag makes subnormal, or vast.
		for _, lowest := range []float32{-1, 0, 1e29} {
			for u := range n {
				bias := slices.Repeat([]float32{1e30}, n)
				bias[u] = lowest
				if got := StepRow(make([]int8, n), &r, bias, tags, u%3 == 0); got != tags[u] {
					t.Fatalf("%v, %v at %d: got tag %d, want %d", set, lowest, u, got, tags[u])
				}
			}
		}
	})
}

// sweepOneLane is SweepLanes for one replica, written plainly.
func sweepOneLane(program []int32, labels []uint16, noise []float32, lane int, dice uint32, temperature float32) uint32 {
	for u := range labels {
		gain := program[0]
		for k := range program[1] {
			gain += program[3+2*k] * int32(labels[program[2+2*k]]>>lane&1)
		}
		program = program[2+2*program[1]:]
		if labels[u]>>lane&1 == 1 {
			gain = -gain
		}
		dice = dice*diceMultiplier + 1
		if float32(gain) < temperature*noise[int(dice>>(32-laneNoiseBits))+lane] {
			labels[u] ^= 1 << lane
		}
	}
	return dice
}

func TestSweepLanesMatchesOneLaneAtATime(t *testing.T) {
	ForEach(func(set Set) {
		rng := rand.New(rand.NewPCG(2, 2))
		const n, largest = 50, 1 << 26
		var program []int32
		got := make([]uint16, n)
		for u := range n {
			got[u] = uint16(rng.Uint32())
			degree := 2 * rng.Int32N(5)
			program = append(program, rng.Int32N(2*largest)-largest, degree)
			for range degree {
				program = append(program, rng.Int32N(n), rng.Int32N(2*largest)-largest)
			}
		}
		want, noise := slices.Clone(got), exponentials(rng, LaneNoise)
		for sweep := range 20 {
			dice, temperature := rng.Uint32(), float32(sweep%3*largest)
			var wantDice uint32
			for lane := range Lanes {
				wantDice = sweepOneLane(program, want, noise, lane, dice, temperature)
			}
			if SweepLanes(program, got, noise, 0, n, dice, temperature) != wantDice || !slices.Equal(got, want) {
				t.Fatalf("%v, sweep %d: got %v, want %v", set, sweep, got, want)
			}
		}
	})
}

func TestSweepLanesOnARangeWithTies(t *testing.T) {
	sameOnEverySet(t, func(rng *rand.Rand) []any {
		const n = 40
		from := rng.IntN(n)
		to := from + 1 + rng.IntN(n-from)
		labels, noise := make([]uint16, n+1), make([]float32, LaneNoise)
		for u := range labels {
			labels[u] = []uint16{0, math.MaxUint16, uint16(rng.Uint32())}[rng.IntN(3)]
		}
		for k := range noise {
			noise[k] = float32(rng.IntN(3))
		}
		var program []int32
		for range to - from {
			degree := 2 * rng.Int32N(12)
			program = append(program, rng.Int32N(5)-2, degree)
			for range degree {
				program = append(program, rng.Int32N(n), rng.Int32N(3)-1)
			}
		}
		return []any{SweepLanes(program, labels, noise, from, to, rng.Uint32(), 1), labels}
	})
}

func BenchmarkSweepRows(b *testing.B) {
	const n = 1024
	rows, noise := make([]int8, n*n), exponentials(rand.New(rand.NewPCG(3, 3)), 2*n)
	r := Replica{Field: make([]int32, n), Fraction: make([]float32, n), Sign: slices.Repeat([]float32{1}, n)}
	for name, temperature := range map[string]float32{"no flips": 0, "all flips": 1} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				SweepRows(rows, &r, noise[1:], 0, n, temperature)
			}
		})
	}
}

// Each variable's neighbours are those before and after it, as in a row of an image, so each visit waits for the last.
func BenchmarkSweepLanes(b *testing.B) {
	const degree = 16
	for _, n := range []int{1 << 12, 1 << 18} {
		var program []int32
		for u := range n {
			program = append(program, 0, degree)
			for k := range degree {
				program = append(program, int32((u+n+k-degree/2+k/(degree/2))%n), int32(k%3-1))
			}
		}
		labels, noise := make([]uint16, n), make([]float32, LaneNoise)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				SweepLanes(program, labels, noise, 0, n, 0, 1)
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*n*degree), "ns/arc")
		})
	}
}
