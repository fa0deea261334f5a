//go:build !purego

// The integer kernels, eight 32-bit lanes at a time.
//
// Remainders. For a mod d we take the quotient in float32, round it to the nearest integer, and subtract
// its multiple of d in wrapping 32-bit arithmetic. While the float is within a half of the true quotient
// the result r lies in (−d, d), and the unsigned minimum of r and r + d is the remainder. For p < 2²³ and
// |θ| ≤ p/2, the error is at most 1/4 in the reduction by p and 3/8 in the reduction by m.
//
// Compression. A comparison's sign bits index setLanes, whose row moves the chosen lanes to the front.
// The whole vector is stored and the output advances by the number of chosen lanes, so no branch depends
// on the data. Lanes past the end of the input are computed like the rest and dropped from the mask.
//
// Pipelining. One vector takes about 55 cycles from id to mask, more than the scheduler can overlap by
// itself. So each turn of the hashing loops does a different stage for consecutive vectors, and reads up
// to two vectors ahead.

#include "go_asm.h"
#include "textflag.h"

#define SPLAT(name, value) \
	DATA name<>+0(SB)/8, $(value*0x100000001) \
	DATA name<>+8(SB)/8, $(value*0x100000001) \
	DATA name<>+16(SB)/8, $(value*0x100000001) \
	DATA name<>+24(SB)/8, $(value*0x100000001) \
	GLOBL name<>(SB), RODATA|NOPTR, $32

SPLAT(spreadPosition, const_spreadPosition)
SPLAT(spreadRow, const_spreadRow)
SPLAT(mixFirst, const_mixFirst)
SPLAT(mixSecond, const_mixSecond)
SPLAT(signBit, const_signBit)
SPLAT(freeSlot, const_freeSlot)
SPLAT(ones, 1)
SPLAT(eights, 8)

// LOAD_HASH fills Y9..Y15 from the Moduli at AX and the Hash at BX.
#define LOAD_HASH \
	VPBROADCASTD Moduli_prime(AX), Y15    \
	VPBROADCASTD Moduli_groups(AX), Y14   \
	VBROADCASTSS Moduli_perGroup(AX), Y13 \
	VPBROADCASTD Hash_theta(BX), Y12      \
	VPBROADCASTD Hash_phi(BX), Y11        \
	VBROADCASTSS Hash_thetaOverP(BX), Y10 \
	VBROADCASTSS Hash_phiOverP(BX), Y9

// LOAD_COIN fills Y6..Y8 from the Coin at coin. Y6 is the threshold, ready for a signed comparison.
#define LOAD_COIN(coin) \
	VPBROADCASTD Coin_first(coin), Y8     \
	VPBROADCASTD Coin_second(coin), Y7    \
	VPBROADCASTD Coin_threshold(coin), Y6 \
	VPXOR        signBit<>(SB), Y6, Y6

// MOD_PRIME sets rest = (θ·ids + φ) mod p.
#define MOD_PRIME(ids, rest, tmp) \
	VCVTDQ2PS   ids, tmp         \
	VPMULLD     ids, Y12, rest   \
	VFMADD213PS Y9, Y10, tmp     \
	VPADDD      Y11, rest, rest  \
	VCVTPS2DQ   tmp, tmp         \
	VPMULLD     Y15, tmp, tmp    \
	VPSUBD      tmp, rest, rest  \
	VPADDD      Y15, rest, tmp   \
	VPMINUD     tmp, rest, rest

// MOD_GROUPS sets group = rest mod m.
#define MOD_GROUPS(rest, group, tmp) \
	VCVTDQ2PS rest, tmp        \
	VMULPS    Y13, tmp, tmp    \
	VCVTPS2DQ tmp, tmp         \
	VPMULLD   Y14, tmp, tmp    \
	VPSUBD    tmp, rest, group \
	VPADDD    Y14, group, tmp  \
	VPMINUD   tmp, group, group

