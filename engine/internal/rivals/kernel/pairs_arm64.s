//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "ones_arm64.h"

// NEON counts the ones of each byte in one instruction, which is cheaper than the carry-save adders of the x86 forms.
// So a pair's seven lines are each ANDed and counted. A byte then holds at most 7·32 ones, and needs no widening
// before the one sum across the vector. No branch depends on the pairs.
//
// The upper rows are prefetched from memory into the second cache. The lower ones are there already, and the
// processor's own look-ahead covers that distance.

// ROW points a register at the next row of a list.
#define ROW(list, pointer) \
	MOVWU.P 4(list), pointer; \
	MADD    R5, R1, pointer, pointer

#define ADD_LINE(offset) \
	LINE(offset); \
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
	MOVWU (4*const_lookAhead)(R2), R6
	MADD  R5, R1, R6, R6
	PRFM  (R6), PLDL2KEEP
	PRFM  64(R6), PLDL2KEEP
	PRFM  128(R6), PLDL2KEEP
	PRFM  192(R6), PLDL2KEEP
	PRFM  256(R6), PLDL2KEEP
	PRFM  320(R6), PLDL2KEEP
	PRFM  384(R6), PLDL2KEEP
	ROW(R2, R7)
	ROW(R3, R8)
	LINE(0)
	vmov(v0, v16)
	ADD_LINE(64)
	ADD_LINE(128)
	ADD_LINE(192)
	ADD_LINE(256)
	ADD_LINE(320)
	ADD_LINE(384)
	vuaddlv(b16, v16, v16)
	ADD_COUNT(R0)
	SUBS $1, R4
	BNE  pair
	RET
