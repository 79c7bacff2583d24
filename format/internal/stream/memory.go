package stream

import "unsafe"

// hugePage is the size of a huge page on amd64 and on most arm64 systems.
const hugePage = 2 << 20

// makeLarge is make for a slice that is about to be filled. Faulting small
// pages in one by one would cost more than filling them.
func makeLarge[T any](length int) []T {
	values := make([]T, length)
	if length == 0 {
		return values
	}
	memory := unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), uintptr(length)*unsafe.Sizeof(values[0]))
	if len(memory) >= 2*hugePage {
		preferHugePages(alignedToHugePage(memory))
	}
	return values
}

func alignedToHugePage(memory []byte) []byte {
	return memory[-uintptr(unsafe.Pointer(&memory[0]))%hugePage:]
}

// An arena holds one record's chunks. It grows with what has arrived.
type arena struct {
	free  []byte
	taken int
}

func (a *arena) take(size int) []byte {
	const largestSlab = 64 << 20
	if a.taken += size; a.taken < hugePage/2 {
		return make([]byte, size)
	}
	if len(a.free) < size {
		a.free = alignedToHugePage(makeLarge[byte](min(8*a.taken, largestSlab) + hugePage))
	}
	taken := a.free[:size:size]
	a.free = a.free[size:]
	return taken
}
