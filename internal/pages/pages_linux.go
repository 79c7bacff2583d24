package pages

import "syscall"

// preferHugePages is only advice, so a refusal does not matter.
func preferHugePages(memory []byte) { _ = syscall.Madvise(memory, syscall.MADV_HUGEPAGE) }
