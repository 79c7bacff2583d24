package kernel

import (
	"math"
	"slices"
)

// TopLevel is the largest size of a [Level]. With so few levels, most steps leave few rows to add.
const TopLevel = 4

// Particles stand for spins in simulated bifurcation. All slices have one length, a multiple of [RowBlock].
type Particles struct {
	// Field is the slope of the energy at the levels. A particle's Mobility turns it into an acceleration.
	Field                                []int32
	Position, Velocity, Spring, Mobility []float32
	// Wall is as far as a particle gets from 0.
	Wall float32
}

// A Shift says that a variable's level has moved, by at most 2·TopLevel.
type Shift = int32

// NewShift needs a variable below 2^23.
func NewShift(variable, by int) Shift { return Shift(variable<<8 | by&0xff) }

// MoveParticles moves each particle for one step. Its spring, which pulls it to 0, is
// first multiplied by keep + hold·position². A particle that hits a wall stops there.
// The result lists the levels that changed. It is written to shifts, which has room for all.
func MoveParticles(p *Particles, keep, hold float32, shifts []Shift) []Shift {
	n := len(p.Field)
	_, _, _, _, _ = p.Position[n-1], p.Velocity[n-1], p.Spring[n-1], p.Mobility[n-1], shifts[n-1]
	if active != Generic {
		return shifts[:moveParticlesVector(p, keep, hold, shifts)]
	}
	return shifts[:moveParticlesGeneric(p, keep, hold, shifts)]
}

func moveParticlesGeneric(p *Particles, keep, hold float32, shifts []Shift) (count int) {
	for u, field := range p.Field {
		from := p.Position[u]
		spring := p.Spring[u] * (float32(float32(from*from)*hold) + keep)
		velocity := p.Velocity[u] - (float32(float32(field)*p.Mobility[u]) + float32(spring*from))
		to := from + velocity
		if to > p.Wall {
			to, velocity = p.Wall, 0
		} else if to < -p.Wall {
			to, velocity = -p.Wall, 0
		}
		p.Position[u], p.Velocity[u], p.Spring[u] = to, velocity, spring
		if by := Level(to) - Level(from); by != 0 {
			shifts[count] = NewShift(u, by)
			count++
		}
	}
	return count
}

// Level is a position as the other particles see it: rounded, with ties to even, and capped.
func Level(position float32) int {
	const shifter = 3 << 22
	return max(-TopLevel, min(TopLevel, int(int16(math.Float32bits(position+shifter)))))
}

// shiftsAtOnce of the largest size still add up within 16 bits.
const shiftsAtOnce = 32

// AddShifts adds to the fields each shift times its variable's row of a square
// matrix, which has no entry of -128. It may append to shifts.
func AddShifts(field []int32, rows []int8, shifts []Shift) {
	_ = rows[len(field)*len(field)-1]
	if active == Generic {
		addShiftsGeneric(field, rows, shifts)
		return
	}
	if len(shifts)%2 == 1 {
		shifts = append(shifts, 0)
	}
	for some := range slices.Chunk(shifts, shiftsAtOnce) {
		addShiftsVector(field, rows, some)
	}
}

func addShiftsGeneric(field []int32, rows []int8, shifts []Shift) {
	row := func(s Shift) []int8 { return rows[int(s>>8)*len(field):][:len(field)] }
	for pair := range slices.Chunk(shifts, 2) {
		first, second := pair[0], pair[len(pair)-1]*Shift(len(pair)-1)
		a, b, byA, byB := row(first), row(second), int32(int8(first)), int32(int8(second))
		for v := range field {
			field[v] += byA*int32(a[v]) + byB*int32(b[v])
		}
	}
}
