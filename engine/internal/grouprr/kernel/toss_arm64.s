//go:build !purego

// The NEON kernel of Tallies. It first lays a list out in the sharedList, and then runs along it for each seat, sixteen
// entries in a turn, until the next turn would start with a column that the user does not want.
//
// Where the row rises with the column, the column enters the coin just before its first product. So the list's columns
// hold that product, which the user's own part is added to.
//
// Each turn also loads a little of a later list. Asked for all at once, its lines would stall the coins.
//
//	R7, R8, R9    the toss, the users, and the current one
//	R10, R11, R12 the next of the list's spread, columns and short
//	R13, R14, R15 the start of each of those
//	R16, R17      the seats that are left, and those that are full
//	R24, R25      the next place to load, and the pace
//	R0, R1        the user's output and width

#include "go_asm.h"
#include "textflag.h"
#include "lanes_arm64.h"

#define REWIND \
	MOVD R13, R10 \
	MOVD R14, R11 \
	MOVD R15, R12

// LAY_OUT_LEVEL and LAY_OUT_RISING finish the spread terms in V2 and V3 for the columns in V6 and V7.
#define LAY_OUT_LEVEL

#define LAY_OUT_RISING \
	vmla(s4, v6, v26, v2) \
	vmla(s4, v7, v26, v3) \
	vmul(s4, v6, v30, v4) \
	vmul(s4, v7, v30, v5) \
	FSTPQ.P (F4, F5), 32(R11)

// LEVEL and RISING leave the addends of the first product in V0 and V1.
#define LEVEL FLDPQ COIN_SECOND(RSP), (F0, F1)

#define RISING \
	FLDPQ.P 32(R11), (F0, F1) \
	vadd(s4, v0, v17, v0)     \
	vadd(s4, v1, v17, v1)

// TOSS_EIGHT leaves the mask of the next eight entries in R.
#define TOSS_EIGHT(ADDENDS_OF, R) \
	FLDPQ.P 32(R10), (F2, F3) \
	ADDENDS_OF                \
	vadd(s4, v2, v16, v2)     \
	vadd(s4, v3, v16, v3)     \
	MIX_FROM(v2, v3)          \
	BELOW                     \
	BYTES(v0, R)              \
	PACK(R)

// KEEP_EIGHT appends the columns that a mask chooses.
#define KEEP_EIGHT(columns, mask) \
	ADD   mask<<4, R23, R4   \
	FMOVQ (R4), F2           \
	vtbl(1, columns, v2, v2) \
	FMOVQ F2, (R0)           \
	MOVBU (R20)(mask), R3    \
	ADD   R3<<1, R0

// START_SEAT takes the lowest seat that is left.
#define START_SEAT \
	RBIT  R16, R4                                   \
	CLZ   R4, R4                                    \
	MOVD  $sharer__size, R5                         \
	MADD  R5, R8, R4, R9                            \
	MOVWU sharer_width(R9), R1                      \
	MOVWU sharer_end(R9), R4                        \
	ADD   R4<<1, R26, R0                            \
	SPLAT_FROM((sharer_server+Key_first)(R9), V16)  \
	SPLAT_FROM((sharer_server+Key_second)(R9), V17) \
	vadd(s4, v16, v18, v16)                         \
	vadd(s4, v17, v19, v17)                         \
	vmul(s4, v17, v30, v17)                         \
	FSTPQ (F17, F17), COIN_SECOND(RSP)              \
	REWIND

#define END_SEAT \
	SUB   R26, R0              \
	LSR   $1, R0               \
	MOVW  R0, sharer_end(R9)   \
	MOVWU sharer_start(R9), R4 \
	SUB   R4, R0               \
	SUB   $1, R16, R4          \
	BIC   R4, R16, R5          \
	AND   R4, R16              \
	ORR   R17, R5              \
	MOVWU toss_room(R7), R4    \
	CMP   R4, R0               \
	CSEL  HI, R5, R17, R17

// TOSS_LIST is the kernel's body. R6 is where the list's short ends.
#define TOSS_LIST(LAY_OUT, ADDENDS_OF, entry, seat, turn) \
entry:                            \
	FLDPQ.P 32(R0), (F2, F3)      \
	vand(v2, v24, v6)             \
	vand(v3, v24, v7)             \
	vushl(s4, v2, v25, v2)        \
	vushl(s4, v3, v25, v3)        \
	vmul(s4, v2, v31, v2)         \
	vmul(s4, v3, v31, v3)         \
	LAY_OUT                       \
	FSTPQ.P (F2, F3), 32(R10)     \
	vuzp1(h8, v6, v7, v6)         \
	FMOVQ.P F6, 16(R12)           \
	CMP     R6, R12               \
	BLO     entry                 \
	MOVWU   toss_past(R7), R4     \
	VDUP    R4, V0.H8             \
	FSTPQ   (F0, F0), (R6)        \
seat:                             \
	START_SEAT                    \
turn:                             \
	TOSS_EIGHT(ADDENDS_OF, R2)    \
	TOSS_EIGHT(ADDENDS_OF, R5)    \
	FLDPQ.P 32(R12), (F6, F7)     \
	KEEP_EIGHT(v6, R2)            \
	KEEP_EIGHT(v7, R5)            \
	PRFM    (R24), PLDL1KEEP      \
	ADD     R25, R24              \
	MOVHU   (R12), R4             \
	CMP     R1, R4                \
	BLO     turn                  \
	END_SEAT                      \
	CBNZ    R16, seat

// func tossVector(args *toss, list *sharedList, users *[64]sharer) uint64
TEXT ·tossVector(SB), NOSPLIT, $176-32
	MOVD  args+0(FP), R7
	MOVD  list+8(FP), R4
	MOVD  users+16(FP), R8
	ADD   $sharedList_spread, R4, R13
	ADD   $sharedList_columns, R4, R14
	ADD   $sharedList_short, R4, R15
	REWIND
	START_CHOOSING
	MOVD  $·setShorts(SB), R23
	LOAD_THRESHOLD(toss_threshold(R7))
	SPLAT(const_spreadRow, V26)
	SPLAT_FROM(toss_row(R7), V19)
	vmul(s4, v19, v26, v18)

	// V25 shifts an entry to its position, and V24 masks its column.
	MOVWU toss_shift(R7), R5
	NEG   R5, R4
	VDUP  R4, V25.S4
	MOVD  $-1, R4
	LSL   R5, R4
	MVN   R4, R4
	VDUP  R4, V24.S4

	MOVD  toss_entries(R7), R0
	MOVD  toss_n(R7), R6
	ADD   R6<<1, R15, R6
	MOVD  toss_seats(R7), R16
	MOVD  $0, R17
	MOVD  toss_later(R7), R24
	MOVWU toss_pace(R7), R25
	MOVD  toss_to(R7), R26
	MOVWU toss_rising(R7), R4
	CBNZ  R4, rising
	TOSS_LIST(LAY_OUT_LEVEL, LEVEL, level, levelSeat, levelTurn)
	MOVD  R17, ret+24(FP)
	RET

	TOSS_LIST(LAY_OUT_RISING, RISING, rising, risingSeat, risingTurn)
	MOVD R17, ret+24(FP)
	RET
