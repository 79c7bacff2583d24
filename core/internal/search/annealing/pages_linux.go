package annealing

import "golang.org/x/sys/unix"

// preferHugePages saves page faults, and a miss of the address cache on each
// row of a matrix. It is only a hint, so a refusal changes nothing.
func preferHugePages(memory []byte) { _ = unix.Madvise(memory, unix.MADV_HUGEPAGE) }
