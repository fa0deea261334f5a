//go:build !purego

// The kernels that hash ids into groups, t = ((θ·j + φ) mod p) mod m, with no division. There are three ways.
//
// Narrow, for p < 2²⁰, in 11 operations. The fractional part of (θ·j + φ + ½)/p is (r + ½)/p, where r is the
// residue, and wrapping 32-bit arithmetic gives it for free. With θ/p held to 44 bits it is off by at most 130
// units of 2⁻³², and float32 rounding adds at most 576; the nearest wrong answer is 2³¹/p ≥ 2,048 away. So one
// fused multiply-add rounds it to r, another and a floor give ⌊r/m⌋, and neither needs a correction. Adding 2²³
// leaves the integer in the float's low bits.
//
// Wide, for p < 2²³, in 16 operations. For a mod d, take the quotient in float32, round it to the nearest
// integer, and subtract its multiple of d in wrapping arithmetic. While the float is within a half of the true
// quotient the result r lies in (−d, d), and the unsigned minimum of r and r + d is the remainder. With
// |θ| ≤ p/2 the error is at most 1/4 in the reduction by p and 3/8 in the reduction by m.
//
// Long, for any p, in 20 operations. It is line.group of hash.go, with each 64-bit product put together from
// 32-bit ones. VPMULUDQ multiplies only the even lanes, so it runs twice.
//
// Pipelining. One vector takes some 50 cycles from id to mask, more than the scheduler overlaps by itself. So
// each turn of a loop does a different stage for consecutive vectors, and reads up to two vectors ahead.

#include "go_asm.h"
#include "textflag.h"
#include "lanes_amd64.h"
#include "narrow_amd64.h"

SPLAT(mantissa, 0x7fffff)

// Each way has three macros. LOAD fills Y9..Y15 from the Moduli at R9 and the Hash at BX. The first stage takes
// ids to a fraction or a residue, and the second takes that to groups.

#define LOAD_NARROW \
	LOAD_NARROW_MODULI                         \
	VPBROADCASTD Hash_first(BX), Y11           \
	VPBROADCASTD Hash_second(BX), Y10          \
	MOVL         Hash_phi(BX), AX              \
	LEAQ         1(AX)(AX*1), AX               \
	MOVQ         Moduli_perPrime(R9), BX       \
	SHRQ         $1, BX                        \
	IMULQ        BX, AX                        \
	SHRQ         $32, AX                       \
	BTCL         $31, AX                       \
	VMOVD        AX, X9                        \
	VPBROADCASTD X9, Y9 // (φ + ½)/p, less a half so that the fraction converts as a signed number

#define FRACTION_TO_GROUPS(fraction, group, tmp) \
	BIASED_GROUPS(fraction, group, tmp) \
	VPAND mantissa<>(SB), group, group

#define LOAD_WIDE \
	VPBROADCASTD Moduli_prime(R9), Y15    \
	VPBROADCASTD Moduli_groups(R9), Y14   \
	VBROADCASTSS Moduli_perGroup(R9), Y13 \
	VPBROADCASTD Hash_theta(BX), Y12      \
	VPBROADCASTD Hash_phi(BX), Y11        \
	VBROADCASTSS Hash_first(BX), Y10      \
	VBROADCASTSS Hash_second(BX), Y9      \
	VPSRAD       $31, Y10, Y0             \
	VPAND        Y15, Y0, Y0              \
	VPSUBD       Y0, Y12, Y12 // centres θ, if θ/p is negative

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

#define MOD_GROUPS(rest, group, tmp) \
	VCVTDQ2PS rest, tmp        \
	VMULPS    Y13, tmp, tmp    \
	VCVTPS2DQ tmp, tmp         \
	VPMULLD   Y14, tmp, tmp    \
	VPSUBD    tmp, rest, group \
	VPADDD    Y14, group, tmp  \
	VPMINUD   tmp, group, group

