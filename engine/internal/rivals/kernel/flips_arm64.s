//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "../../../../internal/simd/neon_arm64.h"

// Each step hashes 32 tags with the one that is held in registers, and compares the hashes with the bound. NEON has
// no instruction that gathers a bit from each lane. So each of the eight comparisons has a mask that gives every lane
// its own bit of the result, and copies just those bits into one vector. The sum of its lanes is four bytes of the row.

DATA firstBits<>+0(SB)/8, $0x0000000200000001
DATA firstBits<>+8(SB)/8, $0x0000000800000004
GLOBL firstBits<>(SB), RODATA|NOPTR, $16

#define ONE_LOW  v16
#define ONE_HIGH v17
#define FIRST    v18
#define SECOND   v19
#define BOUND    v20
#define SPARE    v21
#define FLIPS    v22

// FOUR replaces the low halves of four tags with their flips, as lanes of all ones or all zeros.
#define FOUR(low, high) \
	vadd(s4, low, ONE_LOW, low);    \
	vadd(s4, high, ONE_HIGH, high); \
	vushr(s4, low, 16, SPARE);      \
	veor(low, SPARE, low);          \
	vmul(s4, low, FIRST, low);      \
	vushr(s4, low, 15, SPARE);      \
	veor(low, high, low);           \
	veor(low, SPARE, low);          \
	vmul(s4, low, SECOND, low);     \
	vcmgt(s4, BOUND, low, low)

// SIXTEEN leaves the flips of the next tags in V0 to V3.
#define SIXTEEN \
	VLD1.P 64(R1), [V0.S4, V1.S4, V2.S4, V3.S4]; \
	VLD1.P 64(R2), [V4.S4, V5.S4, V6.S4, V7.S4]; \
	FOUR(v0, v4);                                \
	FOUR(v1, v5);                                \
	FOUR(v2, v6);                                \
	FOUR(v3, v7)

// func flipsNEON(words *uint64, low, high *uint32, steps int, one Tag, bound int32)
TEXT ·flipsNEON(SB), NOSPLIT, $0-44
	MOVD  words+0(FP), R0
	MOVD  low+8(FP), R1
	MOVD  high+16(FP), R2
	MOVD  steps+24(FP), R3
	MOVD  one+32(FP), R4
	VDUP  R4, V16.S4
	LSR   $32, R4
	VDUP  R4, V17.S4
	MOVW  $const_firstMultiplier, R4
	VDUP  R4, V18.S4
	MOVW  $const_secondMultiplier, R4
	VDUP  R4, V19.S4
	MOVW  bound+40(FP), R4
	VDUP  R4, V20.S4
	MOVD  $firstBits<>(SB), R4
	FMOVQ (R4), F24
	vshl(s4, v24, 4, v25)
	vshl(s4, v24, 8, v26)
	vshl(s4, v24, 12, v27)
	vshl(s4, v24, 16, v28)
	vshl(s4, v24, 20, v29)
	vshl(s4, v24, 24, v30)
	vshl(s4, v24, 28, v31)

step:
	SIXTEEN
	vand(v0, v24, FLIPS)
	vbit(v1, v25, FLIPS)
	vbit(v2, v26, FLIPS)
	vbit(v3, v27, FLIPS)
	SIXTEEN
	vbit(v0, v28, FLIPS)
	vbit(v1, v29, FLIPS)
	vbit(v2, v30, FLIPS)
	vbit(v3, v31, FLIPS)
	vaddv(s4, FLIPS, v0)
	FMOVS.P F0, 4(R0)
	SUBS    $1, R3
	BNE     step
	RET
