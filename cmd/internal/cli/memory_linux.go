package cli

import (
	"runtime"
	"syscall"
	"unsafe"
)

// filler takes up the rest of the 2 MB in which the runtime has already used small pages. Untouched, it costs no memory.
var filler [][]byte

// warmHeap has the first megabytes of the heap served from huge pages. In a
// virtual machine, faulting them in 4 kB at a time can take longer than solving a small problem.
func warmHeap() {
	const hugePage, piece = 2 << 20, 256 << 10
	advised := func(size int) []byte {
		block := make([]byte, size)
		_ = syscall.Madvise(block, syscall.MADV_HUGEPAGE)
		return block
	}
	page := func(block []byte) uintptr { return uintptr(unsafe.Pointer(&block[0])) / hugePage }
	for len(filler) == 0 || page(filler[len(filler)-1]) == page(filler[0]) {
		filler = append(filler, advised(piece))
	}
	// The advice outlives the block, which the collector hands out again.
	advised(garbageAllowance + smallestHeap)
	runtime.GC()
}