#define LOAD_LONG \
	VPBROADCASTD Moduli_groups(R9), Y15   \
	VPBROADCASTD Moduli_laps(R9), Y14     \
	VPBROADCASTD (Moduli_laps+4)(R9), Y13 \
	VPBROADCASTD Hash_second(BX), Y12     \
	VPBROADCASTD Hash_first(BX), Y11      \
	MOVL         Hash_phi(BX), AX         \
	INCQ         AX                       \
	IMULQ        Moduli_perPrime(R9), AX  \
	VMOVQ        AX, X10                  \
	VPBROADCASTQ X10, Y10

// HIGH_HALVES puts the high halves of the even lanes' products, and of the odd lanes' in Y9, together in even.
#define HIGH_HALVES(even) \
	VPSHUFD  $0xf5, even, even \
	VPBLENDD $0xaa, Y9, even, even

#define LONG_FRACTION(ids, fraction, tmp) \
	VMOVSHDUP ids, Y9            \
	VPMULUDQ  ids, Y12, tmp      \
	VPMULUDQ  Y9, Y12, Y9        \
	VPMULLD   ids, Y11, fraction \
	VPADDQ    Y10, tmp, tmp      \
	VPADDQ    Y10, Y9, Y9        \
	HIGH_HALVES(tmp)             \
	VPADDD    tmp, fraction, fraction

#define LONG_GROUPS(fraction, group, tmp) \
	VPSHUFD  $0xf5, fraction, Y9  \
	VPMULUDQ fraction, Y14, tmp   \
	VPMULUDQ Y9, Y14, Y9          \
	VPMULLD  fraction, Y13, group \
	HIGH_HALVES(tmp)              \
	VPADDD   tmp, group, group    \
	VPSHUFD  $0xf5, group, Y9     \
	VPMULUDQ group, Y15, group    \
	VPMULUDQ Y9, Y15, Y9          \
	HIGH_HALVES(group)

// GROUPS is the body of groupsVector, for one way.
#define GROUPS(FIRST, SECOND, loop) \
	FIRST((SI), Y3, Y0)   \
loop:                     \
	SECOND(Y3, Y4, Y0)    \
	VMOVDQU Y4, (DI)      \
	FIRST(32(SI), Y3, Y1) \
	ADDQ    $32, SI       \
	ADDQ    $32, DI       \
	SUBQ    $8, CX        \
	JG      loop          \
	VZEROUPPER

// func groupsVector(m *Moduli, h *Hash, ids *uint32, n int, out *uint32)
TEXT ·groupsVector(SB), NOSPLIT, $0-40
	MOVQ m+0(FP), R9
	MOVQ h+8(FP), BX
	MOVQ ids+16(FP), SI
	MOVQ n+24(FP), CX
	MOVQ out+32(FP), DI
	CMPB Moduli_narrow(R9), $0
	JEQ  wide
	LOAD_NARROW
	GROUPS(FRACTION, FRACTION_TO_GROUPS, narrowLoop)
	RET

wide:
	CMPB Moduli_wide(R9), $0
	JEQ  long
	LOAD_WIDE
	GROUPS(MOD_PRIME, MOD_GROUPS, wideLoop)
	RET

long:
	LOAD_LONG
	GROUPS(LONG_FRACTION, LONG_GROUPS, longLoop)
	RET

// KEPT_GROUPS is the body of keptGroupsVector, for one way. Y5 is the index of the current vector's first id.
#define KEPT_GROUPS(FIRST, SECOND, loop) \
	VPXOR    Y5, Y5, Y5                   \
	FIRST((SI), Y3, Y0)                   \
	SECOND(Y3, Y4, Y0)                    \
	FIRST(32(SI), Y3, Y1)                 \
