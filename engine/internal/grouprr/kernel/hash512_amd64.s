//go:build !purego

// The AVX-512 kernels that hash ids into groups. They have the narrow and the long way of hash_amd64.s, and its
// pipelining. The long way is no slower here than the wide one would be.
//
// An unsigned conversion and rounding toward −∞ shorten the narrow way. With f the fraction, three fused
// multiply-adds give 2²³ + ⌊f·p/m⌋, then 2²³ − m·⌊f·p/m⌋ exactly, and then 2²³ + the group. That float's bits are
// the group plus floatBias, which a coin can cancel for free.

#include "go_asm.h"
#include "textflag.h"
#include "lanes512_amd64.h"

// Each way has a LOAD of Z21..Z25 from the Moduli at R9. A row's own constants are Z16, Z17 and Z18.

#define LOAD_NARROW \
	VBROADCASTSS Moduli_restSlope(R9), Z25     \
	VBROADCASTSS Moduli_quotientSlope(R9), Z24 \
	SPLAT_512(const_floatBias, Z23)            \
	VBROADCASTSS Moduli_groupsFloat(R9), Z22   \
	VMOVAPS      Z23, Z21                      \
	VFMADD231PS  Z22, Z23, Z21

// FRACTION_TO_GROUPS leaves the groups plus floatBias in group.
#define FRACTION_TO_GROUPS(group) \
	VCVTUDQ2PS         Z10, Z10        \
	VMOVAPS            Z10, group      \
	VFMADD213PS.RD_SAE Z23, Z24, group \
	VFNMADD213PS       Z21, Z22, group \
	VFMADD231PS.RD_SAE Z25, Z10, group

#define NARROW(ids, group) \
	VPMULLD ids, Z16, Z11              \
	VPMULLD ids, Z17, Z10              \
	VPSRAD  $const_extraBits, Z11, Z11 \
	VPADDD  Z18, Z10, Z10              \
	VPADDD  Z11, Z10, Z10              \
	FRACTION_TO_GROUPS(group)          \
	VPXORD  Z23, group, group

// SPLIT_NARROW takes ids that splitIDs has prepared, and the constants of Moduli.splitLine.
#define SPLIT_NARROW(ids, group) \
	VPMADDWD ids, Z17, Z11 \
	VPMADDWD ids, Z16, Z10 \
	VPSLLD   $16, Z11, Z11 \
	VPADDD   Z18, Z10, Z10 \
	VPADDD   Z11, Z10, Z10 \
	FRACTION_TO_GROUPS(group)

#define LOAD_LONG \
	VPBROADCASTD Moduli_groups(R9), Z25   \
	VPBROADCASTD Moduli_laps(R9), Z24     \
	VPBROADCASTD (Moduli_laps+4)(R9), Z23 \
	MOVL         $0x5555, AX              \
	KMOVW        AX, K7

// LONG_GROUPS takes the even lanes' products with the low half of the slope in Z11, the odd lanes' in Z10, and all
// products with its high half in Z12. At each step it moves the even products' high halves in between the odd ones'.
#define LONG_GROUPS(evenStart, oddStart, group) \
	VPADDQ   evenStart, Z11, Z11 \
	VPADDQ   oddStart, Z10, Z10  \
	VPSHUFD  $0xf5, Z11, K7, Z10 \
	VPADDD   Z10, Z12, Z12       \
	VPSHUFD  $0xf5, Z12, Z10     \
	VPMULUDQ Z12, Z24, Z11       \
	VPMULUDQ Z10, Z24, Z10       \
	VPMULLD  Z12, Z23, Z12       \
	VPSHUFD  $0xf5, Z11, K7, Z10 \
	VPADDD   Z10, Z12, Z12       \
	VPSHUFD  $0xf5, Z12, Z10     \
	VPMULUDQ Z12, Z25, Z11       \
	VPMULUDQ Z10, Z25, group     \
	VPSHUFD  $0xf5, Z11, K7, group

#define LONG(ids, group) \
	VMOVSHDUP ids, Z10      \
	VPMULUDQ  ids, Z16, Z11 \
	VPMULUDQ  Z10, Z16, Z10 \
	VPMULLD   ids, Z17, Z12 \
	LONG_GROUPS(Z18, Z18, group)

// LONG_LANES is for one id and a line in each lane. Z19 and Z20 are Z16 and Z18 for the odd lanes.
#define LONG_LANES(id, group) \
	VPMULUDQ id, Z16, Z11 \
	VPMULUDQ id, Z19, Z10 \
	VPMULLD  id, Z17, Z12 \
	LONG_GROUPS(Z18, Z20, group)

// LOAD_LINE fills Z16..Z18 from the line at l.
#define LOAD_LINE(l) \
	VPBROADCASTD line_slope(l), Z16     \
	VPBROADCASTD (line_slope+4)(l), Z17 \
	VPBROADCASTQ line_start(l), Z18

