// What the kernels that count ones share. Each gathers the counts of four rows in the bytes of vectors 4 to 7.

DATA nibbleOnes<>+0(SB)/8, $0x0302020102010100
DATA nibbleOnes<>+8(SB)/8, $0x0403030203020201
GLOBL nibbleOnes<>(SB), RODATA|NOPTR, $16

DATA lowNibble<>+0(SB)/4, $0x0f0f0f0f
GLOBL lowNibble<>(SB), RODATA|NOPTR, $4

// PACK adds up the bytes in each quadword of sum, and puts the result in one 16-bit part of packed.
#define PACK(shift, sum, zero, packed) \
	VPSADBW zero, sum, sum;     \
	VPSLLQ  shift, sum, sum;    \
	VPADDQ  sum, packed, packed

// FOLD adds the four quadwords of Y4, and widens the 16-bit parts of the result into X4.
#define FOLD \
	VEXTRACTI128 $1, Y4, X0;    \
	VPADDQ       X0, X4, X4;    \
	VPSHUFD      $0x4e, X4, X0; \
	VPADDQ       X0, X4, X4;    \
	VPMOVZXWD    X4, X4

// HALVE adds the upper half of Z4 to its lower half.
#define HALVE \
	VEXTRACTI64X4 $1, Z4, Y0; \
	VPADDQ        Y0, Y4, Y4

// ADD256 adds the bits of a and b to those of sum, and leaves the carries in a.
#define ADD256(a, b, sum) \
	VPAND a, b, Y14;   \
	VPXOR a, b, b;     \
	VPAND b, sum, a;   \
	VPXOR b, sum, sum; \
	VPOR  Y14, a, a
