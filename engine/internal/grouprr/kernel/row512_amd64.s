//go:build !purego

// The AVX-512 kernels that read rows.

#include "go_asm.h"
#include "textflag.h"
#include "lanes512_amd64.h"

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
