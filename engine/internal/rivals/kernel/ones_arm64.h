// What the kernels that count ones share.

#include "../../../../internal/simd/neon_arm64.h"

// LINE leaves in the bytes of V0 the ones that the lines at two pointers share, at most 32 in each, and moves both on.
#define LINE(first, second) \
	VLD1.P 64(first), [V0.B16, V1.B16, V2.B16, V3.B16];  \
	VLD1.P 64(second), [V4.B16, V5.B16, V6.B16, V7.B16]; \
	vand(v0, v4, v0);                                    \
	vand(v1, v5, v1);                                    \
	vand(v2, v6, v2);                                    \
	vand(v3, v7, v3);                                    \
	vcnt(b16, v0, v0);                                   \
	vcnt(b16, v1, v1);                                   \
	vcnt(b16, v2, v2);                                   \
	vcnt(b16, v3, v3);                                   \
	vadd(b16, v0, v1, v0);                               \
	vadd(b16, v2, v3, v2);                               \
	vadd(b16, v0, v2, v0)

// ADD_COUNT adds the first lane of V16 to the count at a pointer, and moves that on.
#define ADD_COUNT(pointer) \
	FMOVS   (pointer), F0; \
	vadd(s2, v0, v16, v0); \
	FMOVS.P F0, 4(pointer)