#define GROUPS(WAY, loop) \
loop:                  \
	WAY((SI), Z4)      \
	VMOVDQU32 Z4, (DI) \
	ADDQ      $64, SI  \
	ADDQ      $64, DI  \
	SUBQ      $16, CX  \
	JG        loop     \
	VZEROUPPER

// func groupsAVX512(m *Moduli, h *Hash, l *line, ids *uint32, n int, out *uint32)
TEXT ·groupsAVX512(SB), NOSPLIT, $0-48
	MOVQ         m+0(FP), R9
	MOVQ         h+8(FP), BX
	MOVQ         l+16(FP), R8
	MOVQ         ids+24(FP), SI
	MOVQ         n+32(FP), CX
	MOVQ         out+40(FP), DI
	CMPB         Moduli_narrow(R9), $0
	JEQ          long
	LOAD_NARROW
	VPBROADCASTD Hash_second(BX), Z16
	VPBROADCASTD Hash_first(BX), Z17
	MOVL         (line_start+4)(R8), AX
	MOVL         (Moduli_perPrime+4)(R9), BX
	SHRL         $1, BX
	SUBL         BX, AX
	VPBROADCASTD AX, Z18 // (φ + ½)/p
	GROUPS(NARROW, narrowLoop)
	RET

long:
	LOAD_LONG
	LOAD_LINE(R8)
	GROUPS(LONG, longLoop)
	RET

// The loops over a tile. A lane is a row, and K6 has the lanes in use. SI points at the next column's id, R10 is that
// column's index in the list, CX counts the columns left, and Z5 has its tagged pairs.

// HASH leaves the groups of a later column in group.
#define HASH(WAY, later, group) \
	VPBROADCASTD (4*later)(SI), Z27 \
	WAY(Z27, group)

// LOAD_TABLE loads one more line of one row's table, so that the waiting hides behind the arithmetic.
#define LOAD_TABLE \
	MOVL       R10, AX                   \
	ANDL       $(const_bandRows-1), AX   \
	MOVQ       R10, R12                  \
	SUBQ       AX, R12                   \
	MOVQ       Band_lazy(R13)(AX*8), AX  \
	MOVQ       (LazyRow_slots+8)(AX), BX \
	CMPQ       R12, BX                   \
	CMOVQHI    BX, R12                   \
	MOVQ       LazyRow_slots(AX), AX     \
	PREFETCHT0 (AX)(R12*4)               \
	INCQ       R10

// KEEP appends the column's pairs that mask chooses, and spoils group.
#define KEEP(mask, group) \
	VPCOMPRESSD group, mask, group \
	VMOVDQU32   group, (R8)(DX*4)  \
	VMOVDQA32   Z5, Z1             \
	VPCOMPRESSD Z1, mask, Z1       \
	VMOVDQU32   Z1, (DI)(DX*4)     \
	KMOVW       mask, AX           \
	POPCNTL     AX, AX             \
	ADDQ        AX, DX             \
	VPADDD      Z28, Z5, Z5        \
	LOAD_TABLE

// A column takes far longer than the scheduler overlaps by itself, so it goes through four stages, one in each turn:
// HASH, START_COIN, END_COIN and KEEP. Its groups are handed on from hashed to started and to ended.
#define START_COIN(hashed, started, coin) \
	VMOVDQA32 hashed, started   \
	VPMULLD   Z31, hashed, coin \
	VPADDD    Z8, coin, coin    \
	MIX_START_512(coin, Z7, Z1)

#define END_COIN(started, ended, coin, mask) \
	VMOVDQA32 started, ended \
	MIX_END_512(coin, Z1)    \
	VPCMPGTD  coin, Z6, K6, mask

// A turn has an even column, in Z2, Z3, Z4, Z0 and K1, and an odd one, in Z9, Z13, Z14, Z26 and K2.
#define KEEP_TOSSED(WAY, turn) \
	HASH(WAY, 0, Z2)            \
	HASH(WAY, 1, Z9)            \
	START_COIN(Z2, Z3, Z0)      \
	HASH(WAY, 2, Z2)            \
	START_COIN(Z9, Z13, Z26)    \
	HASH(WAY, 3, Z9)            \
	END_COIN(Z3, Z4, Z0, K1)    \
	START_COIN(Z2, Z3, Z0)      \
	HASH(WAY, 4, Z2)            \
	END_COIN(Z13, Z14, Z26, K2) \
	START_COIN(Z9, Z13, Z26)    \
	HASH(WAY, 5, Z9)            \
turn:                           \
	KEEP(K1, Z4)                \
	END_COIN(Z3, Z4, Z0, K1)    \
	START_COIN(Z2, Z3, Z0)      \
	HASH(WAY, 6, Z2)            \
	KEEP(K2, Z14)               \
	END_COIN(Z13, Z14, Z26, K2) \
	START_COIN(Z9, Z13, Z26)    \
	HASH(WAY, 7, Z9)            \
	ADDQ $8, SI                 \
	SUBQ $2, CX                 \
	JG   turn

