//go:build !purego

// The kernel of Lister. Each lane has a row, an id and a column. It hashes the id in the narrow way of hash_amd64.s,
// tosses the row's noise at that group, and keeps the entry if the noise has a 1 or the column is marked. A group keeps
// its floatBias, which the coin's constants and the column cancel.
//
// A turn has four stages, each for different columns, since one takes longer than the scheduler overlaps by itself.

#include "go_asm.h"
#include "textflag.h"
#include "lanes_amd64.h"

// FRACTION takes the ids in Y11, with the lanes at SI plus the given offset, to Y1.
#define FRACTION(first, second, start) \
	VPMULLD second, Y11, Y0          \
	VPMULLD first, Y11, Y1           \
	VPADDD  Y10, Y11, Y11            \
	VPSRAD  $const_extraBits, Y0, Y0 \
	VPADDD  start, Y1, Y1            \
	VPADDD  Y0, Y1, Y1

// LATER_FRACTION is for the lanes that lie so many strides after SI.
#define LATER_FRACTION(turns) \
	FRACTION(listLanes_first(SI)(R8*turns), listLanes_second(SI)(R8*turns), listLanes_start(SI)(R8*turns))

// GROUPS takes Y1 to Y2.
#define GROUPS \
	VCVTDQ2PS    Y1, Y2                            \
	VMOVAPS      Y2, Y0                            \
	VFMADD213PS  Moduli_quotientStart(R9), Y13, Y0 \
	VFMADD213PS  Y14, Y15, Y2                      \
	VROUNDPS     $9, Y0, Y0                        \
	VFNMADD231PS Y12, Y0, Y2

// NOISE takes Y2, with the lanes at SI, to a mask in Y3 and entries in Y4.
#define NOISE \
	VPMULLD  Y8, Y2, Y3                      \
	VPSLLVD  Y9, Y2, Y4                      \
	VPADDD   Y5, Y4, Y4                      \
	VPADDD   Y7, Y5, Y5                      \
	VPADDD   listLanes_coinFirst(SI), Y3, Y3 \
	MIX(Y3, listLanes_coinSecond(SI), Y0)    \
	VPCMPGTD Y3, Y6, Y3

// func listVector(m *Moduli, args *listing, out *uint32) int
TEXT ·listVector(SB), NOSPLIT, $0-32
	MOVQ         m+0(FP), R9
	MOVQ         args+8(FP), BX
	MOVQ         out+16(FP), DI
	LEAQ         ·setLanes(SB), R11
	VBROADCASTSS Moduli_restSlope(R9), Y15
	VBROADCASTSS Moduli_restStart(R9), Y14
	VBROADCASTSS Moduli_quotientSlope(R9), Y13
	VBROADCASTSS Moduli_groupsFloat(R9), Y12
	VMOVDQU      listing_ids(BX), Y11
	VPBROADCASTD listing_step(BX), Y10
	VPBROADCASTD listing_shift(BX), Y9
	VMOVDQU      spreadPosition<>(SB), Y8
	VMOVDQU      eights<>(SB), Y7
	VPBROADCASTD listing_threshold(BX), Y6
	VPXOR        signBit<>(SB), Y6, Y6
	VPBROADCASTD listing_column(BX), Y5
	VPADDD       ·laneNumbers(SB), Y5, Y5
	MOVQ         listing_lanes(BX), SI
	MOVQ         listing_stride(BX), R8

	// CX counts the turns up to zero, and R10 is the end of their marks.
	MOVQ listing_turns(BX), CX
	MOVQ listing_marks(BX), R10
	ADDQ CX, R10
	NEGQ CX

	FRACTION(listLanes_first(SI), listLanes_second(SI), listLanes_start(SI))
	GROUPS
	LATER_FRACTION(1)
	NOISE
	GROUPS
	LATER_FRACTION(2)

turn:
	ADDQ      R8, SI
	VMOVMSKPS Y3, AX
	ORB       (R10)(CX*1), AX
	POPCNTL   AX, BX
	SHLL      $5, AX
	VMOVDQU   (R11)(AX*1), Y0
	VPERMD    Y4, Y0, Y0
	VMOVDQU   Y0, (DI)
	LEAQ      (DI)(BX*4), DI
	NOISE
	GROUPS
	LATER_FRACTION(2)
	INCQ      CX
	JNZ       turn

	SUBQ out+16(FP), DI
	SHRQ $2, DI
	MOVQ DI, ret+24(FP)
	VZEROUPPER
	RET
