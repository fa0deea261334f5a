package kernel

import "math/bits"

// vectorPrimes bounds the primes for which a float32 quotient is within a half of the true one, which the
// vector forms need. Larger primes take the pure Go forms.
const vectorPrimes = 1 << 23

// Moduli is what all hashes h(j) = ((θ·j + φ) mod p) mod m of one run share.
type Moduli struct {
	prime, groups           uint32
	perGroup                float32
	primeMagic, groupsMagic uint64 // ⌊(2⁶⁴−1)/modulus⌋
}

// NewModuli prepares a prime p below 2³¹ and a number of groups m of at least 2.
func NewModuli(prime, groups int) Moduli {
	return Moduli{uint32(prime), uint32(groups), float32(1 / float64(groups)), ^uint64(0) / uint64(prime), ^uint64(0)/uint64(groups) + 1}
}

// Hash is one row's coefficients.
type Hash struct {
	theta                int32 // centred on zero, which halves the error of the float quotient
	phi                  uint32
	thetaOverP, phiOverP float32
}

// Hash prepares the coefficients θ and φ, both below the prime.
func (m *Moduli) Hash(theta, phi int) Hash {
	prime := int(m.prime)
	if theta > prime/2 {
		theta -= prime
	}
	return Hash{int32(theta), uint32(phi), float32(float64(theta) / float64(prime)), float32(float64(phi) / float64(prime))}
}

// group needs no division: a Barrett reduction for p, and Lemire's direct remainder for m.
func (m *Moduli) group(h *Hash, id uint32) uint32 {
	prime := uint64(m.prime)
	sum := uint64(int64(h.theta)+int64(prime))*uint64(id) + uint64(h.phi)
	quotient, _ := bits.Mul64(sum, m.primeMagic)
	rest := sum - quotient*prime
	rest = min(rest, rest-prime)
	group, _ := bits.Mul64(rest*m.groupsMagic, uint64(m.groups))
	return uint32(group)
}

// Groups writes the group of each id, all below the prime, to out and returns them.
func (m *Moduli) Groups(h *Hash, ids, out []uint32) []uint32 {
	out = out[:len(ids)]
	if vector && m.prime < vectorPrimes && len(ids) > 0 {
		groupsAVX2(m, h, padded(ids, len(ids)), len(ids), padded(out, len(ids)))
		return out
	}
	for x, id := range ids {
		out[x] = m.group(h, id)
	}
	return out
}

// KeptGroups is Groups for the ids whose group tosses a 1. It also writes their indices in ids to at,
// and returns how many there are.
func (m *Moduli) KeptGroups(h *Hash, coin *Coin, ids, at, groups []uint32) int {
	if n := len(ids); vector && m.prime < vectorPrimes && n > 0 {
		return keptGroupsAVX2(m, h, coin, padded(ids, n), n, padded(at, n), padded(groups, n))
	}
	at, groups, kept := at[:len(ids)], groups[:len(ids)], 0
	for x, id := range ids {
		group := m.group(h, id)
		at[kept], groups[kept] = uint32(x), group
		kept += one(coin.Toss(group))
	}
	return kept
}
