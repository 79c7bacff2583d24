package numbers_test

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"qpbf/internal/numbers"
)

var inf = math.Inf(1)

// edges are at and just past the ends of each type.
var edges = []float64{0, 1, -1, 127, 128, -128, -129, 255, 256, 32767, 32768, -32768, -32769, 1<<24 + 1, 1<<31 - 1, 1 << 31, -1 << 31, -1<<31 - 1, 0.5, 0.1, inf}

func summaryOf(values []float64) numbers.Summary {
	finite := slices.DeleteFunc(slices.Clone(values), func(x float64) bool { return x == inf })
	s := numbers.Summary{Integer: !slices.ContainsFunc(finite, func(x float64) bool { return x != math.Floor(x) }), Infinite: len(finite) < len(values)}
	if len(finite) > 0 {
		s.Least, s.Most = slices.Min(finite), slices.Max(finite)
	}
	return s
}

func check(t *testing.T, list numbers.List, want []float64) {
	t.Helper()
	if got := numbers.As[float64](list); !slices.Equal(got, want) || list.Summary() != summaryOf(want) {
		t.Fatalf("got %v with %+v, want %v", got, list.Summary(), want)
	}
	for k, x := range want {
		var picked [1]float64
		if list.Pick(picked[:], []int{k}); list.At(k) != x || list.Slice(k, len(want)).At(0) != x || picked[0] != x {
			t.Fatalf("number %d of %v is wrong", k, want)
		}
		if !list.Type().IsFloat() && list.SumAt([]int{k, 0, k}) != int64(2*x+want[0]) {
			t.Fatalf("a sum with number %d of %v is wrong", k, want)
		}
	}
}

// put takes any type that holds the values.
func put(rng *rand.Rand, b *numbers.Builder, at int, values []float64) {
	for !slices.ContainsFunc([]func(*numbers.Builder, int, []float64) bool{
		putAs[uint8], putAs[int8], putAs[uint16], putAs[int16], putAs[int32], putAs[int64], putAs[float32], putAs[float64],
	}, func(try func(*numbers.Builder, int, []float64) bool) bool {
		return rng.IntN(3) == 0 && try(b, at, values)
	}) {
	}
}

func putAs[T numbers.Number](b *numbers.Builder, at int, values []float64) (held bool) {
	var data []byte
	for _, x := range values {
		if float64(T(x)) != x {
			return false
		}
		data, _ = binary.Append(data, binary.LittleEndian, T(x)) // A number of a fixed size cannot fail.
	}
	numbers.PutBytes[T](b, at, data)
	return true
}

func TestPiecesOfAnyTypeInAnyOrderLoseNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 5000 {
		const pieces, size = 4, 5
		some := []float64{edges[rng.IntN(len(edges))], edges[rng.IntN(len(edges))], edges[rng.IntN(len(edges))]}
		want := make([]float64, pieces*size)
		b := numbers.NewBuilder(len(want), []numbers.Type{numbers.None, numbers.None, numbers.Int32, numbers.Float64}[rng.IntN(4)])
		for _, piece := range rng.Perm(pieces)[:rng.IntN(pieces+1)] {
			values, kinds := want[piece*size:][:size], some[rng.IntN(3):]
			for k := range values {
				values[k] = kinds[rng.IntN(len(kinds))]
			}
			put(rng, b, piece*size, values)
		}
		check(t, b.List(), want)
		check(t, numbers.Of(want).Narrowed(), want)
	}
}

func TestTheNarrowestTypeIsTaken(t *testing.T) {
	for want, lists := range map[numbers.Type][]numbers.List{
		numbers.Uint8:   {numbers.Of([]int{0, 255}), numbers.Narrow([]float32{3}), numbers.Of([]int64{})},
		numbers.Int8:    {numbers.Of([]int64{-128, 127}), numbers.Of([]float64{-1}).Narrowed()},
		numbers.Int16:   {numbers.Of([]int{-1, 128}), numbers.Of([]uint16{256}), numbers.Of([]int16{1})},
		numbers.Int32:   {numbers.Of([]uint16{32768}), numbers.Of([]int64{-1 << 31})},
		numbers.Float32: {numbers.Narrow([]float32{0.1, 1 << 30})},
		numbers.Float64: {numbers.Of([]uint32{1 << 31}), numbers.Of([]uint64{1, math.MaxUint64}), numbers.Of([]float64{1})},
		numbers.None:    {numbers.Of([]int(nil)), {}},
	} {
		for k, list := range lists {
			if list.Type() != want {
				t.Errorf("list %d has the type %d, not %d", k, list.Type(), want)
			}
		}
	}
}

func TestWhatNoModelMayHoldIsInvalid(t *testing.T) {
	for x, invalid := range map[float64]bool{math.NaN(): true, -inf: true, inf: false} {
		if got := numbers.Narrow([]float64{2, x, 3}).Summary(); got != (numbers.Summary{Least: 2, Most: 3, Integer: true, Infinite: true, Invalid: invalid}) {
			t.Errorf("%v gave %+v", x, got)
		}
	}
}
