//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "ones_arm64.h"

// NEON counts the ones of each byte in one instruction, which is cheaper than the carry-save adders of the x86 forms.
// So a pair's seven lines are each ANDed and counted. A byte then holds at most 7·32 ones, and needs no widening
// before the one sum across the vector. No branch depends on the pairs.

// ROW points a register at the next row of a list, and prefetches a later row of that list.
#define ROW(list, pointer, cache, ahead) \
	MOVWU   (4*ahead)(list), R6;      \
	MOVWU.P 4(list), pointer;         \
	MADD    R5, R1, R6, R6;           \
	MADD    R5, R1, pointer, pointer; \
	PRFM    (R6), cache;              \
	PRFM    64(R6), cache;            \
	PRFM    128(R6), cache;           \
	PRFM    192(R6), cache;           \
	PRFM    256(R6), cache;           \
	PRFM    320(R6), cache;           \
	PRFM    384(R6), cache

#define ADD_LINE \
	LINE(R7, R8); \
	vadd(b16, v0, v16, v16)

// func pairsNEON(counts *uint32, strip *uint64, upper, lower *uint32, n int)
TEXT ·pairsNEON(SB), NOSPLIT, $0-40
	MOVD counts+0(FP), R0
	MOVD strip+8(FP), R1
	MOVD upper+16(FP), R2
	MOVD lower+24(FP), R3
	MOVD n+32(FP), R4
	MOVD $(8*const_StripWords), R5

pair:
	// The upper rows are fetched from memory into the second cache, and the lower ones from there into the first.
	ROW(R2, R7, PLDL2KEEP, const_lookAhead)
	ROW(R3, R8, PLDL1KEEP, 4)
	LINE(R7, R8)
	vmov(v0, v16)
	ADD_LINE
	ADD_LINE
	ADD_LINE
	ADD_LINE
	ADD_LINE
	ADD_LINE
	vuaddlv(b16, v16, v16)
	ADD_COUNT(R0)
	SUBS $1, R4
	BNE  pair
	RET
