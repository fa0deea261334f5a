package yardstick

import (
	"testing"

	"github.com/grouprr/grouprr/internal/bitset/kernel"
)

// BenchmarkLimit sets the kernel that hashes pairs and tosses the server's coin beside as many vector additions as
// it has vector operations: 25 for eight pairs.
func BenchmarkLimit(b *testing.B) {
	if kernel.Name() != "avx2" {
		b.Skip("needs AVX2")
	}
	const pairs, repeats, operations = 1024, 200000, 25
	moduli := kernel.NewModuli(107621, 10763)
	hash, coin := moduli.Hash(48271, 11), kernel.NewKey(1).Coin(1, 1<<32/10)
	ids, at, groups := kernel.Buffer(nil, pairs), kernel.Buffer(nil, pairs), kernel.Buffer(nil, pairs)
	for x := range ids {
		ids[x] = uint32(x * 101)
	}
	perPair := func(name string, run func()) entrant {
		return entrant{name, func() sample { return sample{seconds: timed(name, run).run().seconds / (pairs * repeats)} }}
	}
	race(b,
		perPair("limit", func() { peak(repeats * pairs / 8 * operations / peakOperations) }),
		perPair("kernel", func() {
			for range repeats {
				moduli.KeptGroups(&hash, &coin, ids, at, groups)
			}
		}))
}
