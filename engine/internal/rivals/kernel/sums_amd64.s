//go:build !purego

#include "textflag.h"

// The 32 sums stay in four vectors. Each step finds the lowest one of a word, adds the 128 bytes of its term, and
// clears that one.

// func addSelectedAVX2(sums, terms *Lanes, row *uint64, words int)
TEXT ·addSelectedAVX2(SB), NOSPLIT, $0-32
	MOVQ    sums+0(FP), DI
	MOVQ    terms+8(FP), SI
	MOVQ    row+16(FP), DX
	MOVQ    words+24(FP), CX
	VMOVUPS (DI), Y0
	VMOVUPS 32(DI), Y1
	VMOVUPS 64(DI), Y2
	VMOVUPS 96(DI), Y3

word:
	MOVQ  (DX), BX
	TESTQ BX, BX
	JZ    next

one:
	TZCNTQ BX, AX
	SHLQ   $7, AX
	VADDPS (SI)(AX*1), Y0, Y0
	VADDPS 32(SI)(AX*1), Y1, Y1
	VADDPS 64(SI)(AX*1), Y2, Y2
	VADDPS 96(SI)(AX*1), Y3, Y3
	BLSRQ  BX, BX
	JNZ    one

next:
	ADDQ    $(64*128), SI
	ADDQ    $8, DX
	DECQ    CX
	JNZ     word
	VMOVUPS Y0, (DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, 64(DI)
	VMOVUPS Y3, 96(DI)
	VZEROUPPER
	RET
