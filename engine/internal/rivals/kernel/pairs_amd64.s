//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "ones_amd64.h"

// Carry-save adders reduce the seven products of two rows' vectors to three vectors, whose bits weigh 1, 2 and 4
// (Harley and Seal's method). Only those three are counted, by looking their nibbles up in tables that hold the
// weights. Four pairs share one reduction across the vector, and no branch depends on the pairs.

// ROW points a register at the row whose index is at an offset in a list, and prefetches a later row of the list.
#define ROW(offset, list, pointer, PREFETCH, ahead) \
	IMUL3L   $const_StripWords, (offset+4*ahead)(list), AX; \
	IMUL3L   $const_StripWords, offset(list), pointer;      \
	LEAQ     (DX)(AX*8), AX;                                \
	LEAQ     (DX)(pointer*8), pointer;                      \
	PREFETCH 0(AX);                                         \
	PREFETCH 64(AX);                                        \
	PREFETCH 128(AX);                                       \
	PREFETCH 192(AX);                                       \
	PREFETCH 256(AX);                                       \
	PREFETCH 320(AX);                                       \
	PREFETCH 384(AX)

// The upper rows are fetched from memory into the second cache, and the lower ones from there into the first.
#define ROWS(offset) \
	ROW(offset, SI, R8, PREFETCHT1, const_lookAhead); \
	ROW(offset, BX, R9, PREFETCHT0, 4)

// LOOK_UP replaces each byte of x with the weight of its ones.
#define LOOK_UP(AND, x, spare, mask, table) \
	VPSRLW  $4, x, spare;        \
	AND     mask, x, x;          \
	AND     mask, spare, spare;  \
	VPSHUFB x, table, x;         \
	VPSHUFB spare, table, spare; \
	VPADDB  spare, x, x

#define NEXT_FOUR \
	VPADDD  (DI), X4, X4; \
	VMOVDQU X4, (DI);     \
	ADDQ    $16, DI;      \
	ADDQ    $16, SI;      \
	ADDQ    $16, BX;      \
	SUBQ    $4, CX

#define PRODUCT256(offset, x) \
	VMOVDQU offset(R8), x; \
	VPAND   offset(R9), x, x

// TWO256 adds the two products at an offset to Y0.
#define TWO256(offset, carries) \
	PRODUCT256(offset, carries);  \
	PRODUCT256((offset+32), Y13); \
	ADD256(carries, Y13, Y0)

// SEVEN256 adds to the bytes of sum the shared ones in half of the rows.
#define SEVEN256(offset, sum) \
	PRODUCT256(offset, Y0);           \
	TWO256((offset+32), Y1);          \
	TWO256((offset+96), Y2);          \
	TWO256((offset+160), Y3);         \
	ADD256(Y2, Y3, Y1);               \
	LOOK_UP(VPAND, Y0, Y3, Y9, Y8);   \
	LOOK_UP(VPAND, Y1, Y3, Y9, Y11);  \
	LOOK_UP(VPAND, Y2, Y3, Y9, Y12);  \
	VPADDB Y0, sum, sum;              \
	VPADDB Y1, sum, sum;              \
	VPADDB Y2, sum, sum

#define PAIR256(offset, sum) \
	ROWS(offset);        \
	VPXOR sum, sum, sum; \
	SEVEN256(0, sum);    \
	SEVEN256(224, sum)

// func pairsAVX2(counts *uint32, strip *uint64, upper, lower *uint32, n int)
TEXT ·pairsAVX2(SB), NOSPLIT, $0-40
	MOVQ           counts+0(FP), DI
	MOVQ           strip+8(FP), DX
	MOVQ           upper+16(FP), SI
	MOVQ           lower+24(FP), BX
	MOVQ           n+32(FP), CX
	VBROADCASTI128 nibbleOnes<>(SB), Y8
	VPADDB         Y8, Y8, Y11
	VPADDB         Y11, Y11, Y12
	VPBROADCASTD   lowNibble<>(SB), Y9
	VPXOR          X10, X10, X10

four:
	PAIR256(0, Y4)
	PAIR256(4, Y5)
	PAIR256(8, Y6)
	PAIR256(12, Y7)
	VPSADBW Y10, Y4, Y4
	PACK($16, Y5, Y10, Y4)
	PACK($32, Y6, Y10, Y4)
	PACK($48, Y7, Y10, Y4)
	FOLD
	NEXT_FOUR
	JNZ     four
	VZEROUPPER
	RET

// TWO512 adds the two products at an offset to sum, and leaves the new sum in next and the carries in sum. One
// instruction takes a product and adds it (0x6c: the second operand, exclusive-or the AND of the others). The carries
// then follow from the sum before, between and after (0x74: the majority of the sum and the two products).
#define TWO512(offset, sum, next) \
	VMOVDQU64  offset(R8), Z13;                   \
	VPTERNLOGQ $0x6c, offset(R9), sum, Z13;       \
	VMOVDQU64  (offset+64)(R8), next;             \
	VPTERNLOGQ $0x6c, (offset+64)(R9), Z13, next; \
	VPTERNLOGQ $0x74, next, Z13, sum

// PAIR512 leaves in the bytes of sum the ones that the rows of a pair share. 0x96 is the exclusive or of three, and
// 0xd4 gives their majority from two of them and that result.
#define PAIR512(offset, sum) \
	ROWS(offset);                     \
	VMOVDQU64  (R8), Z0;              \
	VPANDQ     (R9), Z0, Z0;          \
	TWO512(64, Z0, Z1);               \
	TWO512(192, Z1, Z2);              \
	TWO512(320, Z2, sum);             \
	VPTERNLOGQ $0x96, Z0, Z1, Z2;     \
	VPTERNLOGQ $0xd4, Z2, Z1, Z0;     \
	LOOK_UP(VPANDQ, sum, Z3, Z9, Z8); \
	LOOK_UP(VPANDQ, Z2, Z3, Z9, Z11); \
	LOOK_UP(VPANDQ, Z0, Z3, Z9, Z12); \
	VPADDB     Z2, sum, sum;          \
	VPADDB     Z0, sum, sum

// func pairsAVX512(counts *uint32, strip *uint64, upper, lower *uint32, n int)
TEXT ·pairsAVX512(SB), NOSPLIT, $0-40
	MOVQ            counts+0(FP), DI
	MOVQ            strip+8(FP), DX
	MOVQ            upper+16(FP), SI
	MOVQ            lower+24(FP), BX
	MOVQ            n+32(FP), CX
	VBROADCASTI32X4 nibbleOnes<>(SB), Z8
	VPADDB          Z8, Z8, Z11
	VPADDB          Z11, Z11, Z12
	VPBROADCASTD    lowNibble<>(SB), Z9
	VPXOR           X10, X10, X10

four:
	PAIR512(0, Z4)
	PAIR512(4, Z5)
	PAIR512(8, Z6)
	PAIR512(12, Z7)
	VPSADBW Z10, Z4, Z4
	PACK($16, Z5, Z10, Z4)
	PACK($32, Z6, Z10, Z4)
	PACK($48, Z7, Z10, Z4)
	HALVE
	FOLD
	NEXT_FOUR
	JNZ     four
	VZEROUPPER
	RET
