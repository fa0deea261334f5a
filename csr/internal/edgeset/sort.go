package edgeset

import (
	"math/bits"
	"slices"
)

// sortKeys is a radix sort that passes over the bits in which all keys agree. It returns the two slices again, the
// sorted one first; their memory may have changed places.
func sortKeys(keys, scratch []Key) (sorted, spare []Key) {
	const fewKeys, digitBits = 512, 11
	if len(keys) < fewKeys {
		slices.Sort(keys)
	}
	if slices.IsSorted(keys) {
		return keys, scratch
	}
	var differing Key
	for _, key := range keys {
		differing |= key ^ keys[0]
	}
	if cap(scratch) < len(keys) {
		scratch = make([]Key, cap(keys))
	}
	scratch = scratch[:len(keys)]
	for differing != 0 {
		const mask = 1<<digitBits - 1
		shift := bits.TrailingZeros64(uint64(differing)) & 63
		differing &^= mask << shift
		var next [mask + 1]uint32
		for _, key := range keys {
			next[key>>shift&mask]++
		}
		var start uint32
		for digit, count := range next {
			next[digit], start = start, start+count
		}
		for _, key := range keys {
			digit := key >> shift & mask
			scratch[next[digit]] = key
			next[digit]++
		}
		keys, scratch = scratch, keys
	}
	return keys, scratch
}
