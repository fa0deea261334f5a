// Package store holds published rows whole. Each row is a roaring bitmap, from which its ones are listed
// for the wire, beside a copy in plain words, which the probe kernels gather from.
package store

import (
	"github.com/RoaringBitmap/roaring/v2"

	"github.com/grouprr/grouprr/internal/huge"

	"github.com/grouprr/grouprr/engine/internal/grouprr/kernel"
)

// Rows is a set of rows. Different rows may be put at the same time.
type Rows struct {
	bitmaps []roaring.Bitmap
	start   []int // row k is words[start[k]:start[k+1]]
	words   []uint64
}

// New makes room for n rows with the given lengths in bits.
func New(n int, length func(k int) int) *Rows {
	start := make([]int, n+1)
	for k := range n {
		start[k+1] = start[k] + (length(k)+63)/64
	}
	return &Rows{make([]roaring.Bitmap, n), start, huge.Make[uint64](start[n])}
}

// Bytes estimates the memory that n rows take, given their summed length and their share of ones.
func Bytes(n int, bits, density float64) float64 {
	const perRow = 200 // a bitmap, its index and one container
	// A container keeps 2 bytes for each one, but never more than 8,192 bytes for 65,536 bits.
	containers := bits/65536 + float64(n)
	return perRow*float64(n) + bits/8 + min(2*bits*density, 8192*containers)
}

// Put unpacks a row of the given length and stores it as row k.
func (r *Rows) Put(k, length int, row *kernel.LazyRow) {
	row.Unpack(length, r.Dense(k))
	r.bitmaps[k].FromDense(r.Dense(k), false)
}

// Dense returns row k as words.
func (r *Rows) Dense(k int) kernel.DenseRow { return r.words[r.start[k]:r.start[k+1]] }

// Ones returns the positions of the ones in row k, with kernel.Slack, in the space of old.
func (r *Rows) Ones(k int, old []uint32) []uint32 {
	ones := kernel.Buffer(old, int(r.bitmaps[k].GetCardinality()))
	return *r.bitmaps[k].ToExistingArray(&ones)
}
