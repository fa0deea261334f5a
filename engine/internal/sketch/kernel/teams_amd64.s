//go:build !purego

// Circle.Select. Each step hashes a vector of nodes, moves those on the arc to its front, and stores it whole; the
// next store then begins where they end. Loads are masked, so nothing past the list is read.
//
//	SI  nodes    CX  how many are left    DI  dst    AX  how many were selected

#include "go_asm.h"
#include "textflag.h"

#define CONSTANT(value, x, vector) \
	MOVL         value, DX \
	VMOVD        DX, x     \
	VPBROADCASTD x, vector

// func selectAVX512(dst, nodes *uint32, n int, c Circle, arc Arc) int
TEXT ·selectAVX512(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ nodes+8(FP), SI
	MOVQ n+16(FP), CX
	CONSTANT(c_first+24(FP), X8, Z8)
	CONSTANT(c_second+28(FP), X9, Z9)
	CONSTANT(arc_From+32(FP), X10, Z10)
	CONSTANT(arc_Width+36(FP), X11, Z11)
	CONSTANT($const_firstFactor, X12, Z12)
	CONSTANT($const_secondFactor, X13, Z13)
	CONSTANT($const_thirdFactor, X14, Z14)
	XORL AX, AX
	MOVL $-1, R8
	MOVL $16, R9

step:
	MOVQ          CX, DX
	CMPQ          CX, R9
	CMOVQGT       R9, DX
	BZHIL         DX, R8, DX
	KMOVW         DX, K1
	PREFETCHT0    2048(SI)
	VMOVDQU32.Z   (SI), K1, Z0
	VPXORD        Z8, Z0, Z1
	VPMULLD       Z12, Z1, Z1
	VPSRLD        $15, Z1, Z2
	VPXORD        Z2, Z1, Z1
	VPADDD        Z9, Z1, Z1
	VPMULLD       Z13, Z1, Z1
	VPSRLD        $15, Z1, Z2
	VPXORD        Z2, Z1, Z1
	VPMULLD       Z14, Z1, Z1
	VPSUBD        Z10, Z1, Z1
	VPCMPUD       $1, Z11, Z1, K1, K2 // below the width
	VPCOMPRESSD   Z0, K2, Z1
	VMOVDQU32     Z1, (DI)(AX*4)
	KMOVW         K2, DX
	POPCNTL       DX, DX
	ADDQ          DX, AX
	ADDQ          $64, SI
	SUBQ          R9, CX
	JG            step

	MOVQ AX, ret+40(FP)
	VZEROUPPER
	RET

// func selectAVX2(dst, nodes *uint32, n int, c Circle, arc Arc) int
TEXT ·selectAVX2(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DI
	MOVQ nodes+8(FP), SI
	MOVQ n+16(FP), CX
	CONSTANT(c_first+24(FP), X8, Y8)
	CONSTANT(c_second+28(FP), X9, Y9)
	CONSTANT(arc_From+32(FP), X10, Y10)
	CONSTANT(arc_Width+36(FP), X11, Y11)
	CONSTANT($const_firstFactor, X12, Y12)
	CONSTANT($const_secondFactor, X13, Y13)
	CONSTANT($const_thirdFactor, X14, Y14)
	XORL AX, AX
	LEAQ ·packings(SB), R8

	VMOVD        CX, X7
	VPBROADCASTD X7, Y7
	VPMOVZXWD    ·ascending(SB), Y0
	VPSUBD       Y7, Y0, Y7         // negative in the lanes that are within the list
	CONSTANT($8, X6, Y6)

step:
	PREFETCHT0 2048(SI)
	VPMASKMOVD (SI), Y7, Y0
	VPXOR      Y8, Y0, Y1
	VPMULLD    Y12, Y1, Y1
	VPSRLD     $15, Y1, Y2
	VPXOR      Y2, Y1, Y1
	VPADDD     Y9, Y1, Y1
	VPMULLD    Y13, Y1, Y1
	VPSRLD     $15, Y1, Y2
	VPXOR      Y2, Y1, Y1
	VPMULLD    Y14, Y1, Y1
	VPSUBD     Y10, Y1, Y1
	VPMAXUD    Y11, Y1, Y2
	VPCMPEQD   Y2, Y1, Y1  // not below the width
	VPANDN     Y7, Y1, Y1
	VMOVMSKPS  Y1, DX
	VPMOVZXBD  (R8)(DX*8), Y1
	VPERMD     Y0, Y1, Y1
	VMOVDQU    Y1, (DI)(AX*4)
	POPCNTL    DX, DX
	ADDQ       DX, AX
	VPADDD     Y6, Y7, Y7
	ADDQ       $32, SI
	SUBQ       $8, CX
	JG         step

	MOVQ AX, ret+40(FP)
	VZEROUPPER
	RET
