package kernel

func sweepRowsVector[W Weight](rows []W, r *Replica, noise []float32, from, to int, temperature float32) int {
	switch rows := any(rows).(type) {
	case []int8:
		return byActive(sweepRows8AVX2, sweepRows8AVX512)(rows, r.Field, r.Sign, r.Fraction, noise, from, to, temperature)
	case []int16:
		return byActive(sweepRows16AVX2, sweepRows16AVX512)(rows, r.Field, r.Sign, r.Fraction, noise, from, to, temperature)
	default:
		return byActive(sweepRows32AVX2, sweepRows32AVX512)(rows.([]int32), r.Field, r.Sign, r.Fraction, noise, from, to, temperature)
	}
}

func sweepLanesVector(program []int32, labels []uint16, noise []float32, from, to int, dice uint32, temperature float32) uint32 {
	return byActive(sweepLanesAVX2, sweepLanesAVX512)(program, labels, noise, from, to, dice, temperature)
}

func stepRowVector[W Weight](row []W, r *Replica, bias []float32, tags []uint32, raise bool, tagMask uint32) float32 {
	switch row := any(row).(type) {
	case []int8:
		return byActive(stepRow8AVX2, stepRow8AVX512)(row, r.Field, r.Sign, bias, tags, raise, tagMask)
	case []int16:
		return byActive(stepRow16AVX2, stepRow16AVX512)(row, r.Field, r.Sign, bias, tags, raise, tagMask)
	default:
		return byActive(stepRow32AVX2, stepRow32AVX512)(row.([]int32), r.Field, r.Sign, bias, tags, raise, tagMask)
	}
}

func addRowVector(field []float64, row []float32, sign float64) {
	byActive(addRowAVX2, addRowAVX512)(field, row, sign)
}

func moveParticlesVector(p *Particles, keep, hold float32, shifts []Shift) int {
	return byActive(moveParticlesAVX2, moveParticlesAVX512)(p.Field, p.Position, p.Velocity, p.Spring, p.Mobility, p.Wall, keep, hold, shifts)
}

func addShiftsVector(field []int32, rows []int8, shifts []Shift) {
	byActive(addShiftsAVX2, addShiftsAVX512)(field, rows, shifts)
}

func byActive[F any](avx2, avx512 F) F {
	if active == AVX512 {
		return avx512
	}
	return avx2
}
