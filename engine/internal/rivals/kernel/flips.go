// Package kernel holds the inner loops of the rivals: drawing the flips of randomized response, counting the ones
// that rows of bits share, and adding the rows or numbers that a row selects. Each has a pure Go form, which defines
// it, and vector forms that give the same result and are chosen at run time.
package kernel

import (
	"math"
	"math/bits"

	"github.com/grouprr/grouprr/internal/simd"
)

// Tag is 64 random bits that stand for a user's coin, or for a place in a row.
type Tag uint64

// The multipliers of the hash, from Chris Wellons's search for 32-bit mixers.
const (
	firstMultiplier  = 0x7feb352d
	secondMultiplier = 0x846ca68b
)

// Flip reports whether a coin flips the bit at a place, which it does with probability threshold/2³². The two tags
// may be swapped, so one kernel draws both a row of the published matrix and a column.
func Flip(coin, place Tag, threshold uint32) bool {
	return flip(uint32(coin)+uint32(place), uint32(coin>>32)+uint32(place>>32), signed(threshold))
}

func flip(low, high uint32, bound int32) bool {
	h := (low ^ low>>16) * firstMultiplier
	return int32((h^h>>15^high)*secondMultiplier) < bound
}

// signed moves a threshold into the range of int32, since AVX2 compares only signed numbers.
func signed(threshold uint32) int32 { return int32(threshold) + math.MinInt32 }

// The number of tags that the vector forms take in one step.
const (
	avxStep  = 16
	neonStep = 32
)

// Tags is a list of tags, with their halves apart so that vectors can load them.
type Tags struct{ low, high []uint32 }

// NewTags returns n tags of zero.
func NewTags(n int) Tags {
	const spare = max(avxStep, neonStep)
	return Tags{make([]uint32, n, n+spare), make([]uint32, n, n+spare)}
}

// Len returns the number of tags.
func (t Tags) Len() int { return len(t.low) }

// At returns a tag.
func (t Tags) At(x int) Tag { return Tag(t.high[x])<<32 | Tag(t.low[x]) }

// Set changes a tag.
func (t Tags) Set(x int, tag Tag) { t.low[x], t.high[x] = uint32(tag), uint32(tag>>32) }

// Flips sets bit x of words to Flip(one, t.At(from+x), threshold) for each x below to−from, clears the rest of the
// last word that this touches, and returns the number of flips.
func (t *Tags) Flips(words []uint64, one Tag, from, to int, threshold uint32) (count int) {
	n := to - from
	if n <= 0 {
		return 0
	}
	_ = t.low[to-1] // the vector forms read on into the spare capacity, but no further
	low, high, bound := t.low[from:to], t.high[from:to], signed(threshold)
	words = words[:(n+63)/64]
	switch simd.Current() {
	case simd.AVX512:
		flipsAVX512(&words[0], &low[0], &high[0], (n+avxStep-1)/avxStep, one, bound)
	case simd.AVX2:
		flipsAVX2(&words[0], &low[0], &high[0], (n+avxStep-1)/avxStep, one, bound)
	case simd.NEON:
		flipsNEON(&words[0], &low[0], &high[0], (n+neonStep-1)/neonStep, one, bound)
	default:
		flipsGo(words, low, high, one, bound)
	}
	words[len(words)-1] &= math.MaxUint64 >> (-n & 63)
	return Ones(words)
}

func flipsGo(words []uint64, low, high []uint32, one Tag, bound int32) {
	for w := range words {
		var word uint64
		for x := min(len(low), 64*w+64) - 1; x >= 64*w; x-- {
			var bit uint64
			if flip(uint32(one)+low[x], uint32(one>>32)+high[x], bound) {
				bit = 1
			}
			word = word<<1 | bit
		}
		words[w] = word
	}
}

// Ones returns the number of ones in words.
func Ones(words []uint64) (count int) {
	for _, word := range words {
		count += bits.OnesCount64(word)
	}
	return count
}
