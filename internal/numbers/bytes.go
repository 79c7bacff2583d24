package numbers

import (
	"encoding/binary"
	"slices"
	"unsafe"
)

func bytesOf[T Number](values []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), len(values)*int(unsafe.Sizeof(T(0))))
}

// toLittleEndian is its own inverse, and does nothing on most processors.
func toLittleEndian(data []byte, size int) {
	if binary.NativeEndian.Uint16([]byte{1, 0}) != 1 {
		for number := range slices.Chunk(data, size) {
			slices.Reverse(number)
		}
	}
}

// AppendBytes adds the numbers in their own type, little-endian.
func (l List) AppendBytes(out []byte) []byte {
	start := len(out)
	out = append(out, unsafe.Slice((*byte)(l.first), l.n*l.kind.Size())...)
	toLittleEndian(out[start:], max(1, l.kind.Size()))
	return out
}

// ByRows reorders an array of this shape in which the first axis changes fastest, so that the last does.
func (l List) ByRows(shape []int) List {
	if l.n == 0 || len(shape) < 2 {
		return l
	}
	rows := zeros(l.kind, l.n)
	switch rows.known = l.known; l.kind.Size() {
	case 1:
		transpose(as[uint8](rows), as[uint8](l), shape)
	case 2:
		transpose(as[uint16](rows), as[uint16](l), shape)
	case 4:
		transpose(as[uint32](rows), as[uint32](l), shape)
	default:
		transpose(as[uint64](rows), as[uint64](l), shape)
	}
	return rows
}

func transpose[T Number](rows, columns []T, shape []int) {
	height := shape[0]
	stride := len(rows) / height
	for column := range stride {
		first, rest := 0, column
		for _, size := range shape[1:] {
			first, rest = first*size+rest%size, rest/size
		}
		for k, x := range columns[column*height:][:height] {
			rows[first+k*stride] = x
		}
	}
}
