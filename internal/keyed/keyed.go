// Package keyed makes every random value a function of a seed and a path of integers, such as
// (trial, purpose, user). Results then depend neither on the order of work nor on who does it.
//
// The generators are fast and statistically sound, but not cryptographic: they are for simulation.
package keyed

import (
	"math"
	"math/bits"
)

// Key names one independent source of randomness.
type Key uint64

const golden = 0x9e3779b97f4a7c15

// mix is the SplitMix64 finalizer, a bijection on 64 bits.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Purpose separates the uses of one seed. The values are part of what a seed means: append, never reorder.
type Purpose int

// The purposes.
const (
	Generator Purpose = iota + 1
	NodeOrder
	NodeSample
	Trial
	PublicSeed
	Degree
	RowBits
	ServerCoin
	ReleaseNoise
	WireSample
	Calibration
	Audit
	Ask
	Answer
	Collect
)

// New returns the key of a seed for one purpose.
func New(seed uint64, purpose Purpose) Key { return Key(mix(seed + golden)).For(purpose) }

// For returns the child key for a purpose.
func (k Key) For(purpose Purpose) Key { return k.At(-int(purpose)) }

// At returns the child key for an index, such as a trial or a user.
func (k Key) At(index int) Key { return Key(mix(uint64(k) ^ mix(uint64(index)*golden+1))) }

// Word returns the value at an index of the key's stream, for half the work of At.
func (k Key) Word(index int) uint64 { return mix(uint64(k) + uint64(index+1)*golden) }

// Stream returns the sequence of values that the key stands for.
func (k Key) Stream() Stream { return Stream{uint64(k)} }

// Stream is a SplitMix64 sequence. A pointer to it is a math/rand/v2 Source.
type Stream struct{ state uint64 }

// Uint64 returns 64 uniform bits.
func (s *Stream) Uint64() uint64 {
	s.state += golden
	return mix(s.state)
}

// Skip passes over so many values of Uint64, Below or Uniform.
func (s *Stream) Skip(values int) { s.state += uint64(values) * golden }

// Below returns a value in [0, n), uniform to within n/2^64.
func (s *Stream) Below(n int) int {
	high, _ := bits.Mul64(s.Uint64(), uint64(n))
	return int(high)
}

// Uniform returns a value in the open interval (0, 1).
func (s *Stream) Uniform() float64 { return (float64(s.Uint64()>>12) + 0.5) / (1 << 52) }

// Laplace returns a draw with density exp(−|z|)/2, whose variance is 2.
func (s *Stream) Laplace() float64 {
	z := -math.Log(s.Uniform())
	if s.Uint64()&1 == 0 {
		return -z
	}
	return z
}

// Geometric is the distribution of whole numbers z with probability proportional to exp(−η·|z|).
type Geometric struct {
	eta, factor float64
	// sizes, if set, has the size that each slice of the uniform values gives, or −1 where they give several.
	sizes *[tableSlices]int32
}

const (
	tableBits   = 10
	tableSlices = 1 << tableBits
)

// NewGeometric prepares the distribution for η.
func NewGeometric(eta float64) Geometric {
	return Geometric{eta: eta, factor: (1 + math.Exp(-eta)) / 2}
}

// Tabulated returns the distribution with a table that spares most draws their logarithm. The draws stay the same.
func (g Geometric) Tabulated() Geometric {
	g.sizes = new([tableSlices]int32)
	start := math.Inf(1)
	for slice := range g.sizes {
		end := g.size(float64(slice+1) / tableSlices)
		g.sizes[slice] = -1
		if start == end {
			g.sizes[slice] = int32(end)
		}
		start = end
	}
	return g
}

// size falls as the uniform value grows.
func (g Geometric) size(uniform float64) float64 {
	return math.Floor(-math.Log(uniform*g.factor) / g.eta)
}

// Scale returns 1/η.
func (g Geometric) Scale() float64 { return 1 / g.eta }

// Draw returns one value. With a = e^−η, its size reaches k ≥ 1 with probability 2·a^k/(1 + a).
func (g Geometric) Draw(s *Stream) float64 {
	uniform, size := s.Uniform(), -1.0
	if g.sizes != nil {
		size = float64(g.sizes[int(uniform*tableSlices)])
	}
	if size < 0 {
		size = g.size(uniform)
	}
	return size*(float64(s.Uint64()&1)*2-1) + 0 // adding zero turns −0 into 0
}

// AddTo adds a draw to each value. It is Draw in a loop, with the same outcomes, and is quick where there is a table.
func (g Geometric) AddTo(values []int32, s *Stream) {
	stream := *s // which stays in a register
	for x, value := range values {
		size, before := int32(-1), stream
		uniform, sign := stream.Uint64(), int32(stream.Uint64()&1)*2-1
		if g.sizes != nil {
			size = g.sizes[uniform>>(64-tableBits)]
		}
		values[x] = value + size*sign
		if size < 0 {
			values[x] = int32(float64(value) + g.Draw(&before))
		}
	}
	*s = stream
}

// Quartic returns a draw with density proportional to 1/(1 + z⁴), whose variance is 1.
// It rejects from a Cauchy draw; the ratio (1 + z²)/(1 + z⁴) peaks at (1 + √2)/2.
func (s *Stream) Quartic() float64 {
	const peak = (1 + math.Sqrt2) / 2
	for {
		z := math.Tan(math.Pi * (s.Uniform() - 0.5))
		if square := z * z; s.Uniform()*peak*(1+square*square) <= 1+square {
			return z
		}
	}
}

// Permutation returns 0..n-1 in random order.
func (s *Stream) Permutation(n int) []uint32 {
	order := make([]uint32, n)
	for i := range order {
		j := s.Below(i + 1)
		order[i] = order[j]
		order[j] = uint32(i)
	}
	return order
}
