package kernel

import (
	"math"
	"math/bits"

	"github.com/grouprr/grouprr/internal/simd"
)

// StripWords is the width of a Strip. Carry-save adders turn seven vectors into three with nothing left over.
const StripWords = 7 * Line

// Strip is some columns of every row of a matrix.
type Strip [][StripWords]uint64

// lookAhead is how many pairs ahead the vector forms prefetch.
const lookAhead = 16

// PairOverlaps adds to counts[x] the number of ones that the rows upper[x] and lower[x] share. It is fastest where
// the lower rows are in the cache. The vector forms do not check that the strip has those rows.
func (s Strip) PairOverlaps(counts, upper, lower []uint32) {
	upper, lower = upper[:len(counts)], lower[:len(counts)]
	done := max(0, len(counts)-lookAhead) &^ 3
	form := simd.Current()
	if done == 0 || len(s) > math.MaxInt32/StripWords { // the x86 forms find a row in 32 bits
		form = simd.Go
	}
	switch form {
	case simd.AVX512:
		pairsAVX512(&counts[0], &s[0][0], &upper[0], &lower[0], done)
	case simd.AVX2:
		pairsAVX2(&counts[0], &s[0][0], &upper[0], &lower[0], done)
	case simd.NEON:
		pairsNEON(&counts[0], &s[0][0], &upper[0], &lower[0], done)
	default:
		done = 0
	}
	for x := done; x < len(counts); x++ {
		a, b, shared := &s[upper[x]], &s[lower[x]], 0
		for w := range a {
			shared += bits.OnesCount64(a[w] & b[w])
		}
		counts[x] += uint32(shared)
	}
}
