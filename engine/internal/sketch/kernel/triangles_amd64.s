//go:build !purego

// One row of a triangle count, 32 pairs at a time: hash, look up, and spend, without leaving the registers.
//
// The last block runs whole. Its lanes past the end have no allowance, so they count nothing, and their terms are
// taken out of the raw sum afterwards.
//
//	SI  fingerprints    Y15, Y14  the multipliers    Y11       the raw sum
//	DI  blocks          Y13       the bucket's mask    Y10, Y9   what was counted of each sign
//	R8  the row's buckets Y12       zero               Y0, Y1    words, and then terms

#include "go_asm.h"
#include "textflag.h"

#define WORDS(offset, y) \
	VPMULLW offset(SI), Y15, y       \
	VPMULLW (64+offset)(SI), Y14, Y2 \
	VPADDW  Y2, y, y

// SPEND is block.spend for 16 lanes. It leaves the terms as they are.
#define SPEND(offset, terms) \
	VPMAXSW Y12, terms, Y2      \
	VPSUBW  terms, Y2, Y3       \
	VMOVDQU offset(DI), Y4      \
	VMOVDQU (64+offset)(DI), Y5 \
	VPMINSW Y4, Y2, Y2          \
	VPMINSW Y5, Y3, Y3          \
	VPSUBW  Y2, Y4, Y4          \
	VPSUBW  Y3, Y5, Y5          \
	VMOVDQU Y4, offset(DI)      \
	VMOVDQU Y5, (64+offset)(DI) \
	VPADDW  terms, Y11, Y11     \
	VPADDW  Y2, Y10, Y10        \
	VPADDW  Y3, Y9, Y9          \
	VPSUBW  Y3, Y2, Y2          \
	VMOVDQU Y2, (128+offset)(DI)

#define NEXT_BLOCK(loop) \
	SPEND(0, Y0)    \
	SPEND(32, Y1)   \
	ADDQ $128, SI   \
	ADDQ $192, DI   \
	SUBQ $32, CX    \
	JG   loop       \
	JMP  finish

// FIRST_SHUFFLE packs the words' top bytes into Y0, and looks their buckets Y1 up in the first 16. Y2 gets the values.
#define FIRST_SHUFFLE \
	WORDS(0, Y0)         \
	WORDS(32, Y1)        \
	VPSRLW    $8, Y0, Y0 \
	VPSRLW    $8, Y1, Y1 \
	VPACKUSWB Y1, Y0, Y0 \
	VPAND     Y13, Y0, Y1 \
	VPSHUFB   Y1, Y6, Y2

#define SHUFFLE(offset) \
	VPSUBB         Y8, Y1, Y1     \
	VBROADCASTI128 offset(R8), Y3 \
	VPSHUFB        Y1, Y3, Y3     \
	VPXOR          Y3, Y2, Y2

// SIGN_AND_WIDEN turns the values into terms. Unpacking undoes the order in which packing left the lanes.
#define SIGN_AND_WIDEN \
	VPOR       Y7, Y0, Y0 \
	VPSIGNB    Y0, Y2, Y2 \
	VPUNPCKLBW Y2, Y2, Y0 \
	VPUNPCKHBW Y2, Y2, Y1 \
	VPSRAW     $8, Y0, Y0 \
	VPSRAW     $8, Y1, Y1

// GATHER turns 16 words into terms. The odd lanes read from two bytes earlier, which puts their bucket in the
// upper half. Y8 shifts by multiplying.
#define GATHER(y) \
	VPMULHUW   Y8, y, Y2              \
	VPAND      Y13, Y2, Y2            \
	VPBLENDW   $0xaa, Y12, Y2, Y3     \
	VPSRLD     $16, Y2, Y2            \
	VPCMPEQD   Y6, Y6, Y6             \
	VPXOR      Y5, Y5, Y5             \
	VPGATHERDD Y6, (R8)(Y3*2), Y5     \
	VPCMPEQD   Y6, Y6, Y6             \
	VPXOR      Y3, Y3, Y3             \
	VPGATHERDD Y6, -2(R8)(Y2*2), Y3   \
	VPBLENDW   $0xaa, Y3, Y5, Y5      \
	VPOR       Y7, y, y               \
	VPSIGNW    y, Y5, y