loop:                                     \
	VPMULLD  spreadPosition<>(SB), Y4, Y0 \
	VPADDD   Y8, Y0, Y0                   \
	MIX(Y0, Y7, Y1)                       \
	VPCMPGTD Y0, Y6, Y0                   \
	VMOVDQA  Y4, Y2                       \
	SECOND(Y3, Y4, Y1)                    \
	FIRST(64(SI), Y3, Y1)                 \
	CHOOSE(Y0, Y1)                        \
	VPERMD   Y2, Y1, Y2                   \
	VPADDD   Y5, Y1, Y1                   \
	VMOVDQU  Y2, (R8)(DX*4)               \
	VMOVDQU  Y1, (DI)(DX*4)               \
	VPADDD   eights<>(SB), Y5, Y5         \
	NEXT_VECTOR(loop)                     \
	END_CHOOSING

// func keptGroupsVector(m *Moduli, h *Hash, coin *Coin, ids *uint32, n int, at, groups *uint32) int
TEXT ·keptGroupsVector(SB), NOSPLIT, $0-64
	MOVQ m+0(FP), R9
	MOVQ h+8(FP), BX
	MOVQ coin+16(FP), DX
	MOVQ ids+24(FP), SI
	MOVQ n+32(FP), CX
	MOVQ at+40(FP), DI
	MOVQ groups+48(FP), R8
	LOAD_COIN(DX)
	START_CHOOSING
	CMPB Moduli_narrow(R9), $0
	JEQ  wide
	LOAD_NARROW
	KEPT_GROUPS(FRACTION, FRACTION_TO_GROUPS, narrowLoop)
	MOVQ DX, ret+56(FP)
	RET

wide:
	CMPB Moduli_wide(R9), $0
	JEQ  long
	LOAD_WIDE
	KEPT_GROUPS(MOD_PRIME, MOD_GROUPS, wideLoop)
	MOVQ DX, ret+56(FP)
	RET

long:
	LOAD_LONG
	KEPT_GROUPS(LONG_FRACTION, LONG_GROUPS, longLoop)
	MOVQ DX, ret+56(FP)
	RET

// func scanVector(m *Moduli, h *Hash, noise *Coin, ids *uint32, n int, marks *uint8, out *uint32, next []uint32) int
TEXT ·scanVector(SB), NOSPLIT, $0-88
	MOVQ  m+0(FP), R9
	MOVQ  h+8(FP), BX
	MOVQ  noise+16(FP), DX
	MOVQ  ids+24(FP), SI
	MOVQ  n+32(FP), CX
	MOVQ  marks+40(FP), R8
	MOVQ  out+48(FP), DI
	MOVQ  next_base+56(FP), R12
	MOVQ  next_len+64(FP), R13
	LEAQ  (R12)(R13*4), R13
	MOVQ  $const_packBytes, R14
	LOAD_COIN(DX)
	LOAD_NARROW
	START_CHOOSING
	VPXOR Y5, Y5, Y5
	FRACTION((SI), Y3, Y0)
	BIASED_GROUPS(Y3, Y4, Y0)
	FRACTION(32(SI), Y3, Y1)

loop:
	VPMULLD   spreadPosition<>(SB), Y4, Y0
	VPADDD    Y8, Y0, Y0
	MIX(Y0, Y7, Y1)
	VPCMPGTD  Y0, Y6, Y0
	BIASED_GROUPS(Y3, Y4, Y1)
	FRACTION(64(SI), Y3, Y1)
	MOVQ      (R8), BX
	MOVQ      $0, (R8)
	ADDQ      $8, R8
	IMULQ     R14, BX
	SHRQ      $56, BX
	VMOVMSKPS Y0, AX
	ORL       BX, AX
	POPCNTL   AX, BX
	SHLL      $5, AX
	VPADDD    (R11)(AX*1), Y5, Y1
	VMOVDQU   Y1, (DI)(DX*4)
	VPADDD    eights<>(SB), Y5, Y5

	// Each turn loads one more line of the next list.
	PREFETCHT0 (R12)
	ADDQ       $64, R12
	CMPQ       R12, R13
	CMOVQHI    R13, R12

	NEXT_VECTOR(loop)
	END_CHOOSING
	MOVQ DX, ret+80(FP)
	RET