// MIX finishes Coin.Draw, short of the flip of the top bit, for x = position·spreadPosition + first.
#define MIX(x, second, tmp) \
	VPSRLD  $16, x, tmp            \
	VPXOR   tmp, x, x              \
	VPADDD  second, x, x           \
	VPMULLD mixFirst<>(SB), x, x   \
	VPSRLD  $15, x, tmp            \
	VPXOR   tmp, x, x              \
	VPMULLD mixSecond<>(SB), x, x

// CHOOSE loads the row of setLanes (at R11) for the sign bits of mask among the CX lanes that remain,
// and leaves their number in BX. R10 holds 8.
#define CHOOSE(mask, lanes) \
	VMOVMSKPS mask, AX    \
	MOVQ      CX, BX      \
	CMPQ      CX, R10     \
	CMOVQGT   R10, BX     \
	BZHIL     BX, AX, AX  \
	POPCNTL   AX, BX      \
	SHLL      $5, AX      \
	VMOVDQU   (R11)(AX*1), lanes

// START_CHOOSING prepares CHOOSE and clears DX, the number of outputs.
#define START_CHOOSING \
	LEAQ ·setLanes(SB), R11 \
	MOVQ $8, R10            \
	XORQ DX, DX

// func groupsAVX2(m *Moduli, h *Hash, ids *uint32, n int, out *uint32)
TEXT ·groupsAVX2(SB), NOSPLIT, $0-40
	MOVQ m+0(FP), AX
	MOVQ h+8(FP), BX
	MOVQ ids+16(FP), SI
	MOVQ n+24(FP), CX
	MOVQ out+32(FP), DI
	LOAD_HASH
	MOD_PRIME((SI), Y3, Y0)

loop:
	MOD_GROUPS(Y3, Y4, Y0)
	VMOVDQU Y4, (DI)
	MOD_PRIME(32(SI), Y3, Y1)
	ADDQ    $32, SI
	ADDQ    $32, DI
	SUBQ    $8, CX
	JG      loop
	VZEROUPPER
	RET

// func keptGroupsAVX2(m *Moduli, h *Hash, coin *Coin, ids *uint32, n int, at, groups *uint32) int
TEXT ·keptGroupsAVX2(SB), NOSPLIT, $0-64
	MOVQ  m+0(FP), AX
	MOVQ  h+8(FP), BX
	MOVQ  coin+16(FP), DX
	MOVQ  ids+24(FP), SI
	MOVQ  n+32(FP), CX
	MOVQ  at+40(FP), DI
	MOVQ  groups+48(FP), R8
	LOAD_HASH
	LOAD_COIN(DX)
	START_CHOOSING
	VPXOR Y5, Y5, Y5 // the index of this vector's first id
	MOD_PRIME((SI), Y3, Y0)
	MOD_GROUPS(Y3, Y4, Y0)
	MOD_PRIME(32(SI), Y3, Y1)

loop:
	VPMULLD  spreadPosition<>(SB), Y4, Y0
	VPADDD   Y8, Y0, Y0
	MIX(Y0, Y7, Y1)
	VPCMPGTD Y0, Y6, Y0
	VMOVDQA  Y4, Y2
	MOD_GROUPS(Y3, Y4, Y1)
	MOD_PRIME(64(SI), Y3, Y1)
	CHOOSE(Y0, Y1)
	VPERMD   Y2, Y1, Y2
	VPADDD   Y5, Y1, Y1
	VMOVDQU  Y2, (R8)(DX*4)
	VMOVDQU  Y1, (DI)(DX*4)
	VPADDD   eights<>(SB), Y5, Y5
	ADDQ     BX, DX
	ADDQ     $32, SI
	SUBQ     $8, CX
	JG       loop
	MOVQ     DX, ret+56(FP)
	VZEROUPPER
	RET

