package kernel

import (
	"math/rand/v2"
	"slices"
	"testing"
)

const wall = 2 * TopLevel

func randomParticles(rng *rand.Rand, n int) *Particles {
	draw := func(size float32) []float32 {
		values := make([]float32, n)
		for u := range values {
			// Some are ties for the rounding, and some lie on a wall.
			values[u] = size * [2]float32{2*rng.Float32() - 1, float32(rng.IntN(17)-8) / 8}[rng.IntN(2)]
		}
		return values
	}
	p := &Particles{Wall: wall, Field: make([]int32, n), Position: draw(wall), Velocity: draw(wall), Spring: draw(1), Mobility: draw(0x1p-12)}
	for u := range p.Field {
		p.Field[u] = (rng.Int32N(1<<13) - 1<<12) * rng.Int32N(2)
	}
	return p
}

func TestMoveParticlesMatchesItsTwin(t *testing.T) {
	ForEach(func(set Set) {
		const n = 5 * RowBlock
		got, want := randomParticles(rand.New(rand.NewPCG(1, 1)), n), randomParticles(rand.New(rand.NewPCG(1, 1)), n)
		for step := range 40 {
			before, wantShifts := slices.Clone(got.Position), make([]Shift, n)
			shifts := MoveParticles(got, 0.9, 0.005, make([]Shift, n))
			wantShifts = wantShifts[:moveParticlesGeneric(want, 0.9, 0.005, wantShifts)]
			if !slices.Equal(shifts, wantShifts) || !slices.Equal(got.Position, want.Position) ||
				!slices.Equal(got.Velocity, want.Velocity) || !slices.Equal(got.Spring, want.Spring) {
				t.Fatalf("%v, step %d: got %v, want %v", set, step, shifts, wantShifts)
			}
			for u, position := range got.Position {
				by := Level(position) - Level(before[u])
				if position*position > wall*wall || (by != 0) != slices.Contains(shifts, NewShift(u, by)) {
					t.Fatalf("%v, step %d: particle %d went from %v to %v", set, step, u, before[u], position)
				}
			}
		}
	})
}

func TestAddShiftsIsAProduct(t *testing.T) {
	ForEach(func(set Set) {
		rng := rand.New(rand.NewPCG(2, 2))
		for round := range 60 {
			n, extreme := (1+round%6)*RowBlock, round >= 48
			rows, got, want := make([]int8, n*n), make([]int32, n), make([]int32, n)
			for k := range rows {
				rows[k] = int8(rng.IntN(255) - 127)
				if extreme {
					rows[k] = int8(127 - 254*(k%n%3%2))
				}
			}
			var shifts []Shift
			for range 3 * round {
				u, by := rng.IntN(n), rng.IntN(4*TopLevel+1)-2*TopLevel
				if extreme {
					by = 2 * TopLevel * (1 - round%2*2)
				}
				shifts = append(shifts, NewShift(u, by))
				for v := range want {
					want[v] += int32(by) * int32(rows[u*n+v])
				}
			}
			if AddShifts(got, rows, shifts); !slices.Equal(got, want) {
				t.Fatalf("%v, round %d: got %v, want %v", set, round, got, want)
			}
		}
	})
}

func BenchmarkAddShifts(b *testing.B) {
	for name, n := range map[string]int{"small": 512, "middling": 1024, "large": 5056} {
		rows, field, shifts := slices.Repeat([]int8{1}, n*n), make([]int32, n), make([]Shift, n/8)
		for k, u := range rand.New(rand.NewPCG(3, 3)).Perm(n)[:len(shifts)] {
			shifts[k] = NewShift(u, 1)
		}
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(n * len(shifts)))
			for b.Loop() {
				AddShifts(field, rows, shifts)
			}
		})
	}
}

func BenchmarkMoveParticles(b *testing.B) {
	const n = 1024
	p, shifts := randomParticles(rand.New(rand.NewPCG(4, 4)), n), make([]Shift, n)
	for b.Loop() {
		MoveParticles(p, 1, 0, shifts)
	}
}
