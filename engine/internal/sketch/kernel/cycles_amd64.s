//go:build !purego

// One row of a 4-cycle count, 32 pairs at a time. The neighbours' rows lie across the lanes, so the inner
// products need no horizontal sums: each step multiplies one pair of buckets of all 32 by the row's own pair.
// The last block runs whole, as in triangles_amd64.s.

#include "go_asm.h"
#include "textflag.h"

#define MULTIPLY(offset, terms) \
	VPMADDWD offset(SI), Y6, Y4 \
	VPADDD   Y4, terms, terms

// SPEND is block.spend for 8 lanes. It leaves the terms as they are.
#define SPEND(offset, terms) \
	VPMAXSD Y12, terms, Y6       \
	VPSUBD  terms, Y6, Y7        \
	VMOVDQU offset(DI), Y4       \
	VMOVDQU (128+offset)(DI), Y5 \
	VPMINSD Y4, Y6, Y6           \
	VPMINSD Y5, Y7, Y7           \
	VPSUBD  Y6, Y4, Y4           \
	VPSUBD  Y7, Y5, Y5           \
	VMOVDQU Y4, offset(DI)       \
	VMOVDQU Y5, (128+offset)(DI) \
	VPADDD  terms, Y11, Y11      \
	VPADDD  Y6, Y10, Y10         \
	VPADDD  Y7, Y9, Y9           \
	VPSUBD  Y7, Y6, Y6           \
	VMOVDQU Y6, (256+offset)(DI)

#define DROP(offset, terms) \
	VPAND  offset(AX)(CX*4), terms, terms \
	VPSUBD terms, Y11, Y11

// ADD_LANES adds the eight lanes of a sum to a field of the sums at DI, in 64 bits.
#define ADD_LANES(y, x, field) \
	VEXTRACTI128 $1, y, X1  \
	VPMOVSXDQ    x, Y0      \
	VPMOVSXDQ    X1, Y1     \
	VPADDQ       Y1, Y0, Y0 \
	VEXTRACTI128 $1, Y0, X1 \
	VPADDQ       X1, X0, X0 \
	VPSRLDQ      $8, X0, X1 \
	VPADDQ       X1, X0, X0 \
	VMOVQ        X0, AX     \
	ADDQ         AX, (field)(DI)

// func productsVector(own *bucketPair, width int, columns *column, blocks *block[int32], n int, start int32, s *sums)
TEXT ·productsVector(SB), NOSPLIT, $0-56
	MOVQ  own+0(FP), R8
	MOVQ  width+8(FP), R9
	MOVQ  columns+16(FP), SI
	MOVQ  blocks+24(FP), DI
	MOVQ  n+32(FP), CX
	VPXOR Y12, Y12, Y12
	VPXOR Y11, Y11, Y11
	VPXOR Y10, Y10, Y10
	VPXOR Y9, Y9, Y9

	MOVL         start+40(FP), AX
	VMOVD        AX, X13
	VPBROADCASTD X13, Y13

block:
	VMOVDQA Y13, Y0
	VMOVDQA Y13, Y1
	VMOVDQA Y13, Y2
	VMOVDQA Y13, Y3
	XORL    DX, DX

pair:
	VPBROADCASTD (R8)(DX*4), Y6
	MULTIPLY(0, Y0)
	MULTIPLY(32, Y1)
	MULTIPLY(64, Y2)
	MULTIPLY(96, Y3)
	ADDQ         $128, SI
	INCQ         DX
	CMPQ         DX, R9
	JLT          pair

	SPEND(0, Y0)
	SPEND(32, Y1)
	SPEND(64, Y2)
	SPEND(96, Y3)
	ADDQ $384, DI
	SUBQ $32, CX
	JG   block

	LEAQ ·beyond(SB), AX
	NEGQ CX
	DROP(0, Y0)
	DROP(32, Y1)
	DROP(64, Y2)
	DROP(96, Y3)
	MOVQ s+48(FP), DI
	ADD_LANES(Y11, X11, sums_raw)
	ADD_LANES(Y10, X10, sums_counted)
	ADD_LANES(Y9, X9, sums_counted+8)
	VZEROUPPER
	RET
