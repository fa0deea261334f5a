//go:build !purego

package simd

import (
	"github.com/klauspost/cpuid/v2"
	"golang.org/x/sys/cpu"
)

func detect() (available []Form, preferred Form) {
	switch x := &cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA || !x.HasBMI1 || !x.HasBMI2 || !x.HasPOPCNT:
		return []Form{Go}, Go
	case !x.HasAVX512F || !x.HasAVX512DQ || !x.HasAVX512BW || !x.HasAVX512VL:
		return []Form{Go, AVX2}, AVX2
	case !fullWidth(cpuid.CPU.VendorID, cpuid.CPU.Family, cpuid.CPU.Model):
		return []Form{Go, AVX2, AVX512}, AVX2
	default:
		return []Form{Go, AVX2, AVX512}, AVX512
	}
}

// fullWidth reports whether a processor with AVX-512 has units that wide. Zen 4 and the laptop parts of Zen 5 run
// each operation as two halves. AMD has a bit for this, but hypervisors hide it, so the model decides.
func fullWidth(vendor cpuid.Vendor, family, model int) bool {
	const zen5, strixPoint, krackanPoint = 0x1a, 0x2, 0x6
	if vendor == cpuid.AMD {
		return family > zen5 || family == zen5 && model>>4 != strixPoint && model>>4 != krackanPoint
	}
	return vendor == cpuid.Intel
}

func lacking(f Form) string {
	switch f {
	case AVX2:
		return "this processor lacks AVX2, FMA, BMI1, BMI2 or POPCNT"
	case AVX512:
		return "this processor lacks AVX-512 F, DQ, BW or VL"
	default:
		return "this processor is amd64, and that kernel is for arm64"
	}
}
