package kernel

// These call the kernels by name, since arguments of a call through a value would escape to the heap.

func combineActive(out, vectors []Vector, ends []int32, links []Link, from int32) {
	switch active {
	case AVX512:
		combineAVX512(out, vectors, ends, links, from)
	case AVX2:
		combineAVX2(out, vectors, ends, links, from)
	default:
		combineGeneric(out, vectors, ends, links, from)
	}
}

func augmentActive(gradient, vectors []Vector, constraints []NormConstraint, links []Link) {
	switch active {
	case AVX512:
		augmentAVX512(gradient, vectors, constraints, links)
	case AVX2:
		augmentAVX2(gradient, vectors, constraints, links)
	default:
		augmentGeneric(gradient, vectors, constraints, links)
	}
}

func addScaledActive(out, a, b []Vector, scales []float32, stride int) {
	switch active {
	case AVX512:
		addScaledAVX512(out, a, b, scales, stride)
	case AVX2:
		addScaledAVX2(out, a, b, scales, stride)
	default:
		addScaledGeneric(out, a, b, scales, stride)
	}
}

func dotsActive(out []float32, a, b []Vector) {
	switch active {
	case AVX512:
		dotsAVX512(out, a, b)
	case AVX2:
		dotsAVX2(out, a, b)
	default:
		dotsGeneric(out, a, b)
	}
}

func dotActive(a, b []Vector) float32 {
	switch active {
	case AVX512:
		return dotAVX512(a, b)
	case AVX2:
		return dotAVX2(a, b)
	default:
		return dotGeneric(a, b)
	}
}

func peakActive(out, a, b []Vector, scale float32, tags []int32) int32 {
	switch active {
	case AVX512:
		return peakAVX512(out, a, b, scale, tags)
	case AVX2:
		return peakAVX2(out, a, b, scale, tags)
	default:
		return peakGeneric(out, a, b, scale, tags)
	}
}

func subtractColumnActive(target *Column, left []Column, factors []Column, row int) {
	switch active {
	case AVX512:
		subtractColumnAVX512(target, left, factors, row)
	case AVX2:
		subtractColumnAVX2(target, left, factors, row)
	default:
		subtractColumnGeneric(target, left, factors, row)
	}
}

func subtractColumnsActive(targets *[Tile]Column, left []Column, factors []Column, row int) {
	switch active {
	case AVX512:
		subtractColumnsAVX512(targets, left, factors, row)
	case AVX2:
		subtractColumnsAVX2(targets, left, factors, row)
	default:
		subtractColumnsGeneric(targets, left, factors, row)
	}
}

func stripsBelowActive(strips [][Strip]int64, offsets *[Strip]int64, bases []int64, limit int64) uint32 {
	switch active {
	case AVX512:
		return stripsBelowAVX512(strips, offsets, bases, limit)
	case AVX2:
		return stripsBelowAVX2(strips, offsets, bases, limit)
	default:
		return stripsBelowGeneric(strips, offsets, bases, limit)
	}
}

func leastSumActive(values [][Side]int16, offsets, bases *[Side]int16) int32 {
	switch active {
	case AVX512:
		return leastSumAVX512(values, offsets, bases)
	case AVX2:
		return leastSumAVX2(values, offsets, bases)
	default:
		return leastSumGeneric(values, offsets, bases)
	}
}
