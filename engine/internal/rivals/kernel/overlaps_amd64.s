//go:build !purego

#include "textflag.h"
#include "ones_amd64.h"

// Ones are counted by looking each nibble up in a table of 16 bytes (Muła, Kurz and Lemire, The Computer Journal
// 2018). The fixed row is split into its low and high nibbles once for four other rows, and those halves serve as the
// masks of the look-up, so the AND of the rows costs nothing more. The four sums are then packed into the 16-bit
// parts of each quadword, and share one reduction across the vector. Rows that are left over go one at a time.

// ADDRESS points a register at the row whose index is at an offset in which.
#define ADDRESS(offset, pointer) \
	MOVL  offset(R13), pointer; \
	IMULQ R12, pointer;         \
	ADDQ  DX, pointer

// SPLIT loads a vector of the fixed row, as its low and high nibbles.
#define SPLIT(LOAD, AND, low, high, mask) \
	LOAD   (SI)(AX*1), low;  \
	VPSRLW $4, low, high;    \
	AND    mask, low, low;   \
	AND    mask, high, high

// COUNT adds to the bytes of sum the ones that a vector of another row shares with the fixed one.
#define COUNT(LOAD, AND, pointer, low, high, a, b, table, sum) \
	LOAD    (pointer)(AX*1), a; \
	VPSRLW  $4, a, b;           \
	AND     low, a, a;          \
	AND     high, b, b;         \
	VPSHUFB a, table, a;        \
	VPSHUFB b, table, b;        \
	VPADDB  a, sum, sum;        \
	VPADDB  b, sum, sum

#define ZERO_SUMS \
	VPXOR X4, X4, X4; \
	VPXOR X5, X5, X5; \
	VPXOR X6, X6, X6; \
	VPXOR X7, X7, X7; \
	XORL  AX, AX

#define STORE_FOUR \
	VPADDD  (DI), X4, X4; \
	VMOVDQU X4, (DI);     \
	ADDQ    $16, DI;      \
	ADDQ    $16, R13;     \
	SUBQ    $4, CX

#define STORE_ONE \
	VMOVD X4, AX;   \
	ADDL  AX, (DI); \
	ADDQ  $4, DI;   \
	ADDQ  $4, R13;  \
	DECQ  CX

#define COUNT256(pointer, sum) COUNT(VMOVDQU, VPAND, pointer, Y0, Y1, Y2, Y3, Y8, sum)
#define COUNT512(pointer, sum) COUNT(VMOVDQU64, VPANDQ, pointer, Z0, Z1, Z2, Z3, Z8, sum)

// func overlapsAVX2(counts *uint32, row *uint64, bytes int, others *uint64, stride int, which *uint32, n int)
TEXT ·overlapsAVX2(SB), NOSPLIT, $0-56
	MOVQ           counts+0(FP), DI
	MOVQ           row+8(FP), SI
	MOVQ           bytes+16(FP), BX
	MOVQ           others+24(FP), DX
	MOVQ           stride+32(FP), R12
	MOVQ           which+40(FP), R13
	MOVQ           n+48(FP), CX
	VBROADCASTI128 nibbleOnes<>(SB), Y8
	VPBROADCASTD   lowNibble<>(SB), Y9
	VPXOR          X10, X10, X10

next:
	TESTQ CX, CX
	JZ    done
	ZERO_SUMS
	ADDRESS(0, R8)
	CMPQ  CX, $4
	JB    one
	ADDRESS(4, R9)
	ADDRESS(8, R10)
	ADDRESS(12, R11)

four:
	SPLIT(VMOVDQU, VPAND, Y0, Y1, Y9)
	COUNT256(R8, Y4)
	COUNT256(R9, Y5)
	COUNT256(R10, Y6)
	COUNT256(R11, Y7)
	ADDQ    $32, AX
	CMPQ    AX, BX
	JB      four
	VPSADBW Y10, Y4, Y4
	PACK($16, Y5, Y10, Y4)
	PACK($32, Y6, Y10, Y4)
	PACK($48, Y7, Y10, Y4)
	FOLD
	STORE_FOUR
	JMP     next

one:
	SPLIT(VMOVDQU, VPAND, Y0, Y1, Y9)
	COUNT256(R8, Y4)
	ADDQ    $32, AX
	CMPQ    AX, BX
	JB      one
	VPSADBW Y10, Y4, Y4
	FOLD
	STORE_ONE
	JMP     next

done:
	VZEROUPPER
	RET

// func overlapsAVX512(counts *uint32, row *uint64, bytes int, others *uint64, stride int, which *uint32, n int)
TEXT ·overlapsAVX512(SB), NOSPLIT, $0-56
	MOVQ            counts+0(FP), DI
	MOVQ            row+8(FP), SI
	MOVQ            bytes+16(FP), BX
	MOVQ            others+24(FP), DX
	MOVQ            stride+32(FP), R12
	MOVQ            which+40(FP), R13
	MOVQ            n+48(FP), CX
	VBROADCASTI32X4 nibbleOnes<>(SB), Z8
	VPBROADCASTD    lowNibble<>(SB), Z9
	VPXOR           X10, X10, X10

next:
	TESTQ CX, CX
	JZ    done
	ZERO_SUMS
	ADDRESS(0, R8)
	CMPQ  CX, $4
	JB    one
	ADDRESS(4, R9)
	ADDRESS(8, R10)
	ADDRESS(12, R11)

four:
	SPLIT(VMOVDQU64, VPANDQ, Z0, Z1, Z9)
	COUNT512(R8, Z4)
	COUNT512(R9, Z5)
	COUNT512(R10, Z6)
	COUNT512(R11, Z7)
	ADDQ    $64, AX
	CMPQ    AX, BX
	JB      four
	VPSADBW Z10, Z4, Z4
	PACK($16, Z5, Z10, Z4)
	PACK($32, Z6, Z10, Z4)
	PACK($48, Z7, Z10, Z4)
	HALVE
	FOLD
	STORE_FOUR
	JMP     next

one:
	SPLIT(VMOVDQU64, VPANDQ, Z0, Z1, Z9)
	COUNT512(R8, Z4)
	ADDQ    $64, AX
	CMPQ    AX, BX
	JB      one
	VPSADBW Z10, Z4, Z4
	HALVE
	FOLD
	STORE_ONE
	JMP     next

done:
	VZEROUPPER
	RET
