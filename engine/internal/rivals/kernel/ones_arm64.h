// What the kernels that count ones share.

#include "../../../../internal/simd/neon_arm64.h"

// LINE leaves in the bytes of V0 the ones that R7's and R8's rows share in the line at an offset, at most 32 in each.
// It loads registers in pairs, which llvm-mca's Apple model finds faster than in fours.
#define LINE(offset) \
	FLDPQ offset(R7), (F0, F1);      \
	FLDPQ offset(R8), (F4, F5);      \
	FLDPQ (offset+32)(R7), (F2, F3); \
	FLDPQ (offset+32)(R8), (F6, F7); \
	vand(v0, v4, v0);                \
	vand(v1, v5, v1);                \
	vand(v2, v6, v2);                \
	vand(v3, v7, v3);                \
	vcnt(b16, v0, v0);               \
	vcnt(b16, v1, v1);               \
	vcnt(b16, v2, v2);               \
	vcnt(b16, v3, v3);               \
	vadd(b16, v0, v1, v0);           \
	vadd(b16, v2, v3, v2);           \
	vadd(b16, v0, v2, v0)

// ADD_COUNT adds the first lane of V16 to the count at a pointer, and moves that on.
#define ADD_COUNT(pointer) \
	FMOVS   (pointer), F0; \
	vadd(s2, v0, v16, v0); \
	FMOVS.P F0, 4(pointer)
