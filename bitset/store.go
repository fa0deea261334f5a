package bitset

import (
	"slices"

	"github.com/RoaringBitmap/roaring/v2"

	"github.com/grouprr/grouprr/internal/huge"
)

// Store holds rows whole. Each is a roaring bitmap, from which its ones are listed for the wire, beside a copy
// in plain words for random access. Different rows may be filled at the same time.
type Store struct {
	bitmaps []roaring.Bitmap
	start   []int // row k is words[start[k]:start[k+1]]
	words   []uint64
}

// NewStore makes room for n rows with the given lengths in bits.
func NewStore(n int, length func(k int) int) *Store {
	start := make([]int, n+1)
	for k := range n {
		start[k+1] = start[k] + (length(k)+63)/64
	}
	return &Store{make([]roaring.Bitmap, n), start, huge.Make[uint64](start[n])}
}

// StoreBytes estimates the memory that n rows take, given their summed length and their share of ones.
func StoreBytes(n int, bits, density float64) float64 {
	const perRow = 200 // a bitmap, its index and one container
	// A container keeps 2 bytes for each one, but never more than 8,192 bytes for 65,536 bits.
	containers := bits/65536 + float64(n)
	return perRow*float64(n) + bits/8 + min(2*bits*density, 8192*containers)
}

// Fill has fill write the words of row k, least significant bit first.
func (s *Store) Fill(k int, fill func(words []uint64)) {
	fill(s.Words(k))
	s.bitmaps[k].FromDense(s.Words(k), false)
}

// Words returns row k. The caller must not change it.
func (s *Store) Words(k int) []uint64 { return s.words[s.start[k]:s.start[k+1]] }

// Ones returns the positions of the ones in row k, in the space of old where that is large enough, and with
// room for spare more.
func (s *Store) Ones(k int, old []uint32, spare int) []uint32 {
	count := int(s.bitmaps[k].GetCardinality())
	ones := slices.Grow(old[:0], count+spare)[:count]
	return *s.bitmaps[k].ToExistingArray(&ones)
}
