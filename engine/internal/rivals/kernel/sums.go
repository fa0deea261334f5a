package kernel

import (
	"math/bits"

	"github.com/grouprr/grouprr/internal/simd"
)

// Lanes is numbers that are added side by side.
type Lanes [32]float32

// AddSelected adds terms[k] to sums for each one at a place k of a row. Every form adds them in ascending order, and
// so rounds alike.
func (sums *Lanes) AddSelected(terms []Lanes, row []uint64) {
	if len(row) == 0 {
		return
	}
	_ = terms[64*len(row)-1] // the last that assembly may touch
	switch simd.Current() {
	case simd.AVX2, simd.AVX512:
		addSelectedAVX2(sums, &terms[0], &row[0], len(row))
	case simd.NEON:
		addSelectedNEON(sums, &terms[0], &row[0], len(row))
	default:
		sums.addSelectedGo(terms, row)
	}
}

func (sums *Lanes) addSelectedGo(terms []Lanes, row []uint64) {
	for w, word := range row {
		for ; word != 0; word &= word - 1 {
			for lane, term := range &terms[64*w+bits.TrailingZeros64(word)] {
				sums[lane] += term
			}
		}
	}
}
