// Package pages allocates large slices in huge pages. Faulting small ones in one by one would cost more than filling them.
package pages

import "unsafe"

// huge is the size of a huge page on amd64 and on most arm64 systems.
const huge = 2 << 20

// Make is make for a slice that is about to be filled.
func Make[T any](length int) []T {
	values := make([]T, length)
	if size := uintptr(length) * unsafe.Sizeof(*new(T)); size >= huge {
		memory := unsafe.Slice((*byte)(unsafe.Pointer(&values[0])), size)
		preferHugePages(aligned(memory))
	}
	return values
}

func aligned(memory []byte) []byte { return memory[-uintptr(unsafe.Pointer(&memory[0]))%huge:] }

// An Arena holds pieces of data that are freed together. It grows with what has arrived.
type Arena struct {
	free  []byte
	taken int
}

// Take is make([]byte, size), for a size of at most 4 MB.
func (a *Arena) Take(size int) []byte {
	const largestSlab = 8 * huge
	if a.taken += size; a.taken < huge/2 {
		return make([]byte, size)
	}
	if len(a.free) < size {
		a.free = aligned(Make[byte](min(2*a.taken, largestSlab) + huge))
	}
	taken := a.free[:size:size]
	a.free = a.free[size:]
	return taken
}
