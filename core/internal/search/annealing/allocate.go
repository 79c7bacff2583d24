package annealing

import (
	"unsafe"

	"qpbf/internal/pages"
)

// Allocate returns n zeros that start on a cache line, since a vector that
// straddles two lines costs double.
func Allocate[T int8 | int16 | int32 | uint32 | float32 | float64](n int) []T {
	const line, hugePage = 64, 2 << 20
	size, alignment := int(unsafe.Sizeof(T(0))), line
	if n*size >= hugePage {
		alignment = hugePage
	}
	rounded := (n*size + alignment - 1) / alignment * alignment
	raw := pages.Make[byte](rounded + alignment)
	raw = raw[-int(uintptr(unsafe.Pointer(&raw[0])))&(alignment-1):][:rounded]
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(raw))), n)
}
