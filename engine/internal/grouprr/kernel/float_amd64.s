//go:build !purego

// The float64 kernels. Each turn takes eight entries, with a running extreme for each lane, and the
// extremes are folded at the end. For AVX2, n is a positive multiple of eight. Products and sums round
// separately, as in the Go forms.

#include "textflag.h"

// FOLD reduces the eight lanes of a and b, with the instruction op, to the lowest lane of a.
#define FOLD(op, ya, xa, yb, xb) \
	op           yb, ya, ya \
	VEXTRACTF128 $1, ya, xb \
	op           xb, xa, xa \
	VPERMILPD    $1, xa, xb \
	op           xb, xa, xa

// func addScaledVector(sums, x *float64, n int, factor float64) float64
TEXT ·addScaledVector(SB), NOSPLIT, $0-40
	MOVQ         sums+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSD factor+24(FP), Y7
	VPCMPEQD     Y6, Y6, Y6
	VPSRLQ       $1, Y6, Y6 // clears a sign
	VXORPD       Y4, Y4, Y4
	VXORPD       Y5, Y5, Y5

loop:
	VMULPD  (SI), Y7, Y0
	VMULPD  32(SI), Y7, Y1
	VADDPD  (DI), Y0, Y0
	VADDPD  32(DI), Y1, Y1
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VANDPD  Y6, Y0, Y0
	VANDPD  Y6, Y1, Y1
	VMAXPD  Y0, Y4, Y4
	VMAXPD  Y1, Y5, Y5
	ADDQ    $64, SI
	ADDQ    $64, DI
	SUBQ    $8, CX
	JNZ     loop
	FOLD(VMAXPD, Y4, X4, Y5, X5)
	VMOVSD  X4, ret+32(FP)
	VZEROUPPER
	RET

// VALUES sets y = weight·counts − terms·offsets.
#define VALUES(counts, offsets, y) \
	VCVTDQ2PD counts, y       \
	VMULPD    offsets, Y7, Y8 \
	VMULPD    Y6, y, y        \
	VSUBPD    Y8, y, y

// func spanVector(counts *uint32, offsets *float64, n int, weight, terms float64) (low, high float64)
TEXT ·spanVector(SB), NOSPLIT, $0-56
	MOVQ         counts+0(FP), DI
	MOVQ         offsets+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSD weight+24(FP), Y6
	VBROADCASTSD terms+32(FP), Y7
	VALUES((DI), (SI), Y2)
	VMOVAPD      Y2, Y3
	VMOVAPD      Y2, Y4
	VMOVAPD      Y2, Y5

loop:
	VALUES((DI), (SI), Y0)
	VALUES(16(DI), 32(SI), Y1)
	VMINPD Y0, Y2, Y2
	VMINPD Y1, Y3, Y3
	VMAXPD Y0, Y4, Y4
	VMAXPD Y1, Y5, Y5
	ADDQ   $32, DI
	ADDQ   $64, SI
	SUBQ   $8, CX
	JNZ    loop
	FOLD(VMINPD, Y2, X2, Y3, X3)
	FOLD(VMAXPD, Y4, X4, Y5, X5)
	VMOVSD X2, low+40(FP)
	VMOVSD X4, high+48(FP)
	VZEROUPPER
	RET

// VALUES_512 is VALUES for the eight entries from index on.
#define VALUES_512(index, z) \
	VCVTDQ2PD (DI)(index*4), z      \
	VMULPD    (SI)(index*8), Z7, Z8 \
	VMULPD    Z6, z, z              \
	VSUBPD    Z8, z, z

// func spanAVX512(counts *uint32, offsets *float64, n int, weight, terms float64) (low, high float64)
// n is at least eight. The last eight entries go first, since seeing an entry twice does no harm.
TEXT ·spanAVX512(SB), NOSPLIT, $0-56
	MOVQ         counts+0(FP), DI
	MOVQ         offsets+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSD weight+24(FP), Z6
	VBROADCASTSD terms+32(FP), Z7
	SUBQ         $8, CX
	VALUES_512(CX, Z2)
	VMOVAPD      Z2, Z4
	XORL         AX, AX

loop:
	VALUES_512(AX, Z0)
	VMINPD        Z0, Z2, Z2
	VMAXPD        Z0, Z4, Z4
	ADDQ          $8, AX
	CMPQ          AX, CX
	JLT           loop
	VEXTRACTF64X4 $1, Z2, Y3
	VEXTRACTF64X4 $1, Z4, Y5
	FOLD(VMINPD, Y2, X2, Y3, X3)
	FOLD(VMAXPD, Y4, X4, Y5, X5)
	VMOVSD        X2, low+40(FP)
	VMOVSD        X4, high+48(FP)
	VZEROUPPER
	RET
