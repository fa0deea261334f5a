//go:build !purego

// Rows of a triangle count, 32 pairs at a time: hash the neighbours, look their buckets up, give those their signs,
// and spend them from the neighbours' allowances.
//
// A short row of small buckets is bytes. It stays in registers, where one instruction looks up 16 buckets, and its
// terms stay bytes too. An allowance has 16 bits, but narrowed to at most 255 it limits a byte just as well. A wide
// row is read bucket by bucket through the general registers, since NEON cannot gather.
//
// The last block runs whole. Its lanes past the end have no allowance, so they count nothing, and their terms are
// taken out of the raw sum afterwards. Each sum has 16 lanes of 16 bits, as ledger.stretch supposes.
//
//	R0  the row              V31, V30  the multipliers      V24, V25  the raw sum
//	R1  fingerprints         V29       the bucket's mask    V12, V13  what was counted of the positive terms
//	R2  blocks               V28       zero                 V14, V15  and of the negative ones
//	R3  neighbours to go     V0..V3    words                V16..V23  the buckets of a short row
//	R4  the row's buckets    V8..V11   terms

#include "go_asm.h"
#include "textflag.h"
#include "../../../../internal/simd/neon_arm64.h"

// LOAD and STORE move V0 to V3. Unlike VLD1 and VST1 they take an offset, so that none waits for another's pointer.
#define LOAD(offset, base) \
	FLDPQ (offset)(base), (F0, F1) \
	FLDPQ (offset+32)(base), (F2, F3)

#define STORE(offset, base) \
	FSTPQ (F0, F1), (offset)(base) \
	FSTPQ (F2, F3), (offset+32)(base)

#define NEXT(loop) \
	ADD  $128, R1 \
	ADD  $192, R2 \
	SUBS $32, R3  \
	BGT  loop

// WORDS hashes 32 fingerprints.
#define WORDS \
	LOAD(0, R1)            \
	FLDPQ 64(R1), (F4, F5) \
	FLDPQ 96(R1), (F6, F7) \
	vmul(h8, v0, v31, v0)  \
	vmul(h8, v1, v31, v1)  \
	vmul(h8, v2, v31, v2)  \
	vmul(h8, v3, v31, v3)  \
	vmla(h8, v4, v30, v0)  \
	vmla(h8, v5, v30, v1)  \
	vmla(h8, v6, v30, v2)  \
	vmla(h8, v7, v30, v3)

// SIGN negates the values whose words are negative. It overwrites the words.
#define SIGN(t, words, values) \
	vcmgt(t, v28, words, words) \
	veor(values, words, values) \
	vsub(t, values, words, values)

// SPLIT takes terms apart into the sizes of the positive ones, and those of the negative ones.
#define SPLIT(t, terms, up, down) \
	vsmax(t, terms, v28, up) \
	vsub(t, up, terms, down)

// TOP_BYTES leaves the words' top bytes in V0 and V1, and their buckets in V2 and V3.
#define TOP_BYTES \
	WORDS                  \
	vuzp2(b16, v0, v1, v0) \
	vuzp2(b16, v2, v3, v1) \
	vand(v0, v29, v2)      \
	vand(v1, v29, v3)

#define LOOK_UP(registers) \
	vtbl(registers, v16, v2, v8) \
	vtbl(registers, v16, v3, v9)

// SPEND_BYTES cuts 32 sizes of one sign down to the allowances at an offset in the block, and takes them off.
#define SPEND_BYTES(offset, first, second, firstSum, secondSum) \
	LOAD(offset, R2)                \
	vuqxtn(b8, v0, v10)             \
	vuqxtn(b16, v1, v10)            \
	vuqxtn(b8, v2, v11)             \
	vuqxtn(b16, v3, v11)            \
	vumin(b16, first, v10, first)   \
	vumin(b16, second, v11, second) \
	vssubw(b8, v0, first, v0)       \
	vssubw(b16, v1, first, v1)      \
	vssubw(b8, v2, second, v2)      \
	vssubw(b16, v3, second, v3)     \
	STORE(offset, R2)               \
	vuadalp(b16, first, firstSum)   \
	vuadalp(b16, second, secondSum)

// NEXT_BLOCK signs the values in V8 and V9, and is then block.spend for 32 lanes.
#define NEXT_BLOCK(loop) \
	SIGN(b16, v0, v8)                 \
	SIGN(b16, v1, v9)                 \
	vsadalp(b16, v8, v24)             \
	vsadalp(b16, v9, v25)             \
	SPLIT(b16, v8, v4, v6)            \
	SPLIT(b16, v9, v5, v7)            \
	SPEND_BYTES(0, v4, v5, v12, v13)  \
	SPEND_BYTES(64, v6, v7, v14, v15) \
	vusubl(b8, v4, v6, v0)            \
	vusubl(b16, v4, v6, v1)           \
	vusubl(b8, v5, v7, v2)            \
	vusubl(b16, v5, v7, v3)           \
	STORE(128, R2)                    \
	NEXT(loop)                        \
	B lastBytes

