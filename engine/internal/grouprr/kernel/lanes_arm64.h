// What the NEON kernels share. A turn takes eight 32-bit lanes, in two registers.
//
// Compression. NEON cannot move a comparison's bits to a general register. So one lookup gathers a byte of each lane,
// and one product packs the eight bytes into a mask. The mask picks a row of a table, by which the chosen lanes move
// to the front. All eight are stored and the output advances by the number chosen, so no branch depends on the data.
// Lanes past the end of the input are computed like the rest and dropped at the end.
//
// Addends. A multiply-add overwrites its addend, so a constant one must be copied for each use. Loading two from the
// frame takes one instruction and no arithmetic unit, where two moves may take both.
//
//	V0, V1   a coin's draws, and then its comparisons
//	V2..V5   scratch
//	V6, V7   positions
//	V10, V11 the index of the turn's first lane, and 8, in every lane
//	V27      the threshold, with its top bit flipped for a signed comparison
//	V28..V31 constants
//	R0       the next input, and R1 how many are left
//	R2, R3   the mask, and the number of its ones
//	R4, R5   scratch
//	R6       the number of outputs
//	R19..R23 constants

#include "../../../../internal/simd/neon_arm64.h"

// The places of the addends in the frame, eight lanes each, and where they end.
#define COIN_FIRST  16
#define COIN_SECOND 48
#define START       80
#define ROUNDER     112
#define UNROUNDER   144
#define ADDENDS     176

#define SPLAT(value, V) \
	MOVD $(value), R4 \
	VDUP R4, V.S4

// SPLAT_FROM loads a 32-bit field into every lane.
#define SPLAT_FROM(field, V) \
	MOVWU field, R4 \
	VDUP  R4, V.S4

// START_CHOOSING loads the constants of the coin and of compression.
#define START_CHOOSING \
	SPLAT(const_spreadPosition, V31) \
	SPLAT(const_mixFirst, V30)       \
	SPLAT(const_mixSecond, V29)      \
	MOVD $0x1c1814100c080400, R4     \
	VMOV R4, V28.D[0]                \
	MOVD $const_packBytes, R19       \
	MOVD $·setCounts(SB), R20        \
	MOVD $·setLanes(SB), R21         \
	MOVD $·setBytes(SB), R22         \
	MOVD $0, R6                      \
	vzero(v10)                       \
	SPLAT(8, V11)

// LOAD_THRESHOLD fills V27 from a field.
#define LOAD_THRESHOLD(field) \
	MOVWU field, R4          \
	EORW  $const_signBit, R4 \
	VDUP  R4, V27.S4

// LOAD_COIN fills V27 and the coin's addends from the Coin at coin. The second is added before a product, so it is
// stored already multiplied.
#define LOAD_COIN(coin) \
	LOAD_THRESHOLD(Coin_threshold(coin)) \
	SPLAT_FROM(Coin_first(coin), V0)     \
	SPLAT_FROM(Coin_second(coin), V1)    \
	vmul(s4, v1, v30, v1)                \
	FSTPQ (F0, F0), COIN_FIRST(RSP)      \
	FSTPQ (F1, F1), COIN_SECOND(RSP)

// FOLD sets x ^= x >> bits.
#define FOLD(x, bits, tmp) \
	vushr(s4, x, bits, tmp) \
	veor(x, tmp, x)

// SPREAD adds the spread positions to the coin's first addend, in V2 and V3.
#define SPREAD \
	vmla(s4, v6, v31, v2) \
	vmla(s4, v7, v31, v3)

// END_DRAW takes Coin.Draw from its first product to its end, short of the flip of the top bit.
#define END_DRAW(x, tmp) \
	FOLD(x, 15, tmp) \
	vmul(s4, x, v29, x)

// MIX_FROM takes two registers of spread positions to draws, given the second addends in V0 and V1.
#define MIX_FROM(low, high) \
	vushr(s4, low, 16, v4)  \
	vushr(s4, high, 16, v5) \
	veor(low, v4, v4)       \
	veor(high, v5, v5)      \
	vmla(s4, v4, v30, v0)   \
	vmla(s4, v5, v30, v1)   \
	END_DRAW(v0, v4)        \
	END_DRAW(v1, v5)

// DRAW takes the positions to draws.
#define DRAW \
	FLDPQ COIN_FIRST(RSP), (F2, F3)  \
	FLDPQ COIN_SECOND(RSP), (F0, F1) \
	SPREAD                           \
	MIX_FROM(v2, v3)

// BYTES leaves in R a byte for each lane of the comparisons in register first and the next.
#define BYTES(first, R) \
	vtbl(2, first, v28, v2) \
	FMOVD F2, R

// PACK turns such bytes into a mask.
#define PACK(R) \
	MUL R19, R \
	LSR $56, R

// BELOW compares the draws with the threshold, and MASK packs the outcome. A draw takes long, so a loop that has other
// work does it between the two.
#define BELOW \
	vcmgt(s4, v27, v0, v0) \
	vcmgt(s4, v27, v1, v1)

#define MASK \
	BYTES(v0, R2) \
	PACK(R2)

// TOSS compares the positions' draws, and saves the positions in V12 and V13.
#define TOSS \
	DRAW          \
	BELOW         \
	vmov(v6, v12) \
	vmov(v7, v13)

#define LOAD_ROW(table) \
	ADD   R2<<5, table, R4 \
	FLDPQ (R4), (F2, F3)

#define STORE_AT(out) \
	ADD   R6<<2, out, R4 \
	FSTPQ (F2, F3), (R4)

// APPEND stores the chosen lanes of register first and the next.
#define APPEND(first, out) \
	LOAD_ROW(R22)          \
	vtbl(2, first, v2, v2) \
	vtbl(2, first, v3, v3) \
	STORE_AT(out)

// APPEND_INDICES stores the table's row for the mask plus V10, and moves V10 on.
#define APPEND_INDICES(table, out) \
	LOAD_ROW(table)       \
	vadd(s4, v2, v10, v2) \
	vadd(s4, v3, v10, v3) \
	STORE_AT(out)         \
	vadd(s4, v10, v11, v10)

#define COUNT \
	MOVBU (R20)(R2), R3 \
	ADD   R3, R6

// NEXT_TURN ends a turn. After the last it takes back the outputs of the lanes that lay past the end of the input.
#define NEXT_TURN(loop) \
	COUNT               \
	SUBS  $8, R1        \
	BGT   loop          \
	ADD   $8, R1        \
	LSR   R1, R2        \
	MOVBU (R20)(R2), R3 \
	SUB   R3, R6
