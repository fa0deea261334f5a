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

// SPLIT_NARROW takes ids that splitID has prepared, and the constants of Moduli.splitLine.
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

// LONG keeps the even lanes' products in Z11, and moves their high halves in between those of the odd lanes.
#define LONG(ids, group) \
	VMOVSHDUP ids, Z10              \
	VPMULUDQ  ids, Z16, Z11         \
	VPMULUDQ  Z10, Z16, Z10         \
	VPMULLD   ids, Z17, Z12         \
	VPADDQ    Z18, Z11, Z11         \
	VPADDQ    Z18, Z10, Z10         \
	VPSHUFD   $0xf5, Z11, K7, Z10   \
	VPADDD    Z10, Z12, Z12         \
	VPSHUFD   $0xf5, Z12, Z10       \
	VPMULUDQ  Z12, Z24, Z11         \
	VPMULUDQ  Z10, Z24, Z10         \
	VPMULLD   Z12, Z23, Z12         \
	VPSHUFD   $0xf5, Z11, K7, Z10   \
	VPADDD    Z10, Z12, Z12         \
	VPSHUFD   $0xf5, Z12, Z10       \
	VPMULUDQ  Z12, Z25, Z11         \
	VPMULUDQ  Z10, Z25, group       \
	VPSHUFD   $0xf5, Z11, K7, group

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

// The loops over a band. R9 is the bandRow, R10 its number of pairs, and R11 the first number past the band.
// Z27 is the tagged indices of a row's first vector, and Z5 those of the current one.

// START_ROW also points R12 and R13 at the start and the end of the row's table.
#define START_ROW \
	LOAD_LINE(R9)                           \
	MOVQ      bandRow_lazy(R9), AX          \
	MOVQ      LazyRow_slots(AX), R12        \
	MOVQ      (LazyRow_slots+8)(AX), R13    \
	LEAQ      (R12)(R13*4), R13             \
	MOVQ      R14, SI                       \
	MOVQ      R10, CX                       \
	VMOVDQA32 Z27, Z5

// NEXT_VECTOR loads one more line of the table in each turn, so that the waiting hides behind the arithmetic.
#define NEXT_VECTOR(loop) \
	PREFETCHT0 (R12)       \
	ADDQ       $64, R12    \
	CMPQ       R12, R13    \
	CMOVQHI    R13, R12    \
	VPADDD     Z28, Z5, Z5 \
	ADDQ       $64, SI     \
	SUBQ       $16, CX     \
	JG         loop

#define NEXT_ROW(row) \
	VPADDD Z26, Z27, Z27      \
	ADDQ   $bandRow__size, R9 \
	INCQ   R10                \
	CMPQ   R10, R11           \
	JLT    row

#define KEEP_TOSSED(WAY, row, loop) \
row:                                                 \
	START_ROW                                        \
	VPBROADCASTD (bandRow_coin+Coin_first)(R9), Z8   \
	VPBROADCASTD (bandRow_coin+Coin_second)(R9), Z7  \
	WAY((SI), Z4)                                    \
loop:                                                \
	VMOVDQA32    Z4, Z2                              \
	VPMULLD      Z31, Z4, Z0                         \
	WAY(64(SI), Z4)                                  \
	VPADDD       Z8, Z0, Z0                          \
	MIX_512(Z0, Z7, Z1)                              \
	VPCMPGTD     Z0, Z6, K1                          \
	APPEND_512(Z2, R8, Z3)                           \
	APPEND_512(Z5, DI, Z9)                           \
	COUNT_512                                        \
	NEXT_VECTOR(loop)                                \
	END_512(CX)                                      \
	NEXT_ROW(row)

#define KEEP_ALL(WAY, row, loop) \
row:                         \
	START_ROW                \
loop:                        \
	WAY((SI), Z4)            \
	VMOVDQU32 Z4, (R8)(DX*4) \
	VMOVDQU32 Z5, (DI)(DX*4) \
	ADDQ      $16, DX        \
	NEXT_VECTOR(loop)        \
	ADDQ      CX, DX         \
	NEXT_ROW(row)

// func hashBandAVX512(b *Band, ids, groups, at *uint32) int
TEXT ·hashBandAVX512(SB), NOSPLIT, $0-40
	MOVQ         b+0(FP), R15
	MOVQ         ids+8(FP), R14
	MOVQ         groups+16(FP), R8
	MOVQ         at+24(FP), DI
	MOVQ         Band_moduli(R15), R9
	MOVQ         Band_from(R15), R10
	MOVQ         Band_to(R15), R11
	XORL         DX, DX
	LOAD_MIX_512
	SPLAT_512(16, Z28)
	SPLAT_512(1<<const_tagShift, Z26)
	VMOVDQU32    ·laneNumbers(SB), Z27
	MOVL         Band_threshold(R15), CX
	MOVL         CX, AX
	BTCL         $31, AX
	VPBROADCASTD AX, Z6
	CMPB         Moduli_narrow(R9), $0
	JEQ          long
	LOAD_NARROW
	LEAQ         Band_rows(R15), R9
	TESTL        CX, CX
	JEQ          narrowAll
	KEEP_TOSSED(SPLIT_NARROW, narrowTossed, narrowTossedLoop)
	JMP          done
	KEEP_ALL(SPLIT_NARROW, narrowAll, narrowAllLoop)
	JMP          done

long:
	LOAD_LONG
	LEAQ  Band_rows(R15), R9
	TESTL CX, CX
	JEQ   longAll
	KEEP_TOSSED(LONG, longTossed, longTossedLoop)
	JMP   done
	KEEP_ALL(LONG, longAll, longAllLoop)

done:
	MOVQ DX, ret+32(FP)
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
	NEXT_VECTOR(loop)
	END_512(CX)
	MOVQ      DX, ret+80(FP)
	VZEROUPPER
	RET
