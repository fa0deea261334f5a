#include "textflag.h"

#define SCALAR(step, sum) ADDQ step, sum
#define VECTOR(step, sum) VPADDD step, sum, sum

#define FOUR(ADD, step, a, b, c, d) \
	ADD(step, a) \
	ADD(step, b) \
	ADD(step, c) \
	ADD(step, d)

// func addScalar(turns int)
TEXT ·addScalar(SB), NOSPLIT, $0-8
	MOVQ turns+0(FP), CX

loop:
	FOUR(SCALAR, SI, AX, BX, DX, DI)
	FOUR(SCALAR, SI, R8, R9, R10, R11)
	FOUR(SCALAR, SI, R12, R13, R14, R15)
	DECQ CX
	JNZ  loop
	RET

// func addAVX2(turns int)
TEXT ·addAVX2(SB), NOSPLIT, $0-8
	MOVQ turns+0(FP), CX

loop:
	FOUR(VECTOR, Y12, Y0, Y1, Y2, Y3)
	FOUR(VECTOR, Y12, Y4, Y5, Y6, Y7)
	FOUR(VECTOR, Y12, Y8, Y9, Y10, Y11)
	DECQ CX
	JNZ  loop
	VZEROUPPER
	RET

// func addAVX512(turns int)
TEXT ·addAVX512(SB), NOSPLIT, $0-8
	MOVQ turns+0(FP), CX

loop:
	FOUR(VECTOR, Z12, Z0, Z1, Z2, Z3)
	FOUR(VECTOR, Z12, Z4, Z5, Z6, Z7)
	FOUR(VECTOR, Z12, Z8, Z9, Z10, Z11)
	DECQ CX
	JNZ  loop
	VZEROUPPER
	RET
