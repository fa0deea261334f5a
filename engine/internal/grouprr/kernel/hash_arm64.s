//go:build !purego

// The NEON kernels that hash ids into groups, t = ((θ·j + φ) mod p) mod m, with no division. narrow_arm64.h has the
// narrow way. Larger primes take the long way, which is line.group of hash.go with each 64-bit product put together
// from 32-bit ones.
//
// A way has two stages, and a coin is a third. Each turn of a loop does them for different ids, so that none waits for
// another, and reads up to two turns ahead.

#include "go_asm.h"
#include "textflag.h"
#include "lanes_arm64.h"
#include "narrow_arm64.h"

// Each way has three macros. LOAD reads the Moduli at R7 and the Hash at R8. The first stage takes the next eight ids
// to V8 and V9, and the second takes those to groups.

#define LOAD_NARROW_ROW \
	LOAD_NARROW(R7, R8) \
	SPLAT_FROM(Moduli_bias(R7), V16)

#define NARROW_FRACTION \
	FLDPQ.P 32(R0), (F4, F5) \
	FRACTION(v4, v5)

#define NARROW_GROUPS \
	BIASED_GROUPS         \
	vsub(s4, v6, v16, v6) \
	vsub(s4, v7, v16, v7)

#define LOAD_LONG \
	SPLAT_FROM(Hash_first(R8), V17)      \
	SPLAT_FROM(Hash_second(R8), V19)     \
	SPLAT_FROM(Moduli_groups(R7), V24)   \
	SPLAT_FROM((Moduli_laps+4)(R7), V25) \
	SPLAT_FROM(Moduli_laps(R7), V26)     \
	MOVWU Hash_phi(R8), R4               \
	MOVD  Moduli_perPrime(R7), R5        \
	MADD  R5, R5, R4, R4                 \
	VDUP  R4, V0.D2                      \
	FSTPQ (F0, F0), START(RSP)

#define LONG_FRACTION_OF(ids, fraction) \
	FLDPQ START(RSP), (F2, F3)  \
	vumlal(s2, ids, v19, v2)    \
	vumlal(s4, ids, v19, v3)    \
	vuzp2(s4, v2, v3, fraction) \
	vmla(s4, ids, v17, fraction)

#define LONG_FRACTION \
	FLDPQ.P 32(R0), (F4, F5) \
	LONG_FRACTION_OF(v4, v8) \
	LONG_FRACTION_OF(v5, v9)

// HIGH_PRODUCT sets d to the high halves of the products of x and y.
#define HIGH_PRODUCT(x, y, d) \
	vumull(s2, x, y, v2) \
	vumull(s4, x, y, v3) \
	vuzp2(s4, v2, v3, d)

#define LONG_GROUPS \
	HIGH_PRODUCT(v8, v26, v6) \
	HIGH_PRODUCT(v9, v26, v7) \
	vmla(s4, v8, v25, v6)     \
	vmla(s4, v9, v25, v7)     \
	HIGH_PRODUCT(v6, v24, v6) \
	HIGH_PRODUCT(v7, v24, v7)

// GROUPS is the body of groupsVector, for one way.
#define GROUPS(FIRST, SECOND, loop) \
	FIRST                    \
loop:                        \
	SECOND                   \
	FSTPQ.P (F6, F7), 32(R9) \
	FIRST                    \
	SUBS    $8, R1           \
	BGT     loop

// func groupsVector(m *Moduli, h *Hash, ids *uint32, n int, out *uint32)
TEXT ·groupsVector(SB), NOSPLIT, $176-40
	MOVD  m+0(FP), R7
	MOVD  h+8(FP), R8
	MOVD  ids+16(FP), R0
	MOVD  n+24(FP), R1
	MOVD  out+32(FP), R9
	MOVBU Moduli_narrow(R7), R4
	CBZ   R4, long
	LOAD_NARROW_ROW
	GROUPS(NARROW_FRACTION, NARROW_GROUPS, narrowLoop)
	RET

long:
	LOAD_LONG
	GROUPS(LONG_FRACTION, LONG_GROUPS, longLoop)
	RET

// KEPT_GROUPS is the body of keptGroupsVector, for one way.
#define KEPT_GROUPS(FIRST, SECOND, loop) \
	FIRST                   \
	SECOND                  \
	FIRST                   \
loop:                       \
	TOSS                    \
	SECOND                  \
	FIRST                   \
	MASK                    \
	APPEND(v12, R10)        \
	APPEND_INDICES(R21, R9) \
	NEXT_TURN(loop)

// func keptGroupsVector(m *Moduli, h *Hash, coin *Coin, ids *uint32, n int, at, groups *uint32) int
TEXT ·keptGroupsVector(SB), NOSPLIT, $176-64
	MOVD  m+0(FP), R7
	MOVD  h+8(FP), R8
	MOVD  coin+16(FP), R11
	MOVD  ids+24(FP), R0
	MOVD  n+32(FP), R1
	MOVD  at+40(FP), R9
	MOVD  groups+48(FP), R10
	START_CHOOSING
	LOAD_COIN(R11)
	MOVBU Moduli_narrow(R7), R4
	CBZ   R4, long
	LOAD_NARROW_ROW
	KEPT_GROUPS(NARROW_FRACTION, NARROW_GROUPS, narrowLoop)
	MOVD  R6, ret+56(FP)
	RET

long:
	LOAD_LONG
	KEPT_GROUPS(LONG_FRACTION, LONG_GROUPS, longLoop)
	MOVD R6, ret+56(FP)
	RET

// func scanVector(m *Moduli, h *Hash, noise *Coin, ids *uint32, n int, marks *uint8, out *uint32, next []uint32) int
TEXT ·scanVector(SB), NOSPLIT, $176-88
	MOVD m+0(FP), R7
	MOVD h+8(FP), R8
	MOVD noise+16(FP), R11
	MOVD ids+24(FP), R0
	MOVD n+32(FP), R1
	MOVD marks+40(FP), R10
	MOVD out+48(FP), R9
	MOVD next_base+56(FP), R12
	MOVD next_len+64(FP), R13
	ADD  R13<<2, R12, R13
	START_CHOOSING
	LOAD_COIN(R11)
	LOAD_NARROW(R7, R8)
	NARROW_FRACTION
	BIASED_GROUPS
	NARROW_FRACTION

loop:
	DRAW
	BELOW
	BIASED_GROUPS
	NARROW_FRACTION
	BYTES(v0, R2)
	MOVD   (R10), R5
	MOVD.P ZR, 8(R10)
	ORR    R5, R2
	PACK(R2)
	APPEND_INDICES(R21, R9)

	// Each turn loads one more line of the next list.
	PRFM (R12), PLDL1KEEP
	ADD  $64, R12
	CMP  R13, R12
	CSEL HI, R13, R12, R12

	NEXT_TURN(loop)
	MOVD R6, ret+80(FP)
	RET