// func lazyHitsAVX2(row *LazyRow, positions *uint32, n int, at, out *uint32) int
TEXT ·lazyHitsAVX2(SB), NOSPLIT, $0-48
	MOVQ         row+0(FP), AX
	MOVQ         positions+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVQ         at+24(FP), R8
	MOVQ         out+32(FP), DI
	LEAQ         LazyRow_noise(AX), BX
	LOAD_COIN(BX)
	VPBROADCASTD LazyRow_top(AX), Y9
	VPXOR        signBit<>(SB), Y9, Y9
	VPBROADCASTD LazyRow_shift(AX), Y10
	MOVQ         LazyRow_slots(AX), R9
	VPBROADCASTD (LazyRow_slots+8)(AX), Y11
	VPSUBD       ones<>(SB), Y11, Y11 // wraps a slot's index
	VPXOR        Y12, Y12, Y12
	START_CHOOSING

loop:
	VMOVDQU  (SI), Y5
	VPMULLD  spreadPosition<>(SB), Y5, Y4
	VPADDD   Y8, Y4, Y0
	MIX(Y0, Y7, Y1)
	VPCMPGTD Y0, Y6, Y3 // hits
	VPCMPGTD Y0, Y9, Y2
	VPANDN   Y2, Y3, Y2 // lanes that may be lifted
	VTESTPS  Y2, Y2
	JZ       store
	VPSRLVD  Y10, Y4, Y4

lookup:
	VMOVDQU    freeSlot<>(SB), Y0
	VPGATHERDD Y2, (R9)(Y4*4), Y0
	VPXOR      Y5, Y0, Y1
	VPADDD     Y1, Y1, Y1 // drops the mark of a spill
	VPCMPEQD   Y12, Y1, Y1
	VPOR       Y1, Y3, Y3
	VPANDN     Y0, Y1, Y2 // not found, and spilled: try the next slot
	VTESTPS    Y2, Y2
	JNZ        next

store:
	CHOOSE(Y3, Y1)
	VPERMD  (R8), Y1, Y1
	VMOVDQU Y1, (DI)(DX*4)
	ADDQ    BX, DX
	ADDQ    $32, SI
	ADDQ    $32, R8
	SUBQ    $8, CX
	JG      loop
	MOVQ    DX, ret+40(FP)
	VZEROUPPER
	RET

next:
	VPADDD ones<>(SB), Y4, Y4
	VPAND  Y11, Y4, Y4
	JMP    lookup

// func denseHitsAVX2(words *uint64, last int, positions *uint32, n int, at, out *uint32) int
TEXT ·denseHitsAVX2(SB), NOSPLIT, $0-56
	MOVQ         words+0(FP), R9
	MOVQ         last+8(FP), AX
	MOVQ         positions+16(FP), SI
	MOVQ         n+24(FP), CX
	MOVQ         at+32(FP), R8
	MOVQ         out+40(FP), DI
	VMOVD        AX, X6
	VPBROADCASTD X6, Y6 // keeps the lanes past the end inside the row
	VPCMPEQD     Y7, Y7, Y7
	VPSRLD       $27, Y7, Y7 // 31
	START_CHOOSING

loop:
	VMOVDQU    (SI), Y5
	VPSRLD     $5, Y5, Y4
	VPMINUD    Y6, Y4, Y4
	VPCMPEQD   Y2, Y2, Y2
	VPXOR      Y0, Y0, Y0
	VPGATHERDD Y2, (R9)(Y4*4), Y0
	VPANDN     Y7, Y5, Y5
	VPSLLVD    Y5, Y0, Y0 // the position's bit becomes the sign
	CHOOSE(Y0, Y1)
	VPERMD     (R8), Y1, Y1
	VMOVDQU    Y1, (DI)(DX*4)
	ADDQ       BX, DX
	ADDQ       $32, SI
	ADDQ       $32, R8
	SUBQ       $8, CX
	JG         loop
	MOVQ       DX, ret+48(FP)
	VZEROUPPER
	RET

