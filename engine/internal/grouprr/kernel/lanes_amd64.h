// What the integer kernels share. They work on eight 32-bit lanes at a time.
//
// Compression. A comparison's sign bits index setLanes, whose row moves the chosen lanes to the front.
// The whole vector is stored and the output advances by the number of chosen lanes, so no branch depends
// on the data. Lanes past the end of the input are computed like the rest and dropped at the end.

#define SPLAT(name, value) \
	DATA name<>+0(SB)/8, $(value*0x100000001) \
	DATA name<>+8(SB)/8, $(value*0x100000001) \
	DATA name<>+16(SB)/8, $(value*0x100000001) \
	DATA name<>+24(SB)/8, $(value*0x100000001) \
	GLOBL name<>(SB), RODATA|NOPTR, $32

SPLAT(spreadPosition, const_spreadPosition)
SPLAT(spreadRow, const_spreadRow)
SPLAT(mixFirst, const_mixFirst)
SPLAT(mixSecond, const_mixSecond)
SPLAT(signBit, const_signBit)
SPLAT(ones, 1)
SPLAT(eights, 8)

// LOAD_COIN fills Y6..Y8 from the Coin at coin. Y6 is the threshold, ready for a signed comparison.
#define LOAD_COIN(coin) \
	VPBROADCASTD Coin_first(coin), Y8     \
	VPBROADCASTD Coin_second(coin), Y7    \
	VPBROADCASTD Coin_threshold(coin), Y6 \
	VPXOR        signBit<>(SB), Y6, Y6

// MIX finishes Coin.Draw, short of the flip of the top bit, for x = position·spreadPosition + first.
#define MIX(x, second, tmp) \
	VPSRLD  $16, x, tmp            \
	VPXOR   tmp, x, x              \
	VPADDD  second, x, x           \
	VPMULLD mixFirst<>(SB), x, x   \
	VPSRLD  $15, x, tmp            \
	VPXOR   tmp, x, x              \
	VPMULLD mixSecond<>(SB), x, x

// START_CHOOSING prepares a loop over the CX values at SI, which runs until SI reaches R10. DX counts its outputs.
#define START_CHOOSING \
	LEAQ ·setLanes(SB), R11 \
	LEAQ (SI)(CX*4), R10    \
	XORQ DX, DX

// CHOOSE loads the row of setLanes for the sign bits of mask, and leaves their number in BX.
#define CHOOSE(mask, lanes) \
	VMOVMSKPS mask, AX \
	POPCNTL   AX, BX   \
	SHLL      $5, AX   \
	VMOVDQU   (R11)(AX*1), lanes

// NEXT_VECTOR ends a turn of the loop.
#define NEXT_VECTOR(loop) \
	ADDQ BX, DX  \
	ADDQ $32, SI \
	CMPQ SI, R10 \
	JCS  loop

// END_CHOOSING takes back the outputs of the last vector's lanes that lay past the end of the input.
#define END_CHOOSING \
	DECL    CX         \
	ANDL    $7, CX     \
	ADDL    $6, CX     \
	SHRXL   CX, AX, AX \
	POPCNTL AX, AX     \
	SUBQ    AX, DX     \
	VZEROUPPER