// BUCKETS turns eight words into the numbers of their buckets in a wide row.
#define BUCKETS(words, buckets) \
	vushl(h8, words, v27, buckets) \
	vand(buckets, v29, buckets)

// READ_FOUR reads the four buckets whose numbers are in half a register, and leaves their values in R13.
#define READ_FOUR(buckets) \
	VMOV  buckets, R16       \
	UBFX  $0, R16, $16, R13  \
	UBFX  $16, R16, $16, R14 \
	UBFX  $32, R16, $16, R15 \
	LSR   $48, R16, R16      \
	MOVHU (R4)(R13<<1), R13  \
	MOVHU (R4)(R14<<1), R14  \
	MOVHU (R4)(R15<<1), R15  \
	MOVHU (R4)(R16<<1), R16  \
	ORR   R14<<16, R13       \
	ORR   R16<<16, R15       \
	ORR   R15<<32, R13

// GATHER reads eight buckets. It takes the values' register under both of its names.
#define GATHER(buckets, lowValues, values) \
	READ_FOUR(buckets.D[0]) \
	FMOVD R13, lowValues    \
	READ_FOUR(buckets.D[1]) \
	VMOV  R13, values.D[1]

// SPEND_EIGHT cuts eight sizes down to what is left of their allowances, and takes them off.
#define SPEND_EIGHT(sizes, left, sum) \
	vsmin(h8, sizes, left, sizes) \
	vsub(h8, left, sizes, left)   \
	vadd(h8, sum, sizes, sum)

// SPEND_WIDE is SPEND_BYTES for sizes of 16 bits.
#define SPEND_WIDE(offset, first, second, third, fourth, firstSum, secondSum) \
	LOAD(offset, R2)                   \
	SPEND_EIGHT(first, v0, firstSum)   \
	SPEND_EIGHT(second, v1, secondSum) \
	SPEND_EIGHT(third, v2, firstSum)   \
	SPEND_EIGHT(fourth, v3, secondSum) \
	STORE(offset, R2)

// DROP_WIDE takes the terms under a mask out of a raw sum.
#define DROP_WIDE(terms, mask, sum) \
	vand(terms, mask, mask) \
	vsub(h8, sum, mask, sum)

// WIDEN_SUM folds the 16 lanes of a sum into four of 32 bits.
#define WIDEN_SUM(first, second) \
	vsaddlp(h8, first, first) \
	vsadalp(h8, second, first)

// func rowsVector(r *row, table *byte, prints *fingerprints, blocks *block[int16], n, last int, allowance int64, s *sums, settled *[2]int64) int
TEXT ·rowsVector(SB), NOSPLIT, $0-80
	MOVD r+0(FP), R0
	MOVD table+8(FP), R5
	MOVD prints+16(FP), R6
	MOVD blocks+24(FP), R7
	MOVD n+32(FP), R8
	MOVD last+40(FP), R9
	MOVD allowance+48(FP), R10
	MOVD ZR, R11                // the raw and the capped sum of the rows settled here
	MOVD ZR, R12
	MOVD $·beyond(SB), R19
	vzero(v28)

row:
	MOVD  R6, R1
	MOVD  R7, R2
	MOVD  R8, R3
	MOVWU (const_ahead*row__size+row_at)(R0), R13
	ADD   R13<<1, R5, R13
	PRFM  (R13), PLDL1KEEP
	PRFM  64(R13), PLDL1KEEP
	MOVWU row_at(R0), R13
	ADD   R13<<1, R5, R4
	FMOVS row_hash(R0), F30
	vdup(h8, v30, Hash_first/2, v31)
	vdup(h8, v30, Hash_second/2, v30)
	vmov(v28, v12)
	vmov(v28, v13)
	vmov(v28, v14)
	vmov(v28, v15)
	vmov(v28, v24)
	vmov(v28, v25)
	MOVBU row_logBuckets(R0), R14
	MOVD  $-1, R13
	LSL   R14, R13
	MVN   R13, R13
	MOVBU row_wide(R0), R15
	CBNZ  R15, wide

	VDUP R13, V29.B16
	CMP  $5, R14
	BGT  longer
	VLD1 (R4), [V16.B16, V17.B16]
	BEQ  buckets32

buckets16:
	TOP_BYTES
	LOOK_UP(1)
	NEXT_BLOCK(buckets16)