// func fillAVX2(coin *Coin, words *uint64, n int)
TEXT ·fillAVX2(SB), NOSPLIT, $0-24
	MOVQ    coin+0(FP), AX
	MOVQ    words+8(FP), DI
	MOVQ    n+16(FP), CX
	SHLQ    $3, CX
	LOAD_COIN(AX)
	VMOVDQU spreadPosition<>(SB), Y5
	VPMULLD ·setLanes+(255*32)(SB), Y5, Y4
	VPADDD  Y8, Y4, Y4 // consecutive positions need an addition, not a product
	VPSLLD  $3, Y5, Y5

loop:
	VMOVDQA   Y4, Y0
	VPADDD    Y5, Y4, Y4
	MIX(Y0, Y7, Y1)
	VPCMPGTD  Y0, Y6, Y0
	VMOVMSKPS Y0, AX
	MOVB      AX, (DI)
	INCQ      DI
	DECQ      CX
	JNZ       loop
	VZEROUPPER
	RET

// SPREAD_CELLS starts Coin.Draw for a vector of packed entries: Y4 and Y3 become MIX's x and second.
#define SPREAD_CELLS(entries) \
	VMOVDQU entries, Y4                  \
	VPAND   Y12, Y4, Y3                  \
	VPSRLVD Y11, Y4, Y4                  \
	VPADDD  Y10, Y3, Y3                  \
	VPMULLD spreadPosition<>(SB), Y4, Y4 \
	VPMAXUD Y9, Y3, Y3                   \
	VPMULLD spreadRow<>(SB), Y3, Y1      \
	VPADDD  Y8, Y4, Y4                   \
	VPADDD  Y7, Y3, Y3                   \
	VPADDD  Y1, Y4, Y4

// func keepAVX2(coin *Coin, packing *Packing, entries *uint32, n int, out *uint32) int
TEXT ·keepAVX2(SB), NOSPLIT, $0-48
	MOVQ         coin+0(FP), AX
	MOVQ         packing+8(FP), BX
	MOVQ         entries+16(FP), SI
	MOVQ         n+24(FP), CX
	MOVQ         out+32(FP), DI
	LOAD_COIN(AX)
	VPBROADCASTD Packing_Node(BX), Y9
	VPBROADCASTD Packing_Column(BX), Y10
	VPBROADCASTD Packing_Shift(BX), Y11
	VMOVDQU      ones<>(SB), Y0
	VPSLLVD      Y11, Y0, Y12
	VPSUBD       Y0, Y12, Y12
	START_CHOOSING
	SPREAD_CELLS((SI))

loop:
	VMOVDQA    Y4, Y0
	MIX(Y0, Y3, Y1)
	VPCMPGTD   Y0, Y6, Y0
	SPREAD_CELLS(32(SI))
	CHOOSE(Y0, Y1)
	VPERMD     (SI), Y1, Y1
	VMOVDQU    Y1, (DI)(DX*4)
	ADDQ       BX, DX
	ADDQ       $32, SI
	SUBQ       $8, CX
	JG         loop
	MOVQ       DX, ret+40(FP)
	VZEROUPPER
	RET

// func onesAVX2(words *uint64, bytes int, out *uint32)
TEXT ·onesAVX2(SB), NOSPLIT, $0-24
	MOVQ  words+0(FP), SI
	MOVQ  bytes+8(FP), CX
	MOVQ  out+16(FP), DI
	LEAQ  ·setLanes(SB), R11
	VPXOR Y5, Y5, Y5

loop:
	MOVBLZX (SI), AX
	POPCNTL AX, BX
	SHLL    $5, AX
	VPADDD  (R11)(AX*1), Y5, Y0
	VMOVDQU Y0, (DI)
	LEAQ    (DI)(BX*4), DI
	VPADDD  eights<>(SB), Y5, Y5
	INCQ    SI
	DECQ    CX
	JNZ     loop
	VZEROUPPER
	RET
