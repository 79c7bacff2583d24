package kernel

func accumulateActive(out []float32, keep float32, in []float32, taps []Tap) {
	switch active {
	case AVX512:
		accumulateAVX512(out, keep, in, taps)
	case AVX2:
		accumulateAVX2(out, keep, in, taps)
	default:
		accumulateGeneric(out, keep, in, taps)
	}
}

func descendActive(x, ahead, gradient, step []float32, grow, limit float32) {
	switch active {
	case AVX512:
		descendAVX512(x, ahead, gradient, step, grow, limit)
	case AVX2:
		descendAVX2(x, ahead, gradient, step, grow, limit)
	default:
		descendGeneric(x, ahead, gradient, step, grow, limit)
	}
}

func ascendActive(y, slope, limit []float32) {
	switch active {
	case AVX512:
		ascendAVX512(y, slope, limit)
	case AVX2:
		ascendAVX2(y, slope, limit)
	default:
		ascendGeneric(y, slope, limit)
	}
}

func addStencilActive(field, stencil []float32, starts []int32, width int, factor float32) {
	switch active {
	case AVX512:
		addStencilAVX512(field, stencil, starts, width, factor)
	case AVX2:
		addStencilAVX2(field, stencil, starts, width, factor)
	default:
		addStencilGeneric(field, stencil, starts, width, factor)
	}
}

func screenActive(masks []uint16, blocks []int32, field, up, down, noise []float32, swaps []Tap, temperature float32) {
	switch active {
	case AVX512:
		screenAVX512(masks, blocks, field, up, down, noise, swaps, temperature)
	case AVX2:
		screenAVX2(masks, blocks, field, up, down, noise, swaps, temperature)
	default:
		screenGeneric(masks, blocks, field, up, down, noise, swaps, temperature)
	}
}

func lowestActive(a, b []float32, scale float32) float32 {
	switch active {
	case AVX512:
		return lowestAVX512(a, b, scale)
	case AVX2:
		return lowestAVX2(a, b, scale)
	default:
		return lowestGeneric(a, b, scale)
	}
}
