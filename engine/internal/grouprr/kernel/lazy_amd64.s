//go:build !purego

// The kernels of LazyRow.Hits, for up to lazyChunk positions. Each makes three passes, so that it leaves only three
// loops whose ends the processor must guess. The first draws the noise: it stores a bit for each hit, and lists the
// positions that may be lifted. The second looks those up one by one: they are few, and plain loads overlap their
// cache misses better than a gather does. The third compresses by the bits.

#include "go_asm.h"
#include "textflag.h"
#include "lanes_amd64.h"
#include "lanes512_amd64.h"

// The frame holds the bits, and then the indices of the doubtful positions, each with a vector to spare.
#define ONES 0
#define DOUBTFUL (const_lazyChunk/8+8)

// LOOK_UP is the second pass, over DX indices, for the row at R14 and the positions at SI.
#define LOOK_UP \
	TESTQ  DX, DX                                  \
	JZ     compress                                \
	MOVL   LazyRow_shift(R14), R15                 \
	MOVQ   LazyRow_slots(R14), R9                  \
	JMP    lookup                                  \
spilled:                                           \
	MOVL   (LazyRow_slots+8)(R14), R12             \
	DECL   R12                                     \
	INCL   BX                                      \
	ANDL   R12, BX                                 \
	JMP    slot                                    \
lookup:                                            \
	MOVL   (DOUBTFUL-4)(SP)(DX*4), R13             \
	MOVL   (SI)(R13*4), AX                         \
	IMUL3L $(const_spreadPosition-(1<<32)), AX, BX \
	SHRXL  R15, BX, BX                             \
slot:                                              \
	MOVL   (R9)(BX*4), R12                         \
	XORL   AX, R12                                 \
	CMPL   R12, $-const_signBit                    \
	JHI    spilled                                 \
	XORL   AX, AX                                  \
	ADDL   R12, R12                                \
	SETEQ  AX                                      \
	MOVL   R13, BX                                 \
	ANDL   $7, BX                                  \
	SHRL   $3, R13                                 \
	SHLXL  BX, AX, AX                              \
	ORB    AX, ONES(SP)(R13*1)                     \
	DECQ   DX                                      \
	JNZ    lookup                                  \
compress:

// func lazyHitsVector(row *LazyRow, positions *uint32, n int, at, out *uint32) int
TEXT ·lazyHitsVector(SB), 0, $4304-48
	MOVQ         row+0(FP), R14
	MOVQ         positions+8(FP), SI
	MOVQ         n+16(FP), CX
	LEAQ         LazyRow_noise(R14), BX
	LOAD_COIN(BX)
	VPBROADCASTD LazyRow_top(R14), Y9
	VPXOR        signBit<>(SB), Y9, Y9
	VPXOR        Y5, Y5, Y5
	START_CHOOSING
	LEAQ         ONES(SP), DI

draw:
	VMOVDQU   (SI), Y0
	VPMULLD   spreadPosition<>(SB), Y0, Y0
	VPADDD    Y8, Y0, Y0
	MIX(Y0, Y7, Y1)
	VPCMPGTD  Y0, Y6, Y1
	VPCMPGTD  Y0, Y9, Y2
	VMOVMSKPS Y1, R12
	VMOVMSKPS Y2, AX
	MOVB      R12, (DI)
	INCQ      DI
	XORL      R12, AX
	POPCNTL   AX, BX
	SHLL      $5, AX
	VPADDD    (R11)(AX*1), Y5, Y1
	VMOVDQU   Y1, DOUBTFUL(SP)(DX*4)
	VPADDD    eights<>(SB), Y5, Y5
	NEXT_VECTOR(draw)
	END_CHOOSING
	MOVQ      positions+8(FP), SI
	LOOK_UP
	MOVQ      at+24(FP), SI
	MOVQ      n+16(FP), CX
	MOVQ      out+32(FP), DI
	START_CHOOSING
	LEAQ      ONES(SP), R8

select:
	MOVBLZX (R8), AX
	INCQ    R8
	POPCNTL AX, BX
	SHLL    $5, AX
	VMOVDQU (R11)(AX*1), Y1
	VPERMD  (SI), Y1, Y1
	VMOVDQU Y1, (DI)(DX*4)
	NEXT_VECTOR(select)
	END_CHOOSING
	MOVQ    DX, ret+40(FP)
	RET

// func lazyHitsAVX512(row *LazyRow, positions *uint32, n int, at, out *uint32) int
TEXT ·lazyHitsAVX512(SB), 0, $4304-48
	MOVQ         row+0(FP), R14
	MOVQ         positions+8(FP), SI
	MOVQ         n+16(FP), CX
	LOAD_MIX_512
	SPLAT_512(16, Z28)
	SPLAT_512(const_signBit, Z0)
	VPBROADCASTD (LazyRow_noise+Coin_first)(R14), Z8
	VPBROADCASTD (LazyRow_noise+Coin_second)(R14), Z7
	VPXORD.BCST  (LazyRow_noise+Coin_threshold)(R14), Z0, Z6
	VPXORD.BCST  LazyRow_top(R14), Z0, Z9
	VMOVDQU32    ·laneNumbers(SB), Z5
	LEAQ         ONES(SP), R8
	LEAQ         DOUBTFUL(SP), DI
	XORL         DX, DX

draw:
	VPMULLD  (SI), Z31, Z0
	VPADDD   Z8, Z0, Z0
	MIX_512(Z0, Z7, Z1)
	VPCMPGTD Z0, Z6, K2
	VPCMPGTD Z0, Z9, K1
	KMOVW    K2, (R8)
	KXORW    K2, K1, K1
	APPEND_512(Z5, DI, Z1)
	COUNT_512
	VPADDD   Z28, Z5, Z5
	ADDQ     $64, SI
	ADDQ     $2, R8
	SUBQ     $16, CX
	JG       draw
	END_512(CX)
	MOVQ     positions+8(FP), SI
	LOOK_UP
	MOVQ     at+24(FP), SI
	MOVQ     n+16(FP), CX
	MOVQ     out+32(FP), DI
	LEAQ     ONES(SP), R10
	XORL     DX, DX

select:
	KMOVW     (R10), K1
	VMOVDQU32 (SI), Z0
	APPEND_512(Z0, DI, Z0)
	COUNT_512
	ADDQ      $64, SI
	ADDQ      $2, R10
	SUBQ      $16, CX
	JG        select
	END_512(CX)
	MOVQ      DX, ret+40(FP)
	VZEROUPPER
	RET
