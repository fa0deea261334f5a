package kernel

import (
	"math"
	"math/bits"

	"github.com/grouprr/grouprr/internal/simd"
)

// The vector forms reduce in one of three ways, which hash_amd64.s explains. The narrow way is the fastest, and
// is exact for odd primes below narrowPrimes. The wide way reaches widePrimes. The long way takes any prime, and
// is the one that the Go form uses. NEON has no wide way, and a narrow one of its own in narrow_arm64.h.
const (
	narrowPrimes = 1 << 20
	widePrimes   = 1 << 23
	extraBits    = 12 // of θ/p, beyond 32, in the narrow way
)

// Moduli is what all hashes h(j) = ((θ·j + φ) mod p) mod m of one run share.
type Moduli struct {
	prime, groups uint32
	narrow, wide  bool
	// Constants of the long way, rounded down: 2⁶⁴/p, its next 64 bits, and 2³²·p/m.
	perPrime, perPrimeRest, laps uint64
	// Constants of the other ways: 1/m, and the lines that take a fraction to its residue and to its quotient by m.
	perGroup, groupsFloat float32
	restSlope, restStart  float32
	quotientSlope         float32
	quotientStart         [8]float32
	neon                  neonWay
	// bias is what the narrow way adds to each group, where it leaves it in a float's bits. A coin cancels it for free.
	bias uint32

	cells []uint32 // for the Go form; see newCells
}

// NewModuli prepares a prime p below 2³⁰ and a number of groups m from 2 to p.
func NewModuli(prime, groups int) Moduli {
	p, m := float64(prime), float64(groups)
	start := float32(p / (2 * m))
	perPrime, rest := bits.Div64(0, math.MaxUint64, uint64(prime))
	perPrimeRest, _ := bits.Div64(rest, math.MaxUint64, uint64(prime))
	moduli := Moduli{
		prime: uint32(prime), groups: uint32(groups), narrow: prime > 2 && prime < narrowPrimes, wide: prime < widePrimes && !onARM,
		perPrime: perPrime, perPrimeRest: perPrimeRest, laps: uint64(prime) << 32 / uint64(groups),
		perGroup: float32(1 / m), groupsFloat: float32(m),
		restSlope: float32(p / (1 << 32)), restStart: float32(1<<23 + (p-1)/2),
		quotientSlope: float32(p / m / (1 << 32)), quotientStart: [8]float32{start, start, start, start, start, start, start, start},
		bias: floatBias, cells: newCells(prime, groups),
	}
	if onARM {
		moduli.neon, moduli.bias = newNEONWay(prime, groups), rounderBits-uint32(groups/2)
	}
	return moduli
}

// Hash is one row's coefficients.
type Hash struct {
	theta, phi uint32
	// The narrow way has θ/p here in fixed point, as 32 bits and the extra ones. The wide way has θ/p and φ/p
	// as float32, and the long way the high and low half of its line's slope.
	first, second uint32
}

// Hash prepares the coefficients θ and φ, both below the prime.
func (m *Moduli) Hash(theta, phi int) Hash {
	prime := int(m.prime)
	h := Hash{theta: uint32(theta), phi: uint32(phi)}
	switch slope := m.line(&h).slope; {
	case m.narrow:
		fixed := (slope + 1<<(31-extraBits)) >> (32 - extraBits)
		h.first = uint32((fixed + 1<<(extraBits-1)) >> extraBits)
		h.second = uint32(fixed) - h.first<<extraBits // centred on zero
	case m.wide:
		if theta > prime/2 { // centring θ on zero halves the error of the float quotient
			theta -= prime
		}
		h.first = math.Float32bits(float32(float64(theta) / float64(prime)))
		h.second = math.Float32bits(float32(float64(phi) / float64(prime)))
	default:
		h.first, h.second = uint32(slope>>32), uint32(slope)
	}
	return h
}

// line takes an id to the fractional part of (θ·id + φ + 1)/p, in 64-bit fixed point and rounded down.
type line struct{ slope, start uint64 }

func (m *Moduli) line(h *Hash) line {
	carry, _ := bits.Mul64(uint64(h.theta), m.perPrimeRest)
	return line{uint64(h.theta)*m.perPrime + carry, uint64(h.phi+1) * m.perPrime}
}

// narrowStart returns the narrow way's fraction for the id 0, which is (φ + ½)/p, as the vector form wants it.
func (m *Moduli) narrowStart(h *Hash) uint32 {
	start := uint32((2*uint64(h.phi) + 1) * (m.perPrime / 2) >> 32)
	if onARM {
		return start + halfMantissa
	}
	return start ^ signBit // less a half, so that it converts as a signed number
}

// group is the long way, in three products. With r the residue, the line's value times p is a little under r + 1.
// Its value times p/m has the same number over m as its fractional part, and that times m rounds down to r mod m.
// Every step rounds down, and for p < 2³⁰ they lose less than 15/16 together, so the number never falls below r.
func (l line) group(id uint32, laps, groups uint64) uint32 {
	return uint32((uint64(id)*l.slope + l.start) >> 32 * laps >> 32 * groups >> 32)
}

// Groups writes the group of each id, all below the prime, to out and returns them.
func (m *Moduli) Groups(h *Hash, ids, out []uint32) []uint32 {
	n := len(ids)
	out = out[:n]
	switch form := simd.Current(); {
	case form == simd.AVX512 && n > shortRun:
		l := m.line(h)
		groupsAVX512(m, h, &l, padded(ids, n), n, padded(out, n))
	case simd.Vector() && n > 0:
		groupsVector(m, h, padded(ids, n), n, padded(out, n))
	default:
		l, laps, groups := m.line(h), m.laps, uint64(m.groups)
		for x, id := range ids {
			out[x] = l.group(id, laps, groups)
		}
	}
	return out
}

// KeptGroups is Groups for the ids whose group tosses a 1. It also writes their indices in ids to at,
// and returns how many there are. Its AVX-512 form is part of Band.
func (m *Moduli) KeptGroups(h *Hash, coin *Coin, ids, at, groups []uint32) int {
	if n := len(ids); simd.Vector() && n > 0 {
		return keptGroupsVector(m, h, coin, padded(ids, n), n, padded(at, n), padded(groups, n))
	}
	return m.keptGroupsGo(m.line(h), *coin, ids, 0, at, groups)
}
