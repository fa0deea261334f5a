//go:build !purego

// The kernels that read and fill rows.

#include "go_asm.h"
#include "textflag.h"
#include "lanes_amd64.h"

// func denseHitsVector(words *uint64, last int, positions *uint32, n int, at, out *uint32) int
TEXT ·denseHitsVector(SB), NOSPLIT, $0-56
	MOVQ         words+0(FP), R9
	MOVQ         last+8(FP), AX
	MOVQ         positions+16(FP), SI
	MOVQ         n+24(FP), CX
	MOVQ         at+32(FP), R8
	MOVQ         out+40(FP), DI
	VMOVD        AX, X6
	VPBROADCASTD X6, Y6 // keeps the lanes past the end inside the row
	VPCMPEQD     Y7, Y7, Y7
	VPSRLD       $27, Y7, Y7 // 31
	START_CHOOSING

loop:
	VMOVDQU    (SI), Y5
	VPSRLD     $5, Y5, Y3
	VPMINUD    Y6, Y3, Y3
	VPCMPEQD   Y2, Y2, Y2
	VPXOR      Y0, Y0, Y0
	VPGATHERDD Y2, (R9)(Y3*4), Y0 // never Y4, which QEMU before 9.0.3 decodes as no index
	VPANDN     Y7, Y5, Y5
	VPSLLVD    Y5, Y0, Y0 // the position's bit becomes the sign
	CHOOSE(Y0, Y1)
	VPERMD     (R8), Y1, Y1
	VMOVDQU    Y1, (DI)(DX*4)
	ADDQ       $32, R8
	NEXT_VECTOR(loop)
	END_CHOOSING
	MOVQ       DX, ret+48(FP)
	RET

// func fillVector(coin *Coin, words *uint64, n int)
TEXT ·fillVector(SB), NOSPLIT, $0-24
	MOVQ    coin+0(FP), AX
	MOVQ    words+8(FP), DI
	MOVQ    n+16(FP), CX
	SHLQ    $3, CX
	LOAD_COIN(AX)
	VMOVDQU spreadPosition<>(SB), Y5
	VPMULLD ·setLanes+(255*32)(SB), Y5, Y4
	VPADDD  Y8, Y4, Y4 // consecutive positions need an addition, not a product
	VPSLLD  $3, Y5, Y5

loop:
	VMOVDQA   Y4, Y0
	VPADDD    Y5, Y4, Y4
	MIX(Y0, Y7, Y1)
	VPCMPGTD  Y0, Y6, Y0
	VMOVMSKPS Y0, AX
	MOVB      AX, (DI)
	INCQ      DI
	DECQ      CX
	JNZ       loop
	VZEROUPPER
	RET

// func keepVector(coin *Coin, positions *uint32, n int) int
TEXT ·keepVector(SB), NOSPLIT, $0-32
	MOVQ coin+0(FP), AX
	MOVQ positions+8(FP), SI
	MOVQ n+16(FP), CX
	MOVQ SI, DI
	LOAD_COIN(AX)
	START_CHOOSING

loop:
	VMOVDQU  (SI), Y2
	VPMULLD  spreadPosition<>(SB), Y2, Y0
	VPADDD   Y8, Y0, Y0
	MIX(Y0, Y7, Y1)
	VPCMPGTD Y0, Y6, Y0
	CHOOSE(Y0, Y1)
	VPERMD   Y2, Y1, Y1
	VMOVDQU  Y1, (DI)(DX*4)
	NEXT_VECTOR(loop)
	END_CHOOSING
	MOVQ     DX, ret+24(FP)
	RET

// func onesVector(words *uint64, bytes int, out *uint32)
TEXT ·onesVector(SB), NOSPLIT, $0-24
	MOVQ  words+0(FP), SI
	MOVQ  bytes+8(FP), CX
	MOVQ  out+16(FP), DI
	LEAQ  ·setLanes(SB), R11
	VPXOR Y5, Y5, Y5

loop:
	MOVBLZX (SI), AX
	POPCNTL AX, BX
	SHLL    $5, AX
	VPADDD  (R11)(AX*1), Y5, Y0
	VMOVDQU Y0, (DI)
	LEAQ    (DI)(BX*4), DI
	VPADDD  eights<>(SB), Y5, Y5
	INCQ    SI
	DECQ    CX
	JNZ     loop
	VZEROUPPER
	RET

// func prefetchVector(row *LazyRow)
// A table of more than 16 lines belongs to a hub, and is either in cache already or mostly not needed.
TEXT ·prefetchVector(SB), NOSPLIT, $0-8
	MOVQ       row+0(FP), AX
	MOVQ       LazyRow_slots(AX), SI
	MOVQ       (LazyRow_slots+8)(AX), CX
	CMPQ       CX, $256
	JG         done

line:
	PREFETCHT0 (SI)
	ADDQ       $64, SI
	SUBQ       $16, CX
	JGE        line

done:
	RET
