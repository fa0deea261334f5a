//go:build !purego

// The steps of a Band of eight rows, in AVX2. The first gives each row a lane, and goes along the tile's columns with
// the loop of keptGroupsVector. In the others one register holds a constant for all rows, and each lane picks its own
// by its tag.

#include "go_asm.h"
#include "textflag.h"
#include "lanes_amd64.h"
#include "narrow_amd64.h"

SPLAT(hitBit, (1<<const_hitShift))
SPLAT(columnBits, ((1<<const_hitShift)-1))

// COLUMN_FRACTION takes the id of a later column to Y3.
#define COLUMN_FRACTION(later) \
	VPBROADCASTD (4*later)(SI), Y3 \
	FRACTION(Y3, Y3, Y1)

// func hashBandVector(b *Band, ids *uint32, columns int, groups, at *uint32) int
TEXT ·hashBandVector(SB), NOSPLIT, $0-48
	MOVQ         b+0(FP), R13
	MOVQ         ids+8(FP), SI
	MOVQ         columns+16(FP), CX
	MOVQ         groups+24(FP), R8
	MOVQ         at+32(FP), DI
	MOVQ         Band_moduli(R13), R9
	LOAD_NARROW_MODULI
	VMOVDQU      (Band_lanes+bandLanes_slopeHigh)(R13), Y11
	VMOVDQU      (Band_lanes+bandLanes_slopeLow)(R13), Y10
	VMOVDQU      (Band_lanes+bandLanes_startLow)(R13), Y9
	VMOVDQU      (Band_lanes+bandLanes_first)(R13), Y8
	VMOVDQU      (Band_lanes+bandLanes_second)(R13), Y7

	// A lane without a row gets the threshold 0, so it keeps nothing.
	MOVQ         Band_to(R13), AX
	SUBQ         Band_from(R13), AX
	VMOVD        AX, X0
	VPBROADCASTD X0, Y0
	VPCMPGTD     ·laneNumbers(SB), Y0, Y0
	VPBROADCASTD Band_threshold(R13), Y6
	VPAND        Y0, Y6, Y6
	VPXOR        signBit<>(SB), Y6, Y6

	START_CHOOSING
	LEAQ  ·setTags(SB), R12
	VPXOR Y5, Y5, Y5 // the column
	COLUMN_FRACTION(0)
	BIASED_GROUPS(Y3, Y4, Y0)
	COLUMN_FRACTION(1)

column:
	VPMULLD  spreadPosition<>(SB), Y4, Y0
	VPADDD   Y8, Y0, Y0
	MIX(Y0, Y7, Y1)
	VPCMPGTD Y0, Y6, Y0
	VMOVDQA  Y4, Y2
	BIASED_GROUPS(Y3, Y4, Y1)
	COLUMN_FRACTION(2)
	CHOOSE(Y0, Y1)
	VPERMD   Y2, Y1, Y2
	VPADDD   (R12)(AX*1), Y5, Y1
	VMOVDQU  Y2, (R8)(DX*4)
	VMOVDQU  Y1, (DI)(DX*4)
	VPADDD   ones<>(SB), Y5, Y5
	ADDQ     BX, DX
	ADDQ     $4, SI
	CMPQ     SI, R10
	JCS      column

	MOVQ DX, ret+40(FP)
	VZEROUPPER
	RET

// func drawBandVector(noise *bandNoise, groups, at *uint32, n int, doubtful *uint32) int
TEXT ·drawBandVector(SB), NOSPLIT, $0-48
	MOVQ    noise+0(FP), R9
	MOVQ    groups+8(FP), SI
	MOVQ    at+16(FP), R8
	MOVQ    n+24(FP), CX
	MOVQ    doubtful+32(FP), DI
	VMOVDQU bandNoise_first(R9), Y12
	VMOVDQU bandNoise_second(R9), Y13
	VMOVDQU bandNoise_threshold(R9), Y14
	VMOVDQU bandNoise_top(R9), Y15
	VPXOR   Y5, Y5, Y5
	START_CHOOSING

loop:
	VMOVDQU  (R8), Y3
	VPSRLD   $const_tagShift, Y3, Y4
	VMOVDQU  (SI), Y0
	VPMULLD  spreadPosition<>(SB), Y0, Y0
	VPERMD   Y12, Y4, Y8
	VPERMD   Y13, Y4, Y7
	VPERMD   Y14, Y4, Y6
	VPERMD   Y15, Y4, Y9
	VPADDD   Y8, Y0, Y0
	MIX(Y0, Y7, Y1)
	VPCMPGTD Y0, Y6, Y1
	VPCMPGTD Y0, Y9, Y2
	VPXOR    Y1, Y2, Y2
	VPAND    hitBit<>(SB), Y1, Y1
	VPOR     Y1, Y3, Y3
	VMOVDQU  Y3, (R8)
	ADDQ     $32, R8
	CHOOSE(Y2, Y1)
	VPADDD   Y5, Y1, Y1
	VMOVDQU  Y1, (DI)(DX*4)
	VPADDD   eights<>(SB), Y5, Y5
	NEXT_VECTOR(loop)
	END_CHOOSING
	MOVQ     DX, ret+40(FP)
	RET

// func selectVector(at *uint32, n int, column, row uint32, lower, upper *uint32) int
TEXT ·selectVector(SB), NOSPLIT, $0-48
	MOVQ         at+0(FP), SI
	MOVQ         n+8(FP), CX
	MOVL         column+16(FP), AX
	VMOVD        AX, X6
	VPBROADCASTD X6, Y6
	MOVL         row+20(FP), AX
	VMOVD        AX, X7
	VPBROADCASTD X7, Y7
	MOVQ         lower+24(FP), DI
	MOVQ         upper+32(FP), R8
	START_CHOOSING

loop:
	VMOVDQU  (SI), Y0
	VPAND    columnBits<>(SB), Y0, Y2
	VPSRLD   $const_tagShift, Y0, Y3
	VPSLLD   $(31-const_hitShift), Y0, Y0
	VPADDD   Y6, Y2, Y2
	VPADDD   Y7, Y3, Y3
	VPCMPGTD Y2, Y3, Y1
	VPAND    Y1, Y0, Y0
	CHOOSE(Y0, Y1)
	VPERMD   Y2, Y1, Y2
	VPERMD   Y3, Y1, Y3
	VMOVDQU  Y2, (DI)(DX*4)
	VMOVDQU  Y3, (R8)(DX*4)
	NEXT_VECTOR(loop)
	END_CHOOSING
	MOVQ     DX, ret+40(FP)
	RET
