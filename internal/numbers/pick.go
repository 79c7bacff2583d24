package numbers

// Pick sets the start of dst to the numbers at these places.
func (l List) Pick(dst []float64, at []int) {
	switch l.kind {
	case Uint8:
		pick(dst, as[uint8](l), at)
	case Int8:
		pick(dst, as[int8](l), at)
	case Int16:
		pick(dst, as[int16](l), at)
	case Int32:
		pick(dst, as[int32](l), at)
	case Float32:
		pick(dst, as[float32](l), at)
	default:
		pick(dst, as[float64](l), at)
	}
}

func pick[T Number](dst []float64, values []T, at []int) {
	dst = dst[:len(at)]
	for k, place := range at {
		dst[k] = float64(values[place])
	}
}

// SumAt adds up the numbers at these places of a list of integers.
func (l List) SumAt(at []int) int64 {
	switch l.kind {
	case Uint8:
		return sumAt(as[uint8](l), at)
	case Int8:
		return sumAt(as[int8](l), at)
	case Int16:
		return sumAt(as[int16](l), at)
	case Int32:
		return sumAt(as[int32](l), at)
	}
	panic("numbers: the list is not of integers")
}

func sumAt[T Number](values []T, at []int) (sum int64) {
	for _, place := range at {
		sum += int64(values[place])
	}
	return sum
}
