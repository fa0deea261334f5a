//go:build !purego

package simd

import "golang.org/x/sys/cpu"

var best = func() Form {
	if x := &cpu.X86; x.HasAVX2 && x.HasFMA && x.HasBMI1 && x.HasBMI2 && x.HasPOPCNT {
		return AVX2
	}
	return Go
}()
