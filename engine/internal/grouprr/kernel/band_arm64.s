//go:build !purego

// The steps of a Band of eight rows, in NEON. The first gives each row a lane, and goes along the tile's columns with
// the loop of keptGroupsVector. In the others two registers hold a constant for all rows, and each lane looks its own
// up by its tag.

#include "go_asm.h"
#include "textflag.h"
#include "lanes_arm64.h"
#include "narrow_arm64.h"

// LANES_AT loads a field of the band's lanes.
#define LANES_AT(field, F, G) \
	ADD   $(Band_lanes+field), R8, R4 \
	FLDPQ (R4), (F, G)

#define COLUMN_FRACTION \
	VLD1R.P 4(R0), [V4.S4] \
	FRACTION(v4, v4)

// func hashBandVector(b *Band, ids *uint32, columns int, groups, at *uint32) int
TEXT ·hashBandVector(SB), NOSPLIT, $176-48
	MOVD  b+0(FP), R8
	MOVD  ids+8(FP), R0
	MOVD  columns+16(FP), R1
	MOVD  groups+24(FP), R10
	MOVD  at+32(FP), R9
	MOVD  Band_moduli(R8), R7
	START_CHOOSING
	SPLAT(1, V11) // V10 is the column
	MOVD  $·setTags(SB), R23
	LOAD_THRESHOLD(Band_threshold(R8))
	LOAD_NARROW_MODULI(R7)
	LANES_AT(bandLanes_slopeHigh, F17, F18)
	LANES_AT(bandLanes_slopeLow, F19, F20)
	LANES_AT(bandLanes_startLow, F0, F1)
	FSTPQ (F0, F1), START(RSP)
	LANES_AT(bandLanes_first, F0, F1)
	FSTPQ (F0, F1), COIN_FIRST(RSP)
	LANES_AT(bandLanes_second, F0, F1)
	vmul(s4, v0, v30, v0)
	vmul(s4, v1, v30, v1)
	FSTPQ (F0, F1), COIN_SECOND(RSP)

	// R11 has a bit for each lane without a row.
	MOVD Band_to(R8), R4
	MOVD Band_from(R8), R5
	SUB  R5, R4
	MOVD $-1, R11
	LSL  R4, R11

	COLUMN_FRACTION
	BIASED_GROUPS
	COLUMN_FRACTION

column:
	TOSS
	BIASED_GROUPS
	COLUMN_FRACTION
	MASK
	BIC  R11, R2
	APPEND(v12, R10)
	APPEND_INDICES(R23, R9)
	COUNT
	SUBS $1, R1
	BGT  column

	MOVD R6, ret+40(FP)
	RET

// PLACES takes pairs to the numbers of the four bytes that hold their row's constant.
#define PLACES(pairs, places) \
	vushr(s4, pairs, const_tagShift, v4) \
	vmov(v25, places)                    \
	vmla(s4, v4, v24, places)

// OWN looks each lane's constant up in the register table and the next.
#define OWN(table, low, high) \
	vtbl(2, table, v8, low) \
	vtbl(2, table, v9, high)

// func drawBandVector(noise *bandNoise, groups, at *uint32, n int, doubtful *uint32) int
TEXT ·drawBandVector(SB), NOSPLIT, $0-48
	MOVD  noise+0(FP), R7
	MOVD  groups+8(FP), R0
	MOVD  at+16(FP), R8
	MOVD  n+24(FP), R1
	MOVD  doubtful+32(FP), R9
	START_CHOOSING
	FLDPQ bandNoise_first(R7), (F16, F17)
	FLDPQ bandNoise_second(R7), (F18, F19)
	FLDPQ bandNoise_threshold(R7), (F20, F21)
	FLDPQ bandNoise_top(R7), (F22, F23)
	vmul(s4, v18, v30, v18)
	vmul(s4, v19, v30, v19)
	SPLAT(0x04040404, V24)
	SPLAT(0x03020100, V25)
	SPLAT(1<<const_hitShift, V26)

loop:
	FLDPQ   (R8), (F12, F13)
	FLDPQ.P 32(R0), (F6, F7)
	PLACES(v12, v8)
	PLACES(v13, v9)
	OWN(v16, v2, v3)
	OWN(v18, v0, v1)
	SPREAD
	MIX_FROM(v2, v3)
	OWN(v20, v2, v3)
	OWN(v22, v4, v5)
	vcmgt(s4, v2, v0, v2)
	vcmgt(s4, v3, v1, v3)
	vcmgt(s4, v4, v0, v0)
	vcmgt(s4, v5, v1, v1)
	vbit(v2, v26, v12)
	vbit(v3, v26, v13)
	FSTPQ   (F12, F13), (R8)
	ADD     $32, R8
	veor(v0, v2, v0)
	veor(v1, v3, v1)
	MASK
	APPEND_INDICES(R21, R9)
	NEXT_TURN(loop)
	MOVD    R6, ret+40(FP)
	RET

// ENDS takes pairs to their two ends, and to whether they are hits below the diagonal.
#define ENDS(pairs, lower, upper) \
	vand(pairs, v25, lower)                 \
	vushr(s4, pairs, const_tagShift, upper) \
	vadd(s4, lower, v23, lower)             \
	vadd(s4, upper, v24, upper)             \
	vcmgt(s4, upper, lower, v4)             \
	vcmtst(s4, pairs, v26, pairs)           \
	vand(pairs, v4, pairs)

// func selectVector(at *uint32, n int, column, row uint32, lower, upper *uint32) int
TEXT ·selectVector(SB), NOSPLIT, $0-48
	MOVD  at+0(FP), R0
	MOVD  n+8(FP), R1
	MOVD  lower+24(FP), R9
	MOVD  upper+32(FP), R10
	START_CHOOSING
	MOVWU column+16(FP), R4
	VDUP  R4, V23.S4
	MOVWU row+20(FP), R4
	VDUP  R4, V24.S4
	SPLAT((1<<const_hitShift)-1, V25)
	SPLAT(1<<const_hitShift, V26)

loop:
	FLDPQ.P 32(R0), (F0, F1)
	ENDS(v0, v6, v8)
	ENDS(v1, v7, v9)
	MASK
	APPEND(v6, R9)
	APPEND(v8, R10)
	NEXT_TURN(loop)
	MOVD    R6, ret+40(FP)
	RET
