//go:build !purego

// rowAVX2 with a whole block in each register. Every row is 16-bit buckets here, since a permutation of words looks
// up 64 buckets at once; rows of up to 256 take a few of those, and longer ones are gathered. It also goes on from row to
// row by itself while no row needs more than ledger.set, since a call costs as much as 200 pairs.
//
//	SI  fingerprints    Z15, Z14  the multipliers    Z11       the raw sum
//	DI  blocks          Z13       the bucket's mask    Z10, Z9   what was counted of each sign
//	R8  the row's buckets Z12       zero               Z16..Z23  the buckets of a short row

#include "go_asm.h"
#include "textflag.h"

// WORDS leaves the words in Z0, and their signs in K1.
#define WORDS \
	VPMULLW  (SI), Z15, Z0   \
	VPMULLW  64(SI), Z14, Z1 \
	VPADDW   Z1, Z0, Z0      \
	VPMOVW2M Z0, K1

// NEXT_BLOCK gives the values in Z1 their signs, and is then block.spend for 32 lanes.
#define NEXT_BLOCK(loop) \
	VPSUBW    Z1, Z12, K1, Z1 \
	VPMAXSW   Z12, Z1, Z2     \
	VPSUBW    Z1, Z2, Z3      \
	VMOVDQU64 (DI), Z4        \
	VMOVDQU64 64(DI), Z5      \
	VPMINSW   Z4, Z2, Z2      \
	VPMINSW   Z5, Z3, Z3      \
	VPSUBW    Z2, Z4, Z4      \
	VPSUBW    Z3, Z5, Z5      \
	VMOVDQU64 Z4, (DI)        \
	VMOVDQU64 Z5, 64(DI)      \
	VPADDW    Z1, Z11, Z11    \
	VPADDW    Z2, Z10, Z10    \
	VPADDW    Z3, Z9, Z9      \
	VPSUBW    Z3, Z2, Z2      \
	VMOVDQU64 Z2, 128(DI)     \
	ADDQ      $128, SI        \
	ADDQ      $192, DI        \
	SUBQ      $32, CX         \
	JG        loop            \
	JMP       finish

// PERMUTE looks the buckets Z0 up in 64, by their low six bits.
#define PERMUTE(first, second, values) \
	VMOVDQA64 Z0, values \
	VPERMI2W  second, first, values

// func rowsVector(r *row, table *byte, prints *fingerprints, blocks *block[int16], n, last int, allowance int64, s *sums, settled *[2]int64) int
TEXT ·rowsVector(SB), NOSPLIT, $0-80
	MOVQ         r+0(FP), BX
	MOVQ         n+32(FP), R10
	MOVQ         allowance+48(FP), R11
	XORL         R12, R12 // the raw and the capped sum of the rows settled here
	XORL         R13, R13
	VPXOR        X12, X12, X12
	VPBROADCASTW ·ascending+2(SB), Z24

row:
	MOVQ         table+8(FP), R8
	MOVQ         prints+16(FP), SI
	MOVQ         blocks+24(FP), DI
	MOVQ         R10, CX
	MOVL         (const_ahead*row__size+row_at)(BX), AX
	PREFETCHT0   (R8)(AX*2)
	PREFETCHT0   64(R8)(AX*2)
	PREFETCHT0   128(R8)(AX*2)
	MOVL         row_at(BX), AX
	LEAQ         (R8)(AX*2), R8
	VPBROADCASTW (row_hash+Hash_first)(BX), Z15
	VPBROADCASTW (row_hash+Hash_second)(BX), Z14
	VPXOR        X11, X11, X11
	VPXOR        X10, X10, X10
	VPXOR        X9, X9, X9
	MOVBLZX      row_logBuckets(BX), DX
	MOVL         $-1, AX
	BZHIL        DX, AX, AX
	VPBROADCASTW AX, Z13
	VMOVDQU64    (R8), Z16
	CMPL         DX, $5
	JGT          longer

	// A shorter row is repeated to 32 buckets, which spares masking each index.
	VPANDQ ·ascending(SB), Z13, Z0
	VPERMW Z16, Z0, Z16

buckets32:
	WORDS
	VPSRLW $8, Z0, Z0
	VPERMW Z16, Z0, Z1
	NEXT_BLOCK(buckets32)

longer:
	VMOVDQU64 64(R8), Z17
	CMPL      DX, $7
	JGE       longerStill

buckets64:
	WORDS
	VPSRLW   $8, Z0, Z1
	VPERMI2W Z17, Z16, Z1
	NEXT_BLOCK(buckets64)

longerStill:
	VMOVDQU64    128(R8), Z18
	VMOVDQU64    192(R8), Z19
	MOVL         $64, R9
	VPBROADCASTW R9, Z8
	JGT          longest

