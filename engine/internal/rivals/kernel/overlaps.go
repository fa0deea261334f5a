package kernel

import (
	"math/bits"

	"github.com/grouprr/grouprr/internal/simd"
)

// Line is the number of words in a cache line and in the widest vector. Rows are whole lines.
const Line = 8

// piece is the most words that a vector form takes at once, so that its counters of one byte cannot overflow.
const piece = 8 * Line

// Overlaps adds to counts[x] the number of ones that row shares with the words that start at
// others[which[x]·stride]. The length of row is a multiple of Line, and which is in ascending order.
func Overlaps(counts []uint32, row, others []uint64, stride int, which []uint32) {
	n := len(which)
	if n == 0 || len(row) == 0 {
		return
	}
	// These are the last words that assembly touches.
	_ = counts[n-1]
	_ = others[int(which[n-1])*stride+len(row)-1]
	_ = row[(len(row)-1)|(Line-1)]
	for at := 0; at < len(row); at += piece {
		words := min(piece, len(row)-at)
		switch simd.Current() {
		case simd.AVX512:
			overlapsAVX512(&counts[0], &row[at], 8*words, &others[at], 8*stride, &which[0], n)
		case simd.AVX2:
			overlapsAVX2(&counts[0], &row[at], 8*words, &others[at], 8*stride, &which[0], n)
		case simd.NEON:
			overlapsNEON(&counts[0], &row[at], 8*words, &others[at], 8*stride, &which[0], n)
		default:
			overlapsGo(counts, row[at:at+words], others[at:], stride, which)
		}
	}
}

func overlapsGo(counts []uint32, row, others []uint64, stride int, which []uint32) {
	for x, index := range which {
		shared := 0
		for w, word := range others[int(index)*stride:][:len(row)] {
			shared += bits.OnesCount64(word & row[w])
		}
		counts[x] += uint32(shared)
	}
}
