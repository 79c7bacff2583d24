package kernel

import "golang.org/x/sys/cpu"

var supported = func() []Set {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA || !x.HasBMI1 || !x.HasBMI2:
		return []Set{Generic}
	case x.HasAVX512F && x.HasAVX512BW && x.HasAVX512DQ && x.HasAVX512VL:
		return []Set{Generic, AVX2, AVX512}
	}
	return []Set{Generic, AVX2}
}()
