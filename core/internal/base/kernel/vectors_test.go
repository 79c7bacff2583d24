package kernel

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// sameOnEverySet runs a seeded test on each instruction set, and compares what it returns.
func sameOnEverySet(t *testing.T, test func(rng *rand.Rand) []any) {
	for seed := range uint64(30) {
		var want []any
		ForEach(func(set Set) {
			got := test(rand.New(rand.NewPCG(seed, 1)))
			if set == Generic {
				want = got
			}
			for k := range got {
				// In print, unlike under ==, the two zeros differ.
				if fmt.Sprintf("%x", got[k]) != fmt.Sprintf("%x", want[k]) {
					t.Fatalf("%v, seed %d: result %d is %v, want %v", set, seed, k, got[k], want[k])
				}
			}
		})
	}
}

// randomVectors are sometimes so small that their products are subnormal, or zeros of either sign.
func randomVectors(n int, rng *rand.Rand) []Vector {
	vectors, scale := make([]Vector, n), []float64{1, 1, 1, 1, 1e-20, 1e-40, 0}[rng.IntN(7)]
	for u := range vectors {
		for k := range Rank {
			vectors[u][k] = float32(scale * rng.NormFloat64())
		}
	}
	return vectors
}

func TestVectorKernelsMatchTheirTwins(t *testing.T) {
	sameOnEverySet(t, func(rng *rand.Rand) []any {
		// Each result has one more entry, which shows a write past the end.
		n := 1 + rng.IntN(9)
		a, b := randomVectors(n, rng), randomVectors(n, rng)
		combined, augmented, one, many, peaked := randomVectors(n+1, rng), randomVectors(n+1, rng), randomVectors(n+1, rng), randomVectors(n+1, rng), randomVectors(n+1, rng)
		links, tags, dots := make([]Link, 8*n+2), make([]int32, Rank*n), make([]float32, n+1)
		for k := range links {
			links[k] = Link{rng.Int32N(int32(n)), float32(rng.NormFloat64())}
		}
		for k := range tags {
			tags[k] = int32(k) | Closed*rng.Int32N(2)
		}
		var ends []int32
		var constraints []NormConstraint
		for end := int32(2); len(ends) < n; {
			end += 2 * rng.Int32N(4)
			ends = append(ends, end)
			constraints = append(constraints, NormConstraint{Links: 1 + rng.Int32N(7), Side: 100, Multiplier: rng.Float32(), Penalty: 0.1, Least: -float32(rng.IntN(2)), Most: 5})
		}
		Combine(combined[:n], a, ends, links, 2)
		Augment(augmented, a, constraints, links)
		Dots(dots[:n], a, b)
		AddScaled(one[:n], a, b, 0.3)
		AddScaled(many[:n], a, b, dots[:n]...)
		return []any{combined, augmented, constraints, dots, one, many, Dot(a, b), Peak(peaked[:n], a, b, -0.7, tags), peaked}
	})
}

func TestPeakFindsEachOpenPlace(t *testing.T) {
	const n = 2
	ForEach(func(set Set) {
		for place := range int32(n * Rank) {
			var out, a, b [n]Vector
			tags, closed := make([]int32, n*Rank), (place+37)%(n*Rank)
			for k := range tags {
				tags[k] = int32(k)
			}
			tags[closed] |= Closed
			b[place/Rank][place%Rank], a[closed/Rank][closed%Rank] = float32(1-place%3*2), math.MaxFloat32
			if got := Peak(out[:], a[:], b[:], 2, tags); got != place {
				t.Fatalf("%v: got place %d, want %d", set, got, place)
			}
		}
	})
}

func TestColumnKernelsMatchTheirTwins(t *testing.T) {
	sameOnEverySet(t, func(rng *rand.Rand) []any {
		n := rng.IntN(20)
		columns := make([]Column, 2*n+Tile+3)
		for k := range columns {
			for i := range Panel {
				columns[k][i] = rng.NormFloat64()
			}
		}
		left, factors, targets := columns[:n], columns[n:2*n], columns[2*n:]
		SubtractColumns((*[Tile]Column)(targets), left, factors, Tile*rng.IntN(2))
		SubtractColumn(&targets[Tile+1], left, factors, rng.IntN(Panel))
		return []any{columns}
	})
}

func TestStripsBelowMatchesItsTwin(t *testing.T) {
	sameOnEverySet(t, func(rng *rand.Rand) []any {
		var offsets [Strip]int64
		strips := make([][Strip]int64, 1+rng.IntN(32))
		bases := make([]int64, len(strips))
		for s := range strips {
			bases[s] = rng.Int64N(10) << 50
			for k := range Strip {
				strips[s][k], offsets[k] = rng.Int64N(40)<<50, rng.Int64N(40)<<50
			}
		}
		return []any{StripsBelow(strips, &offsets, bases, 12<<50)}
	})
}

func TestStripsBelowSeesEachValueAtTheLimit(t *testing.T) {
	ForEach(func(set Set) {
		for _, limit := range []int64{0, 1 << 31, 1 << 32, -1 << 61, 1 << 61} {
			var offsets [Strip]int64
			strips, bases := make([][Strip]int64, 32), make([]int64, 32)
			for s := range strips {
				bases[s], offsets[s] = limit-int64(s)<<30, -int64(s)
				for k := range Strip {
					strips[s][k] = int64(s)<<30 + int64(k)
				}
			}
			for place := range len(strips) * Strip {
				s, k := place/Strip, place%Strip
				strips[s][k]--
				if got := StripsBelow(strips[:max(s+1, k)], &offsets, bases, limit); got != 1<<s {
					t.Fatalf("%v, limit %d, strip %d, value %d: got %b", set, limit, s, k, got)
				}
				strips[s][k]++
			}
		}
	})
}

func TestLeastSumSeesEachRowAndColumn(t *testing.T) {
	ForEach(func(set Set) {
		var values [Side][Side]int16
		var offsets, bases [Side]int16
		for row := range values {
			offsets[row], bases[row] = int16(row), int16(3*row)
			for k := range Side {
				values[row][k] = int16(math.MaxInt16 - 3*row - k)
			}
		}
		if got := LeastSum(&values, &offsets, &bases); got != math.MaxInt16 {
			t.Fatalf("%v: got %d where all sums are the largest", set, got)
		}
		for row := range values {
			k := row * 77 % Side
			was := values[row][k]
			values[row][k] = math.MinInt16
			if got, want := LeastSum(&values, &offsets, &bases), math.MinInt16+offsets[k]+bases[row]; got != want {
				t.Fatalf("%v, row %d, column %d: got %d, want %d", set, row, k, got, want)
			}
			values[row][k] = was
		}
	})
}

func TestLeastSumMatchesItsTwin(t *testing.T) {
	sameOnEverySet(t, func(rng *rand.Rand) []any {
		var values [Side][Side]int16
		var offsets, bases [Side]int16
		for row := range values {
			offsets[row], bases[row] = int16(rng.IntN(200)), int16(rng.IntN(200)-100)
			for k := range Side {
				values[row][k] = int16(rng.IntN(60000) - 30000)
			}
		}
		return []any{LeastSum(&values, &offsets, &bases)}
	})
}
