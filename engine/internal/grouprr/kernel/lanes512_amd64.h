// What the AVX-512 integer kernels share. They work on sixteen 32-bit lanes at a time.
//
// Compression. A comparison gives a mask, VPCOMPRESSD moves the chosen lanes to the front of a register, and the
// whole register is stored. Compressing straight to memory is microcoded on AMD's processors, and far slower.

#define SPLAT_512(value, z) \
	MOVL         $(value), AX \
	VPBROADCASTD AX, z

// LOAD_MIX_512 fills Z29..Z31 with the multipliers of Coin.Draw.
#define LOAD_MIX_512 \
	SPLAT_512(const_spreadPosition, Z31) \
	SPLAT_512(const_mixFirst, Z30)       \
	SPLAT_512(const_mixSecond, Z29)

// MIX_512 finishes Coin.Draw, short of the flip of the top bit, for x = position·spreadPosition + first.
#define MIX_512(x, second, tmp) \
	MIX_START_512(x, second, tmp) \
	MIX_END_512(x, tmp)

#define MIX_START_512(x, second, tmp) \
	VPSRLD  $16, x, tmp  \
	VPXORD  tmp, x, x    \
	VPADDD  second, x, x \
	VPMULLD Z30, x, x

#define MIX_END_512(x, tmp) \
	VPSRLD  $15, x, tmp \
	VPXORD  tmp, x, x   \
	VPMULLD Z29, x, x

// APPEND_512 stores the lanes of z that K1 chooses at out, after the DX that are there.
#define APPEND_512(z, out, tmp) \
	VPCOMPRESSD.Z z, K1, tmp \
	VMOVDQU32     tmp, (out)(DX*4)

// COUNT_512 adds the lanes of K1 to DX, and leaves the mask in AX.
#define COUNT_512 \
	KMOVW   K1, AX \
	POPCNTL AX, BX \
	ADDQ    BX, DX

// END_512 takes back the last vector's outputs that lay past the end of the input. left is the number of items
// that remained after that vector, from −15 to 0.
#define END_512(left) \
	ADDL    $16, left    \
	SHRXL   left, AX, AX \
	POPCNTL AX, AX       \
	SUBQ    AX, DX
