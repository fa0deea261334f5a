//go:build !purego

#include "textflag.h"
#include "../../../../internal/simd/neon_arm64.h"

// The 32 sums stay in eight vectors. Each step finds the lowest one of a word, adds the 128 bytes of its term, and
// clears that one.

// func addSelectedNEON(sums, terms *Lanes, row *uint64, words int)
TEXT ·addSelectedNEON(SB), NOSPLIT, $0-32
	MOVD  sums+0(FP), R0
	MOVD  terms+8(FP), R1
	MOVD  row+16(FP), R2
	MOVD  words+24(FP), R3
	FLDPQ (R0), (F16, F17)
	FLDPQ 32(R0), (F18, F19)
	FLDPQ 64(R0), (F20, F21)
	FLDPQ 96(R0), (F22, F23)

word:
	MOVD.P 8(R2), R4
	CBZ    R4, next

one:
	RBIT  R4, R5
	CLZ   R5, R5
	ADD   R5<<7, R1, R5
	FLDPQ (R5), (F0, F1)
	FLDPQ 32(R5), (F2, F3)
	FLDPQ 64(R5), (F4, F5)
	FLDPQ 96(R5), (F6, F7)
	vfadd(s4, v16, v0, v16)
	vfadd(s4, v17, v1, v17)
	vfadd(s4, v18, v2, v18)
	vfadd(s4, v19, v3, v19)
	vfadd(s4, v20, v4, v20)
	vfadd(s4, v21, v5, v21)
	vfadd(s4, v22, v6, v22)
	vfadd(s4, v23, v7, v23)
	SUB   $1, R4, R5
	ANDS  R5, R4
	BNE   one

next:
	ADD   $(64*128), R1
	SUBS  $1, R3
	BNE   word
	FSTPQ (F16, F17), (R0)
	FSTPQ (F18, F19), 32(R0)
	FSTPQ (F20, F21), 64(R0)
	FSTPQ (F22, F23), 96(R0)
	RET