#define KEEP_ALL(WAY, turn) \
turn:                \
	HASH(WAY, 0, Z2) \
	KEEP(K6, Z2)     \
	ADDQ $4, SI      \
	DECQ CX          \
	JG   turn

// func hashBandAVX512(b *Band, ids *uint32, first, columns int, groups, at *uint32) int
TEXT ·hashBandAVX512(SB), NOSPLIT, $0-56
	MOVQ         b+0(FP), R13
	MOVQ         ids+8(FP), SI
	MOVQ         first+16(FP), R10
	MOVQ         columns+24(FP), CX
	MOVQ         groups+32(FP), R8
	MOVQ         at+40(FP), DI
	MOVQ         Band_moduli(R13), R9
	XORL         DX, DX
	LOAD_MIX_512
	SPLAT_512(1, Z28)
	VPSLLD       $const_tagShift, ·laneNumbers(SB), Z5
	MOVQ         Band_to(R13), BX
	SUBQ         Band_from(R13), BX
	MOVL         $-1, AX
	BZHIL        BX, AX, AX
	KMOVW        AX, K6
	MOVL         Band_threshold(R13), R11
	MOVL         R11, AX
	BTCL         $31, AX
	VPBROADCASTD AX, Z6
	VMOVDQU32    (Band_lanes+bandLanes_slopeLow)(R13), Z16
	VMOVDQU32    (Band_lanes+bandLanes_slopeHigh)(R13), Z17
	VMOVDQU32    (Band_lanes+bandLanes_startLow)(R13), Z18
	VMOVDQU32    (Band_lanes+bandLanes_first)(R13), Z8
	VMOVDQU32    (Band_lanes+bandLanes_second)(R13), Z7
	CMPB         Moduli_narrow(R9), $0
	JEQ          long
	LOAD_NARROW
	TESTL        R11, R11
	JEQ          narrowAll
	KEEP_TOSSED(SPLIT_NARROW, narrowTossed)
	JMP          done
	KEEP_ALL(SPLIT_NARROW, narrowAll)
	JMP          done

long:
	LOAD_LONG
	VMOVSHDUP Z16, Z19
	VMOVDQU32 (Band_lanes+bandLanes_startHigh)(R13), Z20
	VMOVSLDUP Z20, Z0
	VMOVSHDUP Z18, K7, Z20
	VPBLENDMD Z18, Z0, K7, Z18
	TESTL     R11, R11
	JEQ       longAll
	KEEP_TOSSED(LONG_LANES, longTossed)
	JMP       done
	KEEP_ALL(LONG_LANES, longAll)

done:
	MOVQ DX, ret+48(FP)
	VZEROUPPER
	RET

// func scanAVX512(m *Moduli, l *line, noise *Coin, ids *uint32, n int, marks *uint8, out *uint32, next []uint32) int
TEXT ·scanAVX512(SB), NOSPLIT, $0-88
	MOVQ         m+0(FP), R9
	MOVQ         l+8(FP), R8
	MOVQ         noise+16(FP), R10
	MOVQ         ids+24(FP), SI
	MOVQ         n+32(FP), CX
	MOVQ         marks+40(FP), R11
	MOVQ         out+48(FP), DI
	MOVQ         next_base+56(FP), R12
	MOVQ         next_len+64(FP), R13
	LEAQ         (R12)(R13*4), R13
	XORL         DX, DX
	LOAD_NARROW
	LOAD_LINE(R8)
	LOAD_MIX_512
	SPLAT_512(16, Z28)
	SPLAT_512(const_signBit, Z0)
	VPBROADCASTD Coin_first(R10), Z8
	VPBROADCASTD Coin_second(R10), Z7
	VPXORD.BCST  Coin_threshold(R10), Z0, Z6
	VMOVDQU32    ·laneNumbers(SB), Z5
	VPXOR        X15, X15, X15
	SPLIT_NARROW((SI), Z4)

loop:
	VPMULLD   Z31, Z4, Z0
	SPLIT_NARROW(64(SI), Z4)
	VPADDD    Z8, Z0, Z0
	MIX_512(Z0, Z7, Z1)
	VPCMPGTD  Z0, Z6, K1
	VPCMPB    $4, (R11), X15, K2
	VMOVDQU   X15, (R11)
	KORW      K2, K1, K1
	APPEND_512(Z5, DI, Z9)
	COUNT_512
	ADDQ      $16, R11

	// Each turn loads one more line of the next list.
	PREFETCHT0 (R12)
	ADDQ       $64, R12
	CMPQ       R12, R13
	CMOVQHI    R13, R12

	VPADDD    Z28, Z5, Z5
	ADDQ      $64, SI
	SUBQ      $16, CX
	JG        loop
	END_512(CX)
	MOVQ      DX, ret+80(FP)
	VZEROUPPER
	RET
