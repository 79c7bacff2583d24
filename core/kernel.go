package core

import "qpbf/core/internal/base/kernel"

// Kernel names the vector code in use: "generic", "avx2", "avx512" or "neon".
// The environment variable QPBF_KERNEL forces one. If it cannot be honoured, the
// fastest is used and the error says why.
func Kernel() (string, error) {
	set, err := kernel.Active()
	return set.String(), err
}
