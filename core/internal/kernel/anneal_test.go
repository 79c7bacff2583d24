package kernel

import (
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
