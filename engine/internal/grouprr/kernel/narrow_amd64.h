// The narrow way of hash_amd64.s, for the Moduli at R9. Y11, Y10 and Y9 hold each lane's Hash.first, Hash.second and
// Moduli.narrowStart.

#define LOAD_NARROW_MODULI \
	VBROADCASTSS Moduli_restSlope(R9), Y15     \
	VBROADCASTSS Moduli_restStart(R9), Y14     \
	VBROADCASTSS Moduli_quotientSlope(R9), Y13 \
	VBROADCASTSS Moduli_groupsFloat(R9), Y12

#define FRACTION(ids, fraction, tmp) \
	VPMULLD   ids, Y10, tmp              \
	VPMULLD   ids, Y11, fraction         \
	VPSRAD    $const_extraBits, tmp, tmp \
	VPADDD    Y9, fraction, fraction     \
	VPADDD    tmp, fraction, fraction    \
	VCVTDQ2PS fraction, fraction

// BIASED_GROUPS leaves Moduli.bias on the groups.
#define BIASED_GROUPS(fraction, group, tmp) \
	VMOVAPS      fraction, tmp                      \
	VMOVAPS      fraction, group                    \
	VFMADD213PS  Moduli_quotientStart(R9), Y13, tmp \
	VFMADD213PS  Y14, Y15, group                    \
	VROUNDPS     $9, tmp, tmp                       \
	VFNMADD231PS Y12, tmp, group
