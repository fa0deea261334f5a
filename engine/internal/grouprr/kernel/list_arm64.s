//go:build !purego

// The NEON kernel of Lister. Each lane has a row, an id and a column. It hashes the id in the narrow way, tosses the
// row's noise at that group, and keeps the entry if the noise has a 1 or the column is marked. A group keeps its
// Moduli.bias, which the coin's constants and the column cancel.
//
// A turn has three stages, each for different columns. R7 points at the lanes of the last stage, and R12 at those of
// the first.

#include "go_asm.h"
#include "textflag.h"
#include "lanes_arm64.h"
#include "narrow_arm64.h"

// NEXT_FRACTION takes the ids in V12 and V13 to x, and moves them and their lanes on.
#define NEXT_FRACTION \
	FLDPQ listLanes_first(R12), (F17, F18)  \
	FLDPQ listLanes_second(R12), (F19, F20) \
	FLDPQ listLanes_start(R12), (F8, F9)    \
	FRACTION_FROM(v12, v13)                 \
	vadd(s4, v12, v14, v12)                 \
	vadd(s4, v13, v14, v13)                 \
	ADD   R13, R12

// FIRST_PRODUCT is the middle of Coin.Draw, from spread positions to x, which holds the coin's second addend.
#define FIRST_PRODUCT(spread, x) \
	FOLD(spread, 16, v4)   \
	vadd(s4, spread, x, x) \
	vmul(s4, x, v30, x)

// func listVector(m *Moduli, args *listing, out *uint32) int
TEXT ·listVector(SB), NOSPLIT, $176-32
	MOVD  m+0(FP), R7
	MOVD  args+8(FP), R8
	MOVD  out+16(FP), R9
	START_CHOOSING
	LOAD_NARROW_MODULI(R7)
	LOAD_THRESHOLD(listing_threshold(R8))
	FLDPQ listing_ids(R8), (F12, F13)
	SPLAT_FROM(listing_step(R8), V14)
	SPLAT_FROM(listing_shift(R8), V15)
	MOVD  listing_lanes(R8), R7
	MOVD  listing_stride(R8), R13
	MOVD  listing_marks(R8), R10
	MOVD  listing_turns(R8), R1

	// V10 and V16 have the lanes' columns.
	SPLAT_FROM(listing_column(R8), V0)
	MOVD  $·laneNumbers(SB), R4
	FLDPQ (R4), (F10, F16)
	vadd(s4, v10, v0, v10)
	vadd(s4, v16, v0, v16)

	MOVD R7, R12
	NEXT_FRACTION
	BIASED_GROUPS
	NEXT_FRACTION

turn:
	FLDPQ   listLanes_coinFirst(R7), (F2, F3)
	FLDPQ   listLanes_coinSecond(R7), (F0, F1)
	ADD     R13, R7
	SPREAD
	FIRST_PRODUCT(v2, v0)
	FIRST_PRODUCT(v3, v1)
	END_DRAW(v0, v4)
	END_DRAW(v1, v5)
	BELOW
	vushl(s4, v6, v15, v4)
	vushl(s4, v7, v15, v5)
	vadd(s4, v4, v10, v4)
	vadd(s4, v5, v16, v5)
	vadd(s4, v10, v11, v10)
	vadd(s4, v16, v11, v16)
	BIASED_GROUPS
	NEXT_FRACTION
	MASK
	MOVBU.P 1(R10), R5
	ORR     R5, R2
	APPEND(v4, R9)
	COUNT
	SUBS    $1, R1
	BNE     turn

	MOVD R6, ret+24(FP)
	RET