buckets32:
	TOP_BYTES
	LOOK_UP(2)
	NEXT_BLOCK(buckets32)

longer:
	VLD1.P 64(R4), [V16.B16, V17.B16, V18.B16, V19.B16]
	CMP    $7, R14
	BEQ    longest

buckets64:
	TOP_BYTES
	LOOK_UP(4)
	NEXT_BLOCK(buckets64)

longest:
	VLD1  (R4), [V20.B16, V21.B16, V22.B16, V23.B16]
	VMOVI $64, V27.B16

buckets128:
	// A look-up gives zero for a bucket in the other half of the row.
	TOP_BYTES
	LOOK_UP(4)
	veor(v2, v27, v2)
	veor(v3, v27, v3)
	vtbl(4, v20, v2, v2)
	vtbl(4, v20, v3, v3)
	vorr(v8, v2, v8)
	vorr(v9, v3, v9)
	NEXT_BLOCK(buckets128)

wide:
	VDUP R13, V29.H8
	MOVD $7, R13
	CMP  R13, R14
	CSEL GT, R14, R13, R13
	SUB  $15, R13          // minus bucketShift
	VDUP R13, V27.H8

gather:
	WORDS
	BUCKETS(v0, v4)
	BUCKETS(v1, v5)
	BUCKETS(v2, v6)
	BUCKETS(v3, v7)
	GATHER(V4, F8, V8)
	GATHER(V5, F9, V9)
	GATHER(V6, F10, V10)
	GATHER(V7, F11, V11)
	SIGN(h8, v0, v8)
	SIGN(h8, v1, v9)
	SIGN(h8, v2, v10)
	SIGN(h8, v3, v11)
	vadd(h8, v24, v8, v24)
	vadd(h8, v25, v9, v25)
	vadd(h8, v24, v10, v24)
	vadd(h8, v25, v11, v25)
	SPLIT(h8, v8, v4, v16)
	SPLIT(h8, v9, v5, v17)
	SPLIT(h8, v10, v6, v18)
	SPLIT(h8, v11, v7, v19)
	SPEND_WIDE(0, v4, v5, v6, v7, v12, v13)
	SPEND_WIDE(64, v16, v17, v18, v19, v14, v15)
	vsub(h8, v4, v16, v0)
	vsub(h8, v5, v17, v1)
	vsub(h8, v6, v18, v2)
	vsub(h8, v7, v19, v3)
	STORE(128, R2)
	NEXT(gather)

	// R3 is now minus the number of lanes past the end.
	SUB  R3<<1, R19, R13
	LOAD(128-64, R13)
	DROP_WIDE(v8, v0, v24)
	DROP_WIDE(v9, v1, v25)
	DROP_WIDE(v10, v2, v24)
	DROP_WIDE(v11, v3, v25)
	B    settle

lastBytes:
	SUB   R3, R19, R13
	FLDPQ (128-32)(R13), (F0, F1)
	vand(v8, v0, v0)
	vand(v9, v1, v1)
	vsaddlp(b16, v0, v0)
	vsaddlp(b16, v1, v1)
	vsub(h8, v24, v0, v24)
	vsub(h8, v25, v1, v25)

settle:
	WIDEN_SUM(v12, v13)
	WIDEN_SUM(v14, v15)
	WIDEN_SUM(v24, v25)
	vaddp(s4, v12, v14, v12)
	vaddp(s4, v24, v24, v24)
	vaddp(s4, v12, v24, v0)
	VMOV V0.S[0], R14         // what was counted of each sign
	VMOV V0.S[1], R15
	VMOV V0.S[2], R13         // the raw sum
	SXTW R13, R13
	CMP  R9, R8
	BGE  done
	SUBS R14, R10, R16
	BLT  done
	SUBS R15, R10, R17
	BLT  done

	ADD  R13, R11
	ADD  R14, R12
	SUB  R15, R12
	AND  $-32, R8, R13
	ADD  R13<<2, R7, R13 // a block has 192 bytes: 4 for each earlier lane here, and 2 for each below
	ADD  R8<<1, R13
	MOVH R16, (R13)
	MOVH R17, 64(R13)
	ADD  $row__size, R0
	ADD  $1, R8
	B    row

done:
	MOVD s+56(FP), R0
	MOVD sums_raw(R0), R1
	LDP  sums_counted(R0), (R2, R3)
	ADD  R13, R1
	ADD  R14, R2
	ADD  R15, R3
	MOVD R1, sums_raw(R0)
	STP  (R2, R3), sums_counted(R0)
	MOVD settled+64(FP), R0
	LDP  (R0), (R1, R2)
	ADD  R11, R1
	ADD  R12, R2
	STP  (R1, R2), (R0)
	MOVD R8, ret+72(FP)
	RET
