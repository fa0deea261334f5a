//go:build !purego

#include "textflag.h"

// A row is four vectors. The three digits stay in V0 to V11.

// LOAD reads the next row.
#define LOAD(a, b, c, d) \
	MOVWU.P 4(R4), R6;      \
	ADD     R6<<6, R2, R6;  \
	VLD1    (R6), [a.B16, b.B16, c.B16, d.B16]

// FULL adds the bits of a and b to those of sum, and leaves the carries in a. Where a and b differ, the carry is the
// old sum.
#define FULL(a, b, sum) \
	VEOR a.B16, b.B16, b.B16;   \
	VBIT b.B16, sum.B16, a.B16; \
	VEOR b.B16, sum.B16, sum.B16

// TWO_ROWS adds two rows to the lowest digit, and leaves their carries.
#define TWO_ROWS(a, b, c, d) \
	LOAD(a, b, c, d);         \
	LOAD(V24, V25, V26, V27); \
	FULL(a, V24, V0);         \
	FULL(b, V25, V1);         \
	FULL(c, V26, V2);         \
	FULL(d, V27, V3)

// FOUR_ROWS adds four rows to the lowest two digits, and leaves their carries.
#define FOUR_ROWS(a, b, c, d) \
	TWO_ROWS(a, b, c, d);         \
	TWO_ROWS(V20, V21, V22, V23); \
	FULL(a, V20, V4);             \
	FULL(b, V21, V5);             \
	FULL(c, V22, V6);             \
	FULL(d, V23, V7)

// RIPPLE adds one vector to three digits.
#define RIPPLE(x, ones, twos, fours) \
	VAND x.B16, ones.B16, V24.B16;    \
	VEOR x.B16, ones.B16, ones.B16;   \
	VAND V24.B16, twos.B16, x.B16;    \
	VEOR V24.B16, twos.B16, twos.B16; \
	VEOR x.B16, fours.B16, fours.B16

#define ZERO(a, b, c, d) \
	VMOVI $0, a.B16; \
	VMOVI $0, b.B16; \
	VMOVI $0, c.B16; \
	VMOVI $0, d.B16

// func addRowsNEON(digits *[3]Cut, carries, rows *Cut, which *uint32, n int)
TEXT ·addRowsNEON(SB), NOSPLIT, $0-40
	MOVD digits+0(FP), R0
	MOVD carries+8(FP), R1
	MOVD rows+16(FP), R2
	MOVD which+24(FP), R4
	MOVD n+32(FP), R5
	ZERO(V0, V1, V2, V3)
	ZERO(V4, V5, V6, V7)
	ZERO(V8, V9, V10, V11)

one:
	TST $7, R5
	BEQ eight
	LOAD(V12, V13, V14, V15)
	RIPPLE(V12, V0, V4, V8)
	RIPPLE(V13, V1, V5, V9)
	RIPPLE(V14, V2, V6, V10)
	RIPPLE(V15, V3, V7, V11)
	SUB $1, R5
	B   one

eight:
	CBZ    R5, done
	FOUR_ROWS(V12, V13, V14, V15)
	FOUR_ROWS(V16, V17, V18, V19)
	FULL(V12, V16, V8)
	FULL(V13, V17, V9)
	FULL(V14, V18, V10)
	FULL(V15, V19, V11)
	VST1.P [V12.B16, V13.B16, V14.B16, V15.B16], 64(R1)
	SUB    $8, R5
	B      eight

done:
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R0)
	VST1.P [V4.B16, V5.B16, V6.B16, V7.B16], 64(R0)
	VST1   [V8.B16, V9.B16, V10.B16, V11.B16], (R0)
	RET
