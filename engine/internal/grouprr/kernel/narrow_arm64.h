// The narrow way in NEON, for p < 2²⁰. As in hash_amd64.s, wrapping 32-bit arithmetic gives the fraction (r + ½)/p of
// the residue r, off by at most 130 units of 2⁻³². The rest differs: on ARM's server cores a conversion or a floor
// takes the units that integer products need, while every unit does fused multiply-adds. So there is neither.
//
// The fraction's top 23 bits become the mantissa of a float from 1 to 2. With h = ⌊m/2⌋, subtracting a constant leaves
// x = (r − h + ¼)/p. Then x·p/m is nearest to the whole number q = ⌊r/m⌋, and x·p − q·m is nearest to the group less h.
// Adding the rounder 1.5·2²³ rounds either, and leaves it in the float's low bits. The quarter keeps both at least
// ¼ of a residue from a tie, which is 1,024 units or more. The errors reach 130, 256 from the mantissa, 256 from the
// constant, and for q another 256 from p/m.
//
//	V8, V9   x
//	V17..V20 each lane's Hash.first and Hash.second
//	V21, V22 the exponent of 1
//	V23..V26 constants

// LOAD_NARROW_MODULI reads the Moduli at m.
#define LOAD_NARROW_MODULI(m) \
	SPLAT_FROM((Moduli_neon+neonWay_centre)(m), V26)   \
	SPLAT_FROM((Moduli_neon+neonWay_perGroup)(m), V25) \
	SPLAT_FROM(Moduli_groupsFloat(m), V24)             \
	SPLAT_FROM((Moduli_neon+neonWay_prime)(m), V23)    \
	SPLAT(const_floatOne, V21)                         \
	vmov(v21, v22)                                     \
	SPLAT(const_rounderBits, V0)                       \
	SPLAT_FROM((Moduli_neon+neonWay_unrounder)(m), V1) \
	FSTPQ (F0, F0), ROUNDER(RSP)                       \
	FSTPQ (F1, F1), UNROUNDER(RSP)

// LOAD_NARROW also gives every lane the Hash at h, and its Moduli.narrowStart.
#define LOAD_NARROW(m, h) \
	LOAD_NARROW_MODULI(m)           \
	SPLAT_FROM(Hash_first(h), V17)  \
	SPLAT_FROM(Hash_second(h), V19) \
	vmov(v17, v18)                  \
	vmov(v19, v20)                  \
	MOVWU Hash_phi(h), R4           \
	MOVD  Moduli_perPrime(m), R5    \
	LSR   $1, R5                    \
	ADD   R4, R4                    \
	MADD  R5, R5, R4, R4            \
	LSR   $32, R4                   \
	ADD   $const_halfMantissa, R4   \
	VDUP  R4, V0.S4                 \
	FSTPQ (F0, F0), START(RSP)

// FRACTION_FROM takes two registers of ids to x, given the starts in V8 and V9.
#define FRACTION_FROM(low, high) \
	vmla(s4, low, v17, v8)             \
	vmla(s4, high, v18, v9)            \
	vmul(s4, low, v19, v2)             \
	vmul(s4, high, v20, v3)            \
	vssra(s4, v2, const_extraBits, v8) \
	vssra(s4, v3, const_extraBits, v9) \
	vsri(s4, v8, 9, v21)               \
	vsri(s4, v9, 9, v22)               \
	vfsub(s4, v21, v26, v8)            \
	vfsub(s4, v22, v26, v9)

#define FRACTION(low, high) \
	FLDPQ START(RSP), (F8, F9) \
	FRACTION_FROM(low, high)

// BIASED_GROUPS takes x to the groups plus Moduli.bias, in V6 and V7.
#define BIASED_GROUPS \
	FLDPQ ROUNDER(RSP), (F2, F3)   \
	FLDPQ UNROUNDER(RSP), (F6, F7) \
	vfmla(s4, v8, v25, v2)         \
	vfmla(s4, v9, v25, v3)         \
	vfmls(s4, v2, v24, v6)         \
	vfmls(s4, v3, v24, v7)         \
	vfmla(s4, v8, v23, v6)         \
	vfmla(s4, v9, v23, v7)