buckets128:
	WORDS
	VPSRLW    $8, Z0, Z0
	VPTESTMW  Z8, Z0, K2
	PERMUTE(Z16, Z17, Z1)
	PERMUTE(Z18, Z19, Z2)
	VMOVDQU16 Z2, K2, Z1
	NEXT_BLOCK(buckets128)

longest:
	CMPL      DX, $8
	JGT       gathered
	VMOVDQU64 256(R8), Z20
	VMOVDQU64 320(R8), Z21
	VMOVDQU64 384(R8), Z22
	VMOVDQU64 448(R8), Z23
	VPADDW    Z8, Z8, Z7

buckets256:
	WORDS
	VPSRLW    $7, Z0, Z0
	VPTESTMW  Z8, Z0, K2
	VPTESTMW  Z7, Z0, K3
	PERMUTE(Z16, Z17, Z1)
	PERMUTE(Z18, Z19, Z2)
	PERMUTE(Z20, Z21, Z3)
	PERMUTE(Z22, Z23, Z4)
	VMOVDQU16 Z2, K2, Z1
	VMOVDQU16 Z4, K2, Z3
	VMOVDQU16 Z3, K3, Z1
	NEXT_BLOCK(buckets256)

gathered:
	LEAL         2(AX)(AX*1), AX // 2^16 over 2^bucketShift
	VPBROADCASTW AX, Z8
	MOVL         $0xaaaaaaaa, AX
	KMOVD        AX, K4          // the odd lanes, which read from two bytes earlier
	KNOTD        K4, K5

gather:
	WORDS
	VPMULHUW    Z8, Z0, Z0
	VPANDQ      Z13, Z0, Z0
	VMOVDQU16.Z Z0, K5, Z3
	VPSRLD      $16, Z0, Z0
	KXNORW      K0, K0, K2
	KXNORW      K0, K0, K3
	VPXOR       X1, X1, X1
	VPXOR       X2, X2, X2
	VPGATHERDD  (R8)(Z3*2), K2, Z1
	VPGATHERDD  -2(R8)(Z0*2), K3, Z2
	VMOVDQU16   Z2, K4, Z1
	NEXT_BLOCK(gather)

finish:
	// CX is now minus the number of lanes past the end.
	ADDL          $32, CX
	MOVQ          $-1, AX
	SHLXQ         CX, AX, AX
	KMOVD         AX, K1
	VPSUBW        Z1, Z11, K1, Z11
	VPMADDWD      Z24, Z11, Z11
	VPMADDWD      Z24, Z10, Z10
	VPMADDWD      Z24, Z9, Z9

	// Interleaving adds the three sums' lanes up together, and leaves them in the first three of X0.
	VPUNPCKLDQ    Z10, Z11, Z0
	VPUNPCKHDQ    Z10, Z11, Z1
	VPSHUFD       $0x4e, Z9, Z2
	VPADDD        Z1, Z0, Z0
	VPADDD        Z2, Z9, Z9
	VPSRLQ        $32, Z9, Z2
	VPUNPCKLQDQ   Z9, Z0, Z1
	VPUNPCKHQDQ   Z2, Z0, Z0
	VPADDD        Z1, Z0, Z0
	VEXTRACTI64X4 $1, Z0, Y1
	VPADDD        Y1, Y0, Y0
	VEXTRACTI128  $1, Y0, X1
	VPADDD        X1, X0, X0
	VMOVD         X0, AX
	VPEXTRD       $1, X0, CX
	VPEXTRD       $2, X0, DX
	MOVLQSX       AX, AX
	CMPQ          R10, last+40(FP)
	JGE           done
	MOVQ          R11, SI
	MOVQ          R11, R8
	SUBQ          CX, SI
	JLT           done
	SUBQ          DX, R8
	JLT           done

	ADDQ   AX, R12
	ADDQ   CX, R13
	SUBQ   DX, R13
	MOVQ   R10, AX
	ANDQ   $-32, AX
	MOVQ   blocks+24(FP), DI
	LEAQ   (DI)(AX*4), DI // a block has 192 bytes: 4 for each earlier lane here, and 2 for each below
	MOVW   SI, (DI)(R10*2)
	MOVW   R8, 64(DI)(R10*2)
	ADDQ   $row__size, BX
	INCQ   R10
	JMP    row

done:
	MOVQ s+56(FP), DI
	ADDQ AX, sums_raw(DI)
	ADDQ CX, sums_counted(DI)
	ADDQ DX, (sums_counted+8)(DI)
	MOVQ settled+64(FP), DI
	ADDQ R12, (DI)
	ADDQ R13, 8(DI)
	MOVQ R10, ret+72(FP)
	VZEROUPPER
	RET
