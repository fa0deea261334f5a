package kernel

import (
	"context"
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/grouprr/grouprr/internal/huge"
	"github.com/grouprr/grouprr/internal/simd"
)

// MostCells is the longest row. Its cell and its sign must come from one 16-bit word.
const MostCells = 1 << 14

// Hash is one row's two odd multipliers.
type Hash struct{ first, second uint16 }

// NewHash makes a Hash from random bits.
func NewHash(random uint64) Hash { return Hash{uint16(random) | 1, uint16(random>>16) | 1} }

// Place returns the cell and the sign of a node in a row of 2^logCells cells. The node's fingerprint is 32 random
// bits, so two nodes get independent uniform words whatever the multipliers are. With only 16, one pair of nodes
// in 32,768 would share a cell in every row, and those errors would add up instead of cancelling.
func (h Hash) Place(fingerprint uint32, logCells uint8) (cell int, sign int32) {
	word := h.first*uint16(fingerprint) + h.second*uint16(fingerprint>>16)
	return int(word>>cellShift(logCells)) & (1<<(logCells&15) - 1), int32(int16(word))>>15 | 1
}

// cellShift puts a short row's cell in the byte that has the sign, and a long row's just below the sign.
func cellShift(logCells uint8) uint8 { return min(8, 15-logCells) & 15 }

// LargestCell is the size of cell above which the lanes of a triangle count are too narrow.
const LargestCell = math.MaxInt16 / 2

// shuffledCells is the longest row that is looked up by byte shuffles. Longer ones, and those with a cell that
// is no byte, are gathered.
const shuffledCells = 128

// row is what the kernel needs of one published row.
type row struct {
	at       int64 // its cells' place in the table
	hash     Hash
	largest  uint16
	logCells uint8
	gathered bool
}

// Table is all published rows, packed for lookup.
//
// A gathered row is 16-bit cells. A shuffled row is bytes, of which each is combined by XOR with the cell 16
// before it. A shuffle gives zero for a negative index, so the XOR of the shuffles of each 16 bytes by the index,
// the index less 16, and so on, leaves the cell.
type Table struct {
	rows  []row
	bytes []byte
}

// tablePadding lets the kernels read a little before the first row and after the last.
const tablePadding = 16

// NewTable makes room for n rows. shape returns a row's number of cells, a power of two, and their largest size.
func NewTable(n int, shape func(k int) (cells, largest int)) *Table {
	t, at := &Table{rows: huge.Make[row](n)}, tablePadding
	for k := range t.rows {
		cells, largest := shape(k)
		r := row{at: int64(at), largest: uint16(largest), logCells: uint8(bits.Len(uint(cells)) - 1), gathered: cells > shuffledCells || largest > math.MaxInt8}
		if t.rows[k], at = r, at+cells; r.gathered {
			at += cells
		}
	}
	t.bytes = huge.Make[byte](at + tablePadding)
	return t
}

// Put fills row k. Different rows may be put at the same time.
func (t *Table) Put(k int, hash Hash, cells []int32) {
	r := &t.rows[k]
	r.hash = hash
	for x, cell := range cells {
		switch packed := t.bytes[r.at:]; {
		case r.gathered:
			binary.LittleEndian.PutUint16(packed[2*x:], uint16(cell))
		case x < 16:
			packed[x] = byte(cell)
		default:
			packed[x] = byte(cell ^ cells[x-16])
		}
	}
}

// fingerprints is the halves of 32 neighbours' fingerprints.
type fingerprints struct{ low, high [blockSize]uint16 }

// Triangles is one worker's scratch space for counting triangles.
type Triangles struct {
	ledger[int16]
	rows   []row
	prints []fingerprints
	cells  [shuffledCells]int16
}

// ahead is how many rows before its turn a row's cells start to load.
const ahead = 3

// Count sums x(j,k) over the pairs of a user's neighbours, without and with the signed cap. If ctx ends, the
// result means nothing.
func (c *Triangles) Count(ctx context.Context, t *Table, neighbors []uint32, fingerprint []uint32, allowance int64) Totals {
	d := len(neighbors)
	c.open(d, allowance, math.MaxInt16)
	c.rows, c.prints = slices.Grow(c.rows[:0], d+ahead)[:d+ahead], slices.Grow(c.prints[:0], len(c.blocks))[:len(c.blocks)]
	for j, node := range neighbors { // a loop of its own, whose cache misses overlap
		c.rows[j] = t.rows[node]
		p := &c.prints[j/blockSize]
		p.low[j%blockSize], p.high[j%blockSize] = uint16(fingerprint[node]), uint16(fingerprint[node]>>16)
	}
	clear(c.rows[d:])
	vector := simd.Vector()
	for k := 0; k < d && (k%stopEvery != stopEvery-1 || ctx.Err() == nil); k++ {
		var s sums
		r := &c.rows[k]
		c.prepare(k, int64(r.largest))
		for from, stretch := 0, c.stretch(k, 2*int64(r.largest)); from < k; from += stretch {
			if first, n := uint(from)/blockSize, min(stretch, k-from); vector {
				rowAVX2(r, &t.bytes[0], &c.prints[first], &c.blocks[first], n, &s)
			} else {
				c.row(r, t.bytes[r.at:], c.prints[first:], c.blocks[first:], n, &s)
			}
		}
		c.settle(k, &s)
	}
	return c.Totals
}

// row is the Go form of rowAVX2: it spends the terms of n neighbours with one row, and adds them to s.
func (c *Triangles) row(r *row, packed []byte, prints []fingerprints, blocks []block[int16], n int, s *sums) {
	for x := 0; x < 1<<r.logCells && !r.gathered; x++ {
		if c.cells[x] = int16(int8(packed[x])); x >= 16 {
			c.cells[x] ^= c.cells[x-16]
		}
	}
	local, hash, logCells := *s, r.hash, r.logCells
	for at := 0; n > 0; at, n = at+1, n-blockSize {
		p, b := &prints[at], &blocks[at]
		for x := range min(n, blockSize) {
			cell, sign := hash.Place(uint32(p.low[x])|uint32(p.high[x])<<16, logCells)
			value := c.cells[cell%shuffledCells]
			if r.gathered {
				value = int16(binary.LittleEndian.Uint16(packed[2*cell:]))
			}
			b.spend(x, int16(sign)*value, &local)
		}
	}
	*s = local
}
