//go:build !purego

#include "textflag.h"
#include "ones_amd64.h"

// A row is two vectors. The three digits stay in Y0 to Y5.

// LOAD reads the row whose index is at an offset in which.
#define LOAD(offset, left, right) \
	MOVL    offset(BX), AX;     \
	SHLQ    $6, AX;             \
	VMOVDQU (SI)(AX*1), left;   \
	VMOVDQU 32(SI)(AX*1), right

// FETCH prefetches the two rows whose indexes are at an offset from R8.
#define FETCH(offset) \
	MOVL       offset(R8), R9;      \
	MOVL       (offset+4)(R8), R10; \
	SHLQ       $6, R9;              \
	SHLQ       $6, R10;             \
	PREFETCHT0 (SI)(R9*1);          \
	PREFETCHT0 (SI)(R10*1)

// TWO_ROWS adds two rows to the lowest digit, and leaves their carries.
#define TWO_ROWS(offset, left, right) \
	FETCH(offset);              \
	LOAD(offset, left, right);  \
	LOAD((offset+4), Y12, Y13); \
	ADD256(left, Y12, Y0);      \
	ADD256(right, Y13, Y1)

// FOUR_ROWS adds four rows to the lowest two digits, and leaves their carries.
#define FOUR_ROWS(offset, left, right) \
	TWO_ROWS(offset, left, right);  \
	TWO_ROWS((offset+8), Y10, Y11); \
	ADD256(left, Y10, Y2);          \
	ADD256(right, Y11, Y3)

// RIPPLE adds one vector to three digits.
#define RIPPLE(x, ones, twos, fours) \
	VPAND x, ones, Y14;    \
	VPXOR x, ones, ones;   \
	VPAND Y14, twos, x;    \
	VPXOR Y14, twos, twos; \
	VPXOR x, fours, fours

// func addRowsAVX2(digits *[3]Cut, carries, rows *Cut, which *uint32, n int)
TEXT ·addRowsAVX2(SB), NOSPLIT, $0-40
	MOVQ  digits+0(FP), DX
	MOVQ  carries+8(FP), DI
	MOVQ  rows+16(FP), SI
	MOVQ  which+24(FP), BX
	MOVQ  n+32(FP), CX
	VPXOR X0, X0, X0
	VPXOR X1, X1, X1
	VPXOR X2, X2, X2
	VPXOR X3, X3, X3
	VPXOR X4, X4, X4
	VPXOR X5, X5, X5

one:
	TESTQ $7, CX
	JZ    eight
	LOAD(0, Y6, Y7)
	RIPPLE(Y6, Y0, Y2, Y4)
	RIPPLE(Y7, Y1, Y3, Y5)
	ADDQ  $4, BX
	DECQ  CX
	JMP   one

eight:
	SUBQ    $8, CX
	JB      done
	LEAQ    128(BX), R8 // 32 rows ahead, where there are that many
	CMPQ    CX, $32
	CMOVQLT BX, R8
	FOUR_ROWS(0, Y6, Y7)
	FOUR_ROWS(16, Y8, Y9)
	ADD256(Y6, Y8, Y4)
	ADD256(Y7, Y9, Y5)
	VMOVDQU Y6, (DI)
	VMOVDQU Y7, 32(DI)
	ADDQ    $64, DI
	ADDQ    $32, BX
	JMP     eight

done:
	VMOVDQU Y0, (DX)
	VMOVDQU Y1, 32(DX)
	VMOVDQU Y2, 64(DX)
	VMOVDQU Y3, 96(DX)
	VMOVDQU Y4, 128(DX)
	VMOVDQU Y5, 160(DX)
	VZEROUPPER
	RET
