//go:build !purego

// One row of a 4-cycle count, 16 pairs at a time, which is half a block: most families' lists are short.
//
// The neighbours' rows lie across the lanes. Each step multiplies one pair of buckets of all 16 by the row's own pair,
// and adds the 32 products to 32 lanes. So each inner product grows in two neighbouring lanes, which are added up once
// at the end. The last half runs whole, as in triangles_arm64.s. The sums have 64 bits, and cannot overflow.
//
//	R0  the row's own buckets    V16..V23  products    V27       the start of a term, in every other lane
//	R1  how many pairs of them   V0..V3    terms       V28       zero
//	R2  columns                  R4        neighbours  V29       the raw sum
//	R3  blocks                             to go       V30, V31  what was counted of each sign

#include "go_asm.h"
#include "textflag.h"
#include "../../../../internal/simd/neon_arm64.h"

#define MULTIPLY(buckets, low, high) \
	vsmlal(h4, buckets, v4, low) \
	vsmlal(h8, buckets, v4, high)

// SPEND is block.spend for four lanes. It leaves the terms as they are.
#define SPEND(terms, upLeft, downLeft, counted) \
	vsmax(s4, terms, v28, v24)        \
	vsub(s4, v24, terms, v25)         \
	vsmin(s4, v24, upLeft, v24)       \
	vsmin(s4, v25, downLeft, v25)     \
	vsub(s4, upLeft, v24, upLeft)     \
	vsub(s4, downLeft, v25, downLeft) \
	vsub(s4, v24, v25, counted)       \
	vsadalp(s4, terms, v29)           \
	vsadalp(s4, v24, v30)             \
	vsadalp(s4, v25, v31)

// SPEND_EIGHT is SPEND for the eight lanes at an offset from R5.
#define SPEND_EIGHT(offset, first, second) \
	FLDPQ (offset)(R5), (F4, F5)     \
	FLDPQ (offset+128)(R5), (F6, F7) \
	SPEND(first, v4, v6, v8)         \
	SPEND(second, v5, v7, v9)        \
	FSTPQ (F4, F5), (offset)(R5)     \
	FSTPQ (F6, F7), (offset+128)(R5) \
	FSTPQ (F8, F9), (offset+256)(R5)

// DROP takes the terms under a mask out of the raw sum.
#define DROP(terms, mask) \
	vand(terms, mask, mask) \
	vsaddlp(s4, mask, mask) \
	vsub(d2, v29, mask, v29)

// ADD_LANES adds both lanes of a sum to a field of the sums at R0.
#define ADD_LANES(sum, field) \
	VMOV sum.D[0], R1    \
	VMOV sum.D[1], R2    \
	MOVD (field)(R0), R3 \
	ADD  R1, R3          \
	ADD  R2, R3          \
	MOVD R3, (field)(R0)

// func productsVector(own *bucketPair, width int, columns *column, blocks *block[int32], n int, start int32, s *sums)
TEXT ·productsVector(SB), NOSPLIT, $0-56
	MOVD  own+0(FP), R0
	MOVD  width+8(FP), R1
	MOVD  columns+16(FP), R2
	MOVD  blocks+24(FP), R3
	MOVD  n+32(FP), R4
	MOVWU start+40(FP), R5
	VDUP  R5, V27.D2
	MOVD  ZR, R9             // the half's offset in a column, and in each part of a block: 0 or 64
	vzero(v28)
	vzero(v29)
	vzero(v30)
	vzero(v31)

half:
	MOVD R0, R5
	MOVD R1, R6
	ADD  R9, R2, R7
	vmov(v27, v16)
	vmov(v27, v17)
	vmov(v27, v18)
	vmov(v27, v19)
	vmov(v27, v20)
	vmov(v27, v21)
	vmov(v27, v22)
	vmov(v27, v23)

pair:
	VLD1R (R5), [V4.S4]
	FLDPQ (R7), (F0, F1)
	FLDPQ 32(R7), (F2, F3)
	MULTIPLY(v0, v16, v17)
	MULTIPLY(v1, v18, v19)
	MULTIPLY(v2, v20, v21)
	MULTIPLY(v3, v22, v23)
	ADD   $4, R5
	ADD   $128, R7
	SUBS  $1, R6
	BGT   pair

	vaddp(s4, v16, v17, v0)
	vaddp(s4, v18, v19, v1)
	vaddp(s4, v20, v21, v2)
	vaddp(s4, v22, v23, v3)
	ADD  R9, R3, R5
	SPEND_EIGHT(0, v0, v1)
	SPEND_EIGHT(32, v2, v3)
	SUBS $16, R4
	BLE  finish
	EOR  $64, R9
	CBNZ R9, half
	ADD  R1<<7, R2
	ADD  $384, R3
	B    half

finish:
	// R4 is now minus the number of lanes past the end.
	MOVD $·beyond+64(SB), R5
	SUB  R4<<2, R5
	VLD1 (R5), [V4.S4, V5.S4, V6.S4, V7.S4]
	DROP(v0, v4)
	DROP(v1, v5)
	DROP(v2, v6)
	DROP(v3, v7)
	MOVD s+48(FP), R0
	ADD_LANES(V29, sums_raw)
	ADD_LANES(V30, sums_counted)
	ADD_LANES(V31, sums_counted+8)
	RET