DATA sixteen<>+0(SB)/4, $0x10101010
GLOBL sixteen<>(SB), RODATA|NOPTR, $4

// func rowAVX2(r *row, table *byte, prints *fingerprints, blocks *block[int16], n int, s *sums)
TEXT ·rowAVX2(SB), NOSPLIT, $0-48
	MOVQ         r+0(FP), BX
	MOVQ         table+8(FP), R8
	MOVQ         prints+16(FP), SI
	MOVQ         blocks+24(FP), DI
	MOVQ         n+32(FP), CX
	MOVL         (const_ahead*row__size+row_at)(BX), AX
	PREFETCHT0   (R8)(AX*2)
	PREFETCHT0   63(R8)(AX*2)
	MOVL         row_at(BX), AX
	LEAQ         (R8)(AX*2), R8
	VPBROADCASTW (row_hash+Hash_first)(BX), Y15
	VPBROADCASTW (row_hash+Hash_second)(BX), Y14
	VPXOR        Y12, Y12, Y12
	VPXOR        Y11, Y11, Y11
	VPXOR        Y10, Y10, Y10
	VPXOR        Y9, Y9, Y9
	VPCMPEQB     Y7, Y7, Y7
	VPABSB       Y7, Y7           // a bit in each byte, so that no sign is zero
	MOVBLZX      row_logBuckets(BX), DX
	MOVL         $-1, AX
	BZHIL        DX, AX, AX
	VMOVD        AX, X13
	CMPB         row_wide(BX), $0
	JNE          gathered

	VPBROADCASTB   X13, Y13
	VPBROADCASTD   sixteen<>(SB), Y8
	VBROADCASTI128 (R8), Y6
	CMPL           DX, $5
	JEQ            buckets32
	JGT            longer

buckets16:
	FIRST_SHUFFLE
	SIGN_AND_WIDEN
	NEXT_BLOCK(buckets16)

buckets32:
	FIRST_SHUFFLE
	SHUFFLE(16)
	SIGN_AND_WIDEN
	NEXT_BLOCK(buckets32)

longer:
	CMPL DX, $7
	JEQ  buckets128

buckets64:
	FIRST_SHUFFLE
	SHUFFLE(16)
	SHUFFLE(32)
	SHUFFLE(48)
	SIGN_AND_WIDEN
	NEXT_BLOCK(buckets64)

buckets128:
	FIRST_SHUFFLE
	SHUFFLE(16)
	SHUFFLE(32)
	SHUFFLE(48)
	SHUFFLE(64)
	SHUFFLE(80)
	SHUFFLE(96)
	SHUFFLE(112)
	SIGN_AND_WIDEN
	NEXT_BLOCK(buckets128)

gathered:
	VPBROADCASTW X13, Y13
	ORL          $127, AX
	LEAL         2(AX)(AX*1), AX // 2^16 over 2^bucketShift
	VMOVD        AX, X8
	VPBROADCASTW X8, Y8

gather:
	WORDS(0, Y0)
	WORDS(32, Y1)
	GATHER(Y0)
	GATHER(Y1)
	NEXT_BLOCK(gather)

finish:
	// CX is now minus the number of lanes past the end.
	LEAQ         ·beyond+64(SB), AX
	NEGQ         CX
	VPAND        (AX)(CX*2), Y0, Y0
	VPAND        32(AX)(CX*2), Y1, Y1
	VPSUBW       Y0, Y11, Y11
	VPSUBW       Y1, Y11, Y11
	VPSRLW       $8, Y7, Y7
	VPMADDWD     Y7, Y11, Y11
	VPMADDWD     Y7, Y10, Y10
	VPMADDWD     Y7, Y9, Y9
	VPHADDD      Y10, Y11, Y11
	VPHADDD      Y9, Y9, Y9
	VPHADDD      Y9, Y11, Y11
	VEXTRACTI128 $1, Y11, X0
	VPADDD       X0, X11, X0
	MOVQ         s+40(FP), DI
	VMOVD        X0, AX
	VPEXTRD      $1, X0, BX
	VPEXTRD      $2, X0, DX
	MOVLQSX      AX, AX
	ADDQ         AX, sums_raw(DI)
	ADDQ         BX, sums_counted(DI)
	ADDQ         DX, (sums_counted+8)(DI)
	VZEROUPPER
	RET
