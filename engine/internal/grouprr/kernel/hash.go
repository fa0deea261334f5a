package kernel

import (
	"math"
	"math/bits"

	"github.com/grouprr/grouprr/internal/simd"
)

// The vector forms reduce in one of two ways, which hash_amd64.s explains. The narrow way is the faster, and
// is exact for odd primes below narrowPrimes. Primes from widePrimes up take the pure Go forms.
const (
	narrowPrimes = 1 << 20
	widePrimes   = 1 << 23
	extraBits    = 12 // of θ/p, beyond 32, in the narrow way
)

// Moduli is what all hashes h(j) = ((θ·j + φ) mod p) mod m of one run share.
type Moduli struct {
	prime, groups           uint32
	primeMagic, groupsMagic uint64 // about 2⁶⁴ over each
	narrow                  bool
	// Constants of the vector forms: 1/m, and the lines that take a fraction to its residue and to its quotient by m.
	perGroup, groupsFloat float32
	restSlope, restStart  float32
	quotientSlope         float32
	quotientStart         [8]float32
}

// NewModuli prepares a prime p below 2³¹ and a number of groups m of at least 2.
func NewModuli(prime, groups int) Moduli {
	p, m := float64(prime), float64(groups)
	start := float32(p / (2 * m))
	return Moduli{
		prime: uint32(prime), groups: uint32(groups), primeMagic: math.MaxUint64 / uint64(prime), groupsMagic: math.MaxUint64/uint64(groups) + 1,
		narrow: prime > 2 && prime < narrowPrimes, perGroup: float32(1 / m), groupsFloat: float32(m),
		restSlope: float32(p / (1 << 32)), restStart: float32(1<<23 + (p-1)/2),
		quotientSlope: float32(p / m / (1 << 32)), quotientStart: [8]float32{start, start, start, start, start, start, start, start},
	}
}

// Hash is one row's coefficients.
type Hash struct {
	theta int32 // centred on zero, which halves the error of the float quotient
	phi   uint32
	// The narrow way has θ/p here in fixed point, as 32 bits and the extra ones. The wide way has θ/p and φ/p
	// as float32.
	first, second uint32
}

// Hash prepares the coefficients θ and φ, both below the prime.
func (m *Moduli) Hash(theta, phi int) Hash {
	prime := int(m.prime)
	h := Hash{theta: int32(theta), phi: uint32(phi)}
	if theta > prime/2 {
		h.theta -= int32(prime)
	}
	if m.narrow {
		fixed := (uint64(theta)<<(32+extraBits) + uint64(prime/2)) / uint64(prime)
		h.first = uint32((fixed + 1<<(extraBits-1)) >> extraBits)
		h.second = uint32(fixed) - h.first<<extraBits // centred on zero too
	} else {
		h.first = math.Float32bits(float32(float64(h.theta) / float64(prime)))
		h.second = math.Float32bits(float32(float64(phi) / float64(prime)))
	}
	return h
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
	if simd.Vector() && m.prime < widePrimes && len(ids) > 0 {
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
	if n := len(ids); simd.Vector() && m.prime < widePrimes && n > 0 {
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
