//go:build !purego

// The kernels that read and fill rows.

#include "go_asm.h"
#include "textflag.h"
#include "lanes_amd64.h"

// func lazyHitsAVX2(row *LazyRow, positions *uint32, n int, at, out *uint32) int
//
// Sixty-four positions at a time, in three passes. The first draws the noise, and makes one mask of the hits
// and one of the positions that may be lifted. The second looks those up one by one: they are few, and plain
// loads overlap their cache misses better than a gather does. The third compresses by the final mask.
TEXT ·lazyHitsAVX2(SB), NOSPLIT, $0-48
	MOVQ         row+0(FP), R14
	MOVQ         positions+8(FP), SI
	MOVQ         n+16(FP), CX
	MOVQ         at+24(FP), R8
	MOVQ         out+32(FP), DI
	LEAQ         LazyRow_noise(R14), BX
	LOAD_COIN(BX)
	VPBROADCASTD LazyRow_top(R14), Y9
	VPXOR        signBit<>(SB), Y9, Y9
	MOVQ         LazyRow_slots(R14), R9
	LEAQ         ·setLanes(SB), R11

chunk:
	MOVQ    $64, R10 // the positions in this chunk
	CMPQ    CX, R10
	CMOVQLT CX, R10
	XORL    R12, R12 // hits
	XORL    R13, R13 // draws below top
	XORL    DX, DX

draw:
	VMOVDQU   (SI)(DX*4), Y0
	VPMULLD   spreadPosition<>(SB), Y0, Y0
	VPADDD    Y8, Y0, Y0
	MIX(Y0, Y7, Y1)
	VPCMPGTD  Y0, Y6, Y1
	VPCMPGTD  Y0, Y9, Y2
	VMOVMSKPS Y1, AX
	VMOVMSKPS Y2, BX
	SHLXQ     DX, AX, AX
	SHLXQ     DX, BX, BX
	ORQ       AX, R12
	ORQ       BX, R13
	ADDQ      $8, DX
	CMPQ      DX, R10
	JLT       draw
	XORQ      R12, R13
	BZHIQ     R10, R12, R12
	BZHIQ     R10, R13, R13
	JZ        compress
	MOVL      LazyRow_shift(R14), R15

lookup:
	TZCNTQ R13, AX
	MOVL   (SI)(AX*4), AX
	IMUL3L $(const_spreadPosition-(1<<32)), AX, BX
	SHRXL  R15, BX, BX

slot:
	MOVL    (R9)(BX*4), DX
	XORL    AX, DX
	CMPL    DX, $-const_signBit
	JHI     spilled // another position, and marked
	BLSIQ   R13, AX
	ORQ     R12, AX
	ADDL    DX, DX  // drops the mark
	CMOVQEQ AX, R12
	BLSRQ   R13, R13
	JNZ     lookup

compress:
	MOVBLZX R12, AX
	SHRQ    $8, R12
	POPCNTL AX, BX
	SHLL    $5, AX
	VMOVDQU (R11)(AX*1), Y1
	VPERMD  (R8), Y1, Y1
	VMOVDQU Y1, (DI)
	LEAQ    (DI)(BX*4), DI
	ADDQ    $32, R8
	SUBQ    $8, R10
	JG      compress
	ADDQ    $256, SI
	SUBQ    $64, CX
	JG      chunk
	SUBQ    out+32(FP), DI
	SHRQ    $2, DI
	MOVQ    DI, ret+40(FP)
	VZEROUPPER
	RET

spilled:
	MOVL (LazyRow_slots+8)(R14), DX
	DECL DX
	INCL BX
	ANDL DX, BX
	JMP  slot

// func denseHitsAVX2(words *uint64, last int, positions *uint32, n int, at, out *uint32) int
TEXT ·denseHitsAVX2(SB), NOSPLIT, $0-56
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

// func fillAVX2(coin *Coin, words *uint64, n int)
TEXT ·fillAVX2(SB), NOSPLIT, $0-24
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

// func keepAVX2(coin *Coin, positions *uint32, n int) int
TEXT ·keepAVX2(SB), NOSPLIT, $0-32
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

// func onesAVX2(words *uint64, bytes int, out *uint32)
TEXT ·onesAVX2(SB), NOSPLIT, $0-24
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

// func prefetchAVX2(row, after *LazyRow)
// A table of more than 16 lines belongs to a hub, and is either in cache already or mostly not needed.
TEXT ·prefetchAVX2(SB), NOSPLIT, $0-16
	MOVQ       row+0(FP), AX
	MOVQ       after+8(FP), BX
	PREFETCHT0 (BX)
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
