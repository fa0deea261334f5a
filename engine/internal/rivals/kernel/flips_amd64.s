//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Each step hashes 16 tags with the one that is held in registers, compares the hashes with the bound, and stores
// the 16 results as two bytes of the row.

#define BROADCAST(value, vector) \
	MOVL         value, AX; \
	VMOVD        AX, X0;    \
	VPBROADCASTD X0, vector

// EIGHT draws the flips of the 8 tags at an offset, and stores them in a byte.
#define EIGHT(offset, byte) \
	VPADDD    offset(SI), Y10, Y0; \
	VPADDD    offset(DX), Y11, Y2; \
	VPSRLD    $16, Y0, Y1;         \
	VPXOR     Y1, Y0, Y0;          \
	VPMULLD   Y12, Y0, Y0;         \
	VPSRLD    $15, Y0, Y1;         \
	VPXOR     Y2, Y0, Y0;          \
	VPXOR     Y1, Y0, Y0;          \
	VPMULLD   Y13, Y0, Y0;         \
	VPCMPGTD  Y0, Y14, Y0;         \
	VMOVMSKPS Y0, AX;              \
	MOVB      AX, byte(DI)

// func flipsAVX2(words *uint64, low, high *uint32, steps int, one Tag, bound int32)
TEXT ·flipsAVX2(SB), NOSPLIT, $0-44
	MOVQ words+0(FP), DI
	MOVQ low+8(FP), SI
	MOVQ high+16(FP), DX
	MOVQ steps+24(FP), CX
	MOVQ one+32(FP), BX
	MOVL bound+40(FP), R8
	BROADCAST(BX, Y10)
	SHRQ $32, BX
	BROADCAST(BX, Y11)
	BROADCAST($const_firstMultiplier, Y12)
	BROADCAST($const_secondMultiplier, Y13)
	BROADCAST(R8, Y14)

step:
	EIGHT(0, 0)
	EIGHT(32, 1)
	ADDQ $64, SI
	ADDQ $64, DX
	ADDQ $2, DI
	DECQ CX
	JNZ  step
	VZEROUPPER
	RET

// func flipsAVX512(words *uint64, low, high *uint32, steps int, one Tag, bound int32)
TEXT ·flipsAVX512(SB), NOSPLIT, $0-44
	MOVQ words+0(FP), DI
	MOVQ low+8(FP), SI
	MOVQ high+16(FP), DX
	MOVQ steps+24(FP), CX
	MOVQ one+32(FP), BX
	MOVL bound+40(FP), R8
	BROADCAST(BX, Z10)
	SHRQ $32, BX
	BROADCAST(BX, Z11)
	BROADCAST($const_firstMultiplier, Z12)
	BROADCAST($const_secondMultiplier, Z13)
	BROADCAST(R8, Z14)

step:
	VPADDD     (SI), Z10, Z0
	VPADDD     (DX), Z11, Z2
	VPSRLD     $16, Z0, Z1
	VPXORD     Z1, Z0, Z0
	VPMULLD    Z12, Z0, Z0
	VPSRLD     $15, Z0, Z1
	VPTERNLOGD $0x96, Z2, Z1, Z0 // the exclusive or of all three
	VPMULLD    Z13, Z0, Z0
	VPCMPGTD   Z0, Z14, K1
	KMOVW      K1, (DI)
	ADDQ       $64, SI
	ADDQ       $64, DX
	ADDQ       $2, DI
	DECQ       CX
	JNZ        step
	VZEROUPPER
	RET
