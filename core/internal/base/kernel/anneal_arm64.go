package kernel

func sweepRowsVector[W Weight](rows []W, r *Replica, noise []float32, from, to int, temperature float32) int {
	switch rows := any(rows).(type) {
	case []int8:
		return sweepRows8NEON(rows, r.Field, r.Sign, r.Fraction, noise, from, to, temperature)
	case []int16:
		return sweepRows16NEON(rows, r.Field, r.Sign, r.Fraction, noise, from, to, temperature)
	default:
		return sweepRows32NEON(rows.([]int32), r.Field, r.Sign, r.Fraction, noise, from, to, temperature)
	}
}

func stepRowVector[W Weight](row []W, r *Replica, bias []float32, tags []uint32, raise bool, tagMask uint32) float32 {
	switch row := any(row).(type) {
	case []int8:
		return stepRow8NEON(row, r.Field, r.Sign, bias, tags, raise, tagMask)
	case []int16:
		return stepRow16NEON(row, r.Field, r.Sign, bias, tags, raise, tagMask)
	default:
		return stepRow32NEON(row.([]int32), r.Field, r.Sign, bias, tags, raise, tagMask)
	}
}

func sweepLanesVector(program []int32, labels []uint16, noise []float32, from, to int, dice uint32, temperature float32) uint32 {
	return sweepLanesNEON(program, labels, noise, from, to, dice, temperature)
}

func addRowVector(field []float64, row []float32, sign float64) { addRowNEON(field, row, sign) }

func moveParticlesVector(p *Particles, keep, hold float32, shifts []Shift) int {
	return moveParticlesNEON(p.Field, p.Position, p.Velocity, p.Spring, p.Mobility, p.Wall, keep, hold, shifts)
}

func addShiftsVector(field []int32, rows []int8, shifts []Shift) { addShiftsNEON(field, rows, shifts) }
