//go:build !purego

// The float64 kernels in NEON. Each turn takes eight entries, with a running extreme for each lane, and the extremes
// are folded at the end. n is a positive multiple of eight. Products and sums round separately, as in the Go forms.

#include "textflag.h"
#include "../../../../internal/simd/neon_arm64.h"

// ADD_SCALED adds V16 times x to sums, and takes their sizes into largest.
#define ADD_SCALED(x, sums, largest) \
	vfmul(d2, x, v16, x)     \
	vfadd(d2, sums, x, sums) \
	vfabs(d2, sums, x)       \
	vfmax(d2, largest, x, largest)

// FOLD reduces the lanes of a and b to the first lane of a.
#define FOLD(pairwise, a, b) \
	pairwise(d2, a, b, a) \
	pairwise(d2, a, a, a)

// func addScaledVector(sums, x *float64, n int, factor float64) float64
TEXT ·addScaledVector(SB), NOSPLIT, $0-40
	MOVD sums+0(FP), R0
	MOVD x+8(FP), R1
	MOVD n+16(FP), R2
	MOVD factor+24(FP), R3
	VDUP R3, V16.D2
	vzero(v17)
	vzero(v18)

loop:
	VLD1.P 64(R1), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1   (R0), [V4.D2, V5.D2, V6.D2, V7.D2]
	ADD_SCALED(v0, v4, v17)
	ADD_SCALED(v1, v5, v18)
	ADD_SCALED(v2, v6, v17)
	ADD_SCALED(v3, v7, v18)
	VST1.P [V4.D2, V5.D2, V6.D2, V7.D2], 64(R0)
	SUBS   $8, R2
	BNE    loop
	FOLD(vfmaxp, v17, v18)
	FMOVD  F17, ret+32(FP)
	RET

// SPAN takes weight·counts − terms·offsets, for the half of the counts that t names, into low and high.
#define SPAN(t, counts, offsets, low, high) \
	vushll(t, counts, 0, v2)         \
	vucvtf(d2, v2, v2)               \
	vfmul(d2, v2, v16, v2)           \
	vfmul(d2, offsets, v17, offsets) \
	vfsub(d2, v2, offsets, v2)       \
	vfmin(d2, low, v2, low)          \
	vfmax(d2, high, v2, high)

#define INFINITY 0x7ff0000000000000

// func spanVector(counts *uint32, offsets *float64, n int, weight, terms float64) (low, high float64)
TEXT ·spanVector(SB), NOSPLIT, $0-56
	MOVD counts+0(FP), R0
	MOVD offsets+8(FP), R1
	MOVD n+16(FP), R2
	MOVD weight+24(FP), R3
	VDUP R3, V16.D2
	MOVD terms+32(FP), R3
	VDUP R3, V17.D2
	MOVD $INFINITY, R3
	VDUP R3, V18.D2
	VDUP R3, V19.D2
	EOR  $(1<<63), R3
	VDUP R3, V20.D2
	VDUP R3, V21.D2

loop:
	FLDPQ.P 32(R0), (F0, F1)
	VLD1.P  64(R1), [V4.D2, V5.D2, V6.D2, V7.D2]
	SPAN(s2, v0, v4, v18, v20)
	SPAN(s4, v0, v5, v19, v21)
	SPAN(s2, v1, v6, v18, v20)
	SPAN(s4, v1, v7, v19, v21)
	SUBS    $8, R2
	BNE     loop
	FOLD(vfminp, v18, v19)
	FOLD(vfmaxp, v20, v21)
	FMOVD   F18, low+40(FP)
	FMOVD   F20, high+48(FP)
	RET
