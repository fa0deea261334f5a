package kernel

import (
	"context"
	"math"
	"slices"

	"github.com/grouprr/grouprr/internal/huge"
	"github.com/grouprr/grouprr/internal/simd"
)

// LargestNorm is the sum of a row's squared buckets above which the lanes of a 4-cycle count are too narrow. Within
// it every bucket fits 16 bits, and no inner product is larger.
const LargestNorm = math.MaxInt32/4 - 1

// bucketPair is two consecutive buckets, which one instruction multiplies and adds.
type bucketPair [2]int16

// Vectors is all published rows, where each has the same number of buckets.
type Vectors struct {
	width   int // in pairs of buckets
	pairs   []bucketPair
	largest int64 // of any term
	start   int32 // of every term, before the products are added
}

// NewVectors makes room for n rows, none of whose squared buckets sum to more than norm. A term is two rows'
// inner product less own, which is 1 where the counting user is in both rows and otherwise 0.
func NewVectors(n, buckets int, norm int64, own int32) *Vectors {
	width := (buckets + 1) / 2
	return &Vectors{width: width, pairs: huge.Make[bucketPair](n * width), largest: norm + 1, start: -own}
}

func (v *Vectors) row(k int) []bucketPair { return v.pairs[k*v.width : (k+1)*v.width] }

// Put fills row k. Different rows may be put at the same time.
func (v *Vectors) Put(k int, buckets []int32) {
	row := v.row(k)
	for x, bucket := range buckets {
		row[x/2][x%2] = int16(bucket)
	}
}

// column is one pair of buckets of 32 neighbours.
type column [blockSize]bucketPair

// Cycles is one worker's scratch space for counting 4-cycles.
type Cycles struct {
	ledger[int32]
	columns []column // block after block
}

// Count sums the terms of the pairs of a user's neighbours in one family, without and with the signed
// cap. If ctx ends, the result means nothing.
func (c *Cycles) Count(ctx context.Context, v *Vectors, members []uint32, allowance int64) Totals {
	c.open(len(members), allowance, math.MaxInt32)
	c.columns = slices.Grow(c.columns[:0], len(c.blocks)*v.width)[:len(c.blocks)*v.width]
	for j, node := range members {
		columns := c.columns[j/blockSize*v.width:]
		for x, pair := range v.row(int(node)) {
			columns[x][j%blockSize] = pair
		}
	}
	vector := simd.Vector()
	for k := 0; k < len(members) && c.goesOn(ctx, k); k++ {
		var s sums
		own := v.row(int(members[k]))
		c.prepare(k, v.largest)
		for from, stretch := 0, c.stretch(k, 4*v.largest); from < k; from += stretch {
			first, n := from/blockSize, min(stretch, k-from)
			if vector {
				productsVector(&own[0], v.width, &c.columns[first*v.width], &c.blocks[first], n, v.start, &s)
			} else {
				products(own, c.columns[first*v.width:], c.blocks[first:], n, v.start, &s)
			}
		}
		c.settle(k, &s)
	}
	return c.Totals
}

// products spends the terms of n neighbours with one row, and adds them to s.
func products(own []bucketPair, columns []column, blocks []block[int32], n int, start int32, s *sums) {
	for at := 0; n > 0; at, n = at+1, n-blockSize {
		var product [blockSize]int32
		lanes := min(n, blockSize)
		for place, pair := range own {
			for x, other := range columns[at*len(own)+place][:lanes] {
				product[x] += int32(pair[0])*int32(other[0]) + int32(pair[1])*int32(other[1])
			}
		}
		for x := range lanes {
			blocks[at].spend(x, start+product[x], s)
		}
	}
}
