package kernel

func sliceActive(rows, table []float32, starts, columns []int32, weights []float32, stride, lanes int) {
	switch active {
	case AVX512:
		sliceAVX512(rows, table, starts, columns, weights, stride, lanes)
	case AVX2:
		sliceAVX2(rows, table, starts, columns, weights, stride, lanes)
	default:
		sliceGeneric(rows, table, starts, columns, weights, stride, lanes)
	}
}

func splatActive(rows, table []float32, starts, columns []int32, weights []float32, stride, lanes int) {
	switch active {
	case AVX512:
		splatAVX512(rows, table, starts, columns, weights, stride, lanes)
	case AVX2:
		splatAVX2(rows, table, starts, columns, weights, stride, lanes)
	default:
		splatGeneric(rows, table, starts, columns, weights, stride, lanes)
	}
}

func logisticActive(shares, costs []float32, rate float32) {
	switch active {
	case AVX512:
		logisticAVX512(shares, costs, rate)
	case AVX2:
		logisticAVX2(shares, costs, rate)
	default:
		logisticGeneric(shares, costs, rate)
	}
}

func bellSumActive(blocks, centre []float32) float32 {
	switch active {
	case AVX512:
		return bellSumAVX512(blocks, centre)
	case AVX2:
		return bellSumAVX2(blocks, centre)
	default:
		return bellSumGeneric(blocks, centre)
	}
}

// A row may be one group wide, so AVX-512 has no code of its own.
func softminActive(shares, costs []float32, width int, rate float32) {
	if active == Generic {
		softminGeneric(shares, costs, width, rate)
		return
	}
	softminAVX2(shares, costs, width, rate)
}
