//go:build !purego

// Circle.Select for whole groups of eight nodes, in two vectors. Each step hashes a vector of nodes, moves those on
// the arc to its front, and stores it whole; the next store then begins where they end.
//
// NEON has no instruction that turns a comparison into a number. So each lane has a weight, and the weights of the
// selected lanes are added up. The sum's low byte is the offset of their shuffle in packings, and its next byte is how
// many bytes they fill.
//
//	R0  dst      R2  nodes to go    V24, V25  the circle    V28..V30  the multipliers
//	R1  nodes    R3  packings       V26, V27  the arc       V31       the weights

#include "go_asm.h"
#include "textflag.h"
#include "../../../../internal/simd/neon_arm64.h"

DATA weights<>+0(SB)/4, $(4<<8 | 16)
DATA weights<>+4(SB)/4, $(4<<8 | 32)
DATA weights<>+8(SB)/4, $(4<<8 | 64)
DATA weights<>+12(SB)/4, $(4<<8 | 128)
GLOBL weights<>(SB), RODATA|NOPTR, $16

#define CONSTANT(value, vector) \
	MOVWU value, R4 \
	VDUP  R4, vector.S4

#define MULTIPLIER(value, vector) \
	MOVD $value, R4 \
	VDUP R4, vector.S4

// WEIGH is Circle.Place, and then leaves in x the weights of the nodes on the arc.
#define WEIGH(nodes, x, spare) \
	veor(nodes, v24, x)     \
	vmul(s4, x, v28, x)     \
	vushr(s4, x, 15, spare) \
	veor(x, spare, x)       \
	vadd(s4, x, v25, x)     \
	vmul(s4, x, v29, x)     \
	vushr(s4, x, 15, spare) \
	veor(x, spare, x)       \
	vmul(s4, x, v30, x)     \
	vsub(s4, x, v26, x)     \
	vcmhi(s4, v27, x, x)    \
	vand(x, v31, x)

// PACK appends the selected nodes, given the place of their summed weights in R4.
#define PACK(nodes, place) \
	UBFX   $(place), R4, $8, R5   \
	UBFX   $(place+8), R4, $8, R6 \
	ADD    R3, R5                 \
	FMOVQ  (R5), F2               \
	vtbl(1, nodes, v2, v2)        \
	VST1.P [V2.S4], (R0)(R6)

// func selectNEON(dst, nodes *uint32, n int, c Circle, arc Arc) int
TEXT ·selectNEON(SB), NOSPLIT, $0-48
	MOVD dst+0(FP), R0
	MOVD nodes+8(FP), R1
	MOVD n+16(FP), R2
	MOVD $·packings(SB), R3
	CONSTANT(c_first+24(FP), V24)
	CONSTANT(c_second+28(FP), V25)
	CONSTANT(arc_From+32(FP), V26)
	CONSTANT(arc_Width+36(FP), V27)
	MULTIPLIER(const_firstFactor, V28)
	MULTIPLIER(const_secondFactor, V29)
	MULTIPLIER(const_thirdFactor, V30)
	MOVD $weights<>(SB), R4
	VLD1 (R4), [V31.S4]

step:
	PRFM   2048(R1), PLDL1KEEP
	VLD1.P 32(R1), [V0.S4, V1.S4]
	WEIGH(v0, v2, v4)
	WEIGH(v1, v3, v5)
	vaddp(s4, v2, v3, v2)
	vaddp(s4, v2, v2, v2)
	VMOV   V2.D[0], R4
	PACK(v0, 0)
	PACK(v1, 32)
	SUBS   $const_selectGroup, R2
	BGT    step

	MOVD dst+0(FP), R1
	SUB  R1, R0
	LSR  $2, R0
	MOVD R0, ret+40(FP)
	RET
