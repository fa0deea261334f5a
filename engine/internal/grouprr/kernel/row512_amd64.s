//go:build !purego

// The AVX-512 kernels that read rows.

#include "go_asm.h"
#include "textflag.h"
#include "lanes512_amd64.h"

// func drawBandAVX512(noise *bandNoise, groups, at *uint32, n int, ones *uint16, doubtful *uint32) int
//
// One register holds a constant for all sixteen rows of a band, and each lane picks its own by its tag.
TEXT ·drawBandAVX512(SB), NOSPLIT, $0-56
	MOVQ      noise+0(FP), R9
	MOVQ      groups+8(FP), SI
	MOVQ      at+16(FP), R8
	MOVQ      n+24(FP), CX
	MOVQ      ones+32(FP), R10
	MOVQ      doubtful+40(FP), DI
	XORL      DX, DX
	LOAD_MIX_512
	SPLAT_512(16, Z28)
	VMOVDQU32 ·laneNumbers(SB), Z5
	VMOVDQU32 bandNoise_first(R9), Z16
	VMOVDQU32 bandNoise_second(R9), Z17
	VMOVDQU32 bandNoise_threshold(R9), Z18
	VMOVDQU32 bandNoise_top(R9), Z19

loop:
	VPSRLD   $const_tagShift, (R8), Z4
	VPMULLD  (SI), Z31, Z0
	VPERMD   Z16, Z4, Z8
	VPERMD   Z17, Z4, Z7
	VPERMD   Z18, Z4, Z6
	VPERMD   Z19, Z4, Z4
	VPADDD   Z8, Z0, Z0
	MIX_512(Z0, Z7, Z1)
	VPCMPGTD Z0, Z6, K2
	VPCMPGTD Z0, Z4, K1
	KMOVW    K2, (R10)
	KXORW    K2, K1, K1
	APPEND_512(Z5, DI, Z3)
	COUNT_512
	VPADDD   Z28, Z5, Z5
	ADDQ     $64, SI
	ADDQ     $64, R8
	ADDQ     $2, R10
	SUBQ     $16, CX
	JG       loop
	END_512(CX)
	MOVQ     DX, ret+48(FP)
	VZEROUPPER
	RET

// func selectAVX512(ones *uint16, at *uint32, n int) int
TEXT ·selectAVX512(SB), NOSPLIT, $0-32
	MOVQ ones+0(FP), R10
	MOVQ at+8(FP), DI
	MOVQ n+16(FP), CX
	MOVQ DI, SI
	SELECT_512(loop)
	MOVQ DX, ret+24(FP)
	VZEROUPPER
	RET

// func denseHitsAVX512(words *uint64, last int, positions *uint32, n int, at, out *uint32) int
TEXT ·denseHitsAVX512(SB), NOSPLIT, $0-56
	MOVQ         words+0(FP), R9
	MOVQ         last+8(FP), AX
	MOVQ         positions+16(FP), SI
	MOVQ         n+24(FP), CX
	MOVQ         at+32(FP), R8
	MOVQ         out+40(FP), DI
	VPBROADCASTD AX, Z6 // keeps the lanes past the end inside the row
	SPLAT_512(1, Z7)
	XORL         DX, DX

loop:
	VMOVDQU32  (SI), Z5
	VPSRLD     $5, Z5, Z3
	VPMINUD    Z6, Z3, Z3
	KXNORW     K0, K0, K2
	VPXOR      X0, X0, X0
	VPGATHERDD (R9)(Z3*4), K2, Z0
	VPROLVD    Z5, Z7, Z5 // a rotation takes its count modulo 32
	VPTESTMD   Z5, Z0, K1
	VMOVDQU32  (R8), Z1
	APPEND_512(Z1, DI, Z1)
	COUNT_512
	ADDQ       $64, SI
	ADDQ       $64, R8
	SUBQ       $16, CX
	JG         loop
	END_512(CX)
	MOVQ       DX, ret+48(FP)
	VZEROUPPER
	RET
