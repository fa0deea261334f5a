//go:build !purego

// The NEON kernels that read and fill rows.

#include "go_asm.h"
#include "textflag.h"
#include "lanes_arm64.h"

// After the addends, the frame of lazyHitsVector holds a bit for each position, and then the indices of the doubtful
// ones, each with a turn to spare.
#define ONES ADDENDS
#define DOUBTFUL (ONES+const_lazyChunk/8+16)

// func lazyHitsVector(row *LazyRow, positions *uint32, n int, at, out *uint32) int
// It makes the three passes that lazy_amd64.s explains: draw, look up and compress.
TEXT ·lazyHitsVector(SB), 0, $4464-48
	MOVD  row+0(FP), R7
	MOVD  positions+8(FP), R0
	MOVD  n+16(FP), R1
	START_CHOOSING
	MOVWU LazyRow_top(R7), R4
	EORW  $const_signBit, R4
	VDUP  R4, V26.S4
	ADD   $LazyRow_noise, R7, R8
	LOAD_COIN(R8)
	ADD   $ONES, RSP, R10
	ADD   $DOUBTFUL, RSP, R9
	MOVD  R10, R11

draw:
	FLDPQ.P 32(R0), (F6, F7)
	DRAW
	vcmgt(s4, v26, v0, v2)
	vcmgt(s4, v26, v1, v3)
	BELOW
	BYTES(v2, R2)
	BYTES(v0, R5)
	EOR     R5, R2
	PACK(R5)
	PACK(R2)
	MOVB.P  R5, 1(R11)
	APPEND_INDICES(R21, R9)
	NEXT_TURN(draw)

	CBZ   R6, compress
	MOVD  positions+8(FP), R0
	MOVWU LazyRow_shift(R7), R12
	MOVD  LazyRow_slots(R7), R13
	MOVD  (LazyRow_slots+8)(R7), R14
	SUB   $1, R14
	MOVD  $const_spreadPosition, R15
	MOVD  $const_spilled, R16
	B     lookUp

nextSlot:
	ADD $1, R4
	AND R14, R4
	B   slot

lookUp:
	MOVWU.P 4(R9), R1
	MOVWU   (R0)(R1<<2), R2
	MULW    R15, R2, R4
	LSRW    R12, R4

slot:
	MOVWU (R13)(R4<<2), R5
	EORW  R2, R5
	CMPW  R16, R5
	BHI   nextSlot
	TSTW  $(const_spilled-1), R5
	CSET  EQ, R5
	AND   $7, R1, R3
	LSL   R3, R5
	LSR   $3, R1
	MOVBU (R10)(R1), R3
	ORR   R5, R3
	MOVB  R3, (R10)(R1)
	SUBS  $1, R6
	BNE   lookUp

compress:
	MOVD at+24(FP), R0
	MOVD n+16(FP), R1
	MOVD out+32(FP), R9

select:
	MOVBU.P 1(R10), R2
	FLDPQ.P 32(R0), (F6, F7)
	APPEND(v6, R9)
	NEXT_TURN(select)
	MOVD    R6, ret+40(FP)
	RET

// BIT puts the row's bit at the position in R into a lane's place in the mask.
#define BIT(R, lane) \
	LSRW  $5, R, R3       \
	MOVWU (R7)(R3<<2), R3 \
	LSRW  R, R3           \
	BFI   $(lane), R3, $1, R2

#define TWO_BITS(lane) \
	LDPW (16+4*lane)(RSP), (R4, R5) \
	BIT(R4, lane)                   \
	BIT(R5, lane+1)

// func denseHitsVector(words *uint64, last int, positions *uint32, n int, at, out *uint32) int
// NEON cannot gather, so the bits are read one by one.
TEXT ·denseHitsVector(SB), NOSPLIT, $48-56
	MOVD words+0(FP), R7
	MOVD positions+16(FP), R0
	MOVD n+24(FP), R1
	MOVD at+32(FP), R8
	MOVD out+40(FP), R9
	START_CHOOSING
	MOVD last+8(FP), R4
	LSL  $5, R4
	ADD  $31, R4
	VDUP R4, V26.S4 // keeps the lanes past the end inside the row

loop:
	FLDPQ.P 32(R0), (F0, F1)
	vumin(s4, v0, v26, v0)
	vumin(s4, v1, v26, v1)
	FSTPQ   (F0, F1), 16(RSP)
	MOVD    $0, R2
	TWO_BITS(0)
	TWO_BITS(2)
	TWO_BITS(4)
	TWO_BITS(6)
	FLDPQ.P 32(R8), (F6, F7)
	APPEND(v6, R9)
	NEXT_TURN(loop)
	MOVD    R6, ret+48(FP)
	RET

// func fillVector(coin *Coin, words *uint64, n int)
TEXT ·fillVector(SB), NOSPLIT, $176-24
	MOVD  coin+0(FP), R7
	MOVD  words+8(FP), R9
	MOVD  n+16(FP), R1
	LSL   $3, R1
	START_CHOOSING
	LOAD_COIN(R7)

	// Consecutive positions need an addition, not a product.
	MOVD  $·laneNumbers(SB), R4
	FLDPQ (R4), (F6, F7)
	FLDPQ COIN_FIRST(RSP), (F8, F9)
	vsub(s4, v6, v11, v6)
	vsub(s4, v7, v11, v7)
	vmla(s4, v6, v31, v8)
	vmla(s4, v7, v31, v9)
	vmul(s4, v11, v31, v11)

loop:
	vadd(s4, v8, v11, v8)
	vadd(s4, v9, v11, v9)
	FLDPQ  COIN_SECOND(RSP), (F0, F1)
	MIX_FROM(v8, v9)
	BELOW
	MASK
	MOVB.P R2, 1(R9)
	SUBS   $1, R1
	BNE    loop
	RET

// func keepVector(coin *Coin, positions *uint32, n int) int
TEXT ·keepVector(SB), NOSPLIT, $176-32
	MOVD coin+0(FP), R7
	MOVD positions+8(FP), R0
	MOVD n+16(FP), R1
	MOVD R0, R9
	START_CHOOSING
	LOAD_COIN(R7)

loop:
	FLDPQ.P 32(R0), (F6, F7)
	DRAW
	BELOW
	MASK
	APPEND(v6, R9)
	NEXT_TURN(loop)
	MOVD    R6, ret+24(FP)
	RET

// func onesVector(words *uint64, bytes int, out *uint32)
TEXT ·onesVector(SB), NOSPLIT, $0-24
	MOVD words+0(FP), R0
	MOVD bytes+8(FP), R1
	MOVD out+16(FP), R9
	START_CHOOSING

loop:
	MOVBU.P 1(R0), R2
	APPEND_INDICES(R21, R9)
	COUNT
	SUBS    $1, R1
	BNE     loop
	RET

// func prefetchVector(row *LazyRow)
// A table of more than 16 lines belongs to a hub, and is either in cache already or mostly not needed.
TEXT ·prefetchVector(SB), NOSPLIT, $0-8
	MOVD row+0(FP), R7
	MOVD LazyRow_slots(R7), R0
	MOVD (LazyRow_slots+8)(R7), R1
	CMP  $256, R1
	BGT  done

line:
	PRFM (R0), PLDL1KEEP
	ADD  $64, R0
	SUBS $16, R1
	BGE  line

done:
	RET
