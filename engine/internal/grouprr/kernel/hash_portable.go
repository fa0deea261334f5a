package kernel

import (
	"math/bits"

	"github.com/grouprr/grouprr/internal/simd"
)

// keptGroupsGo has a loop for each step. Each then keeps all that it needs in registers, and none branches on the data.
func (m *Moduli) keptGroupsGo(l line, coin Coin, ids []uint32, first uint32, at, groups []uint32) int {
	groups = groups[:len(ids)]
	m.spreadGroups(l, ids, groups)
	at = at[:coin.keptIndices(groups, at)]
	for x, index := range at {
		at[x], groups[x] = first+index, groups[index]*unspreadPosition
	}
	return len(at)
}

// keptIndices writes the indices of the spread positions that toss a 1 to at, and returns their number. Inlined, it
// would share its caller's registers.
//
//go:noinline
func (c Coin) keptIndices(spread, at []uint32) (kept uint64) {
	for x, position := range spread {
		at[kept] = uint32(x)
		kept = addBelow(kept, mix(position+c.first, c.second), c.threshold)
	}
	return kept
}

// cellBits bounds the table of cells to what an L2 cache holds.
const cellBits = 18

// newCells returns a table that spares the Go form three of its six products, or nil if it has no use. It cuts the
// fractions (r + ½)/p into more than p equal cells, so that each holds one residue r at most, and lists for each cell
// that residue's group times spreadPosition.
func newCells(prime, groups int) []uint32 {
	size := bits.Len(uint(prime))
	if size > cellBits || simd.Vector() {
		return nil
	}
	cells, lap := make([]uint32, 1<<size), 0
	for cell := range cells {
		residue := int(int64(2*cell+1) * int64(prime) >> (size + 1)) // at the cell's middle
		if residue-lap == groups {
			lap = residue
		}
		cells[cell] = uint32(residue-lap) * spreadPosition
	}
	return cells
}

// spreadGroups writes each id's group times spreadPosition to out.
func (m *Moduli) spreadGroups(l line, ids, out []uint32) {
	out, cells := out[:len(ids)], m.cells
	if len(cells) == 0 {
		laps, groups := m.laps, uint64(m.groups)
		for x, id := range ids {
			out[x] = l.group(id, laps, groups) * spreadPosition
		}
		return
	}
	// The line is scaled so that a cell's number starts at a constant bit.
	last, scale := len(cells)-1, uint(cellBits-bits.TrailingZeros(uint(len(cells))))%64
	slope, start := l.slope>>scale, (l.start-m.perPrime/2)>>scale
	for x, id := range ids {
		out[x] = cells[int((uint64(id)*slope+start)>>(64-cellBits))&last]
	}
}
