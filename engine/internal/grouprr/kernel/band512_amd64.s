//go:build !purego

// The steps of a Band that follow the coin. One register holds a constant for all rows of the band, and each lane
// picks its own by its tag.

#include "go_asm.h"
#include "textflag.h"
#include "lanes512_amd64.h"

// func drawBandAVX512(noise *bandNoise, groups, at *uint32, n int, doubtful *uint32) int
TEXT ·drawBandAVX512(SB), NOSPLIT, $0-48
	MOVQ      noise+0(FP), R9
	MOVQ      groups+8(FP), SI
	MOVQ      at+16(FP), R8
	MOVQ      n+24(FP), CX
	MOVQ      doubtful+32(FP), DI
	XORL      DX, DX
	LOAD_MIX_512
	SPLAT_512(16, Z28)
	SPLAT_512(1<<const_hitShift, Z27)
	VMOVDQU32 ·laneNumbers(SB), Z5
	VMOVDQU32 bandNoise_first(R9), Z16
	VMOVDQU32 bandNoise_second(R9), Z17
	VMOVDQU32 bandNoise_threshold(R9), Z18
	VMOVDQU32 bandNoise_top(R9), Z19

loop:
	VMOVDQU32 (R8), Z3
	VPSRLD    $const_tagShift, Z3, Z4
	VPMULLD   (SI), Z31, Z0
	VPERMD    Z16, Z4, Z8
	VPERMD    Z17, Z4, Z7
	VPERMD    Z18, Z4, Z6
	VPERMD    Z19, Z4, Z4
	VPADDD    Z8, Z0, Z0
	MIX_512(Z0, Z7, Z1)
	VPCMPGTD  Z0, Z6, K2
	VPCMPGTD  Z0, Z4, K1
	VPORD     Z27, Z3, K2, Z3
	VMOVDQU32 Z3, (R8)
	KXORW     K2, K1, K1
	APPEND_512(Z5, DI, Z1)
	COUNT_512
	VPADDD    Z28, Z5, Z5
	ADDQ      $64, SI
	ADDQ      $64, R8
	SUBQ      $16, CX
	JG        loop
	END_512(CX)
	MOVQ      DX, ret+40(FP)
	VZEROUPPER
	RET

// func selectAVX512(at *uint32, n int, column, row uint32, lower, upper *uint32) int
TEXT ·selectAVX512(SB), NOSPLIT, $0-48
	MOVQ         at+0(FP), SI
	MOVQ         n+8(FP), CX
	MOVL         column+16(FP), AX
	VPBROADCASTD AX, Z24
	MOVL         row+20(FP), AX
	VPBROADCASTD AX, Z25
	MOVQ         lower+24(FP), DI
	MOVQ         upper+32(FP), R8
	XORL         DX, DX
	SPLAT_512((1<<const_hitShift)-1, Z26)
	SPLAT_512(1<<const_hitShift, Z27)

	// Hits are few, so they are first packed in place.
	MOVQ SI, R9

marked:
	VMOVDQU32 (R9), Z0
	VPTESTMD  Z27, Z0, K1
	APPEND_512(Z0, SI, Z0)
	COUNT_512
	ADDQ      $64, R9
	SUBQ      $16, CX
	JG        marked
	END_512(CX)
	MOVQ      DX, CX
	XORL      DX, DX
	JCXZQ     done

below:
	VMOVDQU32 (SI), Z0
	VPSRLD    $const_tagShift, Z0, Z1
	VPANDD    Z26, Z0, Z0
	VPADDD    Z25, Z1, Z1
	VPADDD    Z24, Z0, Z0
	VPCMPGTD  Z0, Z1, K1
	APPEND_512(Z0, DI, Z0)
	APPEND_512(Z1, R8, Z1)
	COUNT_512
	ADDQ      $64, SI
	SUBQ      $16, CX
	JG        below
	END_512(CX)

done:
	MOVQ DX, ret+40(FP)
	VZEROUPPER
	RET
