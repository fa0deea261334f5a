//go:build !purego

#include "textflag.h"
#include "ones_arm64.h"

// NEON counts the ones of each byte in one instruction, so the rows are simply taken a line at a time: AND, count and
// add. A line's counts are widened into 16-bit sums, which are added across the vector once for each row. The loads
// keep up with that arithmetic, so nothing is gained by sharing the fixed row among several others.

// func overlapsNEON(counts *uint32, row *uint64, bytes int, others *uint64, stride int, which *uint32, n int)
TEXT ·overlapsNEON(SB), NOSPLIT, $0-56
	MOVD counts+0(FP), R0
	MOVD row+8(FP), R1
	MOVD bytes+16(FP), R2
	MOVD others+24(FP), R3
	MOVD stride+32(FP), R4
	MOVD which+40(FP), R5
	MOVD n+48(FP), R6
	ADD  R1, R2 // the end of the fixed row

next:
	MOVWU.P 4(R5), R8
	MADD    R4, R3, R8, R8
	MOVD    R1, R7
	vzero(v16)

line:
	LINE(0)
	vuadalp(b16, v0, v16)
	ADD  $64, R7
	ADD  $64, R8
	CMP  R2, R7
	BLO  line
	vuaddlv(h8, v16, v16)
	ADD_COUNT(R0)
	SUBS $1, R6
	BNE  next
	RET
