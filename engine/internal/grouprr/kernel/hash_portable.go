package kernel

import (
	"math/bits"

	"github.com/grouprr/grouprr/internal/simd"
)

// keptGroupsGo takes 64 ids at a time. The loop that sees every id makes only a mask, so that all it needs stays in
// registers and nothing in it branches on the data. Hashing the few survivors again costs less than storing all.
func (m *Moduli) keptGroupsGo(l line, coin *Coin, ids, at, groups []uint32) (kept int) {
	at = at[:len(ids)]
	for from := 0; from < len(ids); from += 64 {
		var mask uint64
		if chunk := ids[from:min(from+64, len(ids))]; m.cells != nil {
			mask = m.tossCells(l, coin, chunk)
		} else {
			mask = m.tossGroups(l, coin, chunk)
		}
		for ; mask != 0; mask &= mask - 1 {
			at[kept] = uint32(from + bits.TrailingZeros64(mask))
			kept++
		}
	}
	groups, laps, count := groups[:kept], m.laps, uint64(m.groups)
	for x, index := range at[:kept] {
		groups[x] = l.group(ids[index], laps, count)
	}
	return kept
}

// tossGroups returns a bit for each of up to 64 ids.
func (m *Moduli) tossGroups(l line, coin *Coin, ids []uint32) (mask uint64) {
	c, laps, groups := *coin, m.laps, uint64(m.groups)
	for ; len(ids) >= 4; ids = ids[:len(ids)-4] {
		mask = pushBelow(mask, c.Draw(l.group(ids[len(ids)-1], laps, groups)), c.threshold)
		mask = pushBelow(mask, c.Draw(l.group(ids[len(ids)-2], laps, groups)), c.threshold)
		mask = pushBelow(mask, c.Draw(l.group(ids[len(ids)-3], laps, groups)), c.threshold)
		mask = pushBelow(mask, c.Draw(l.group(ids[len(ids)-4], laps, groups)), c.threshold)
	}
	for x := len(ids) - 1; x >= 0; x-- {
		mask = pushBelow(mask, c.Draw(l.group(ids[x], laps, groups)), c.threshold)
	}
	return mask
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

// tossCells is tossGroups by the table. The line is scaled so that a cell's number starts at a constant bit.
func (m *Moduli) tossCells(l line, coin *Coin, ids []uint32) (mask uint64) {
	c, cells := *coin, m.cells
	if len(cells) == 0 { // tells the compiler that a masked index is within the table
		return 0
	}
	last, scale := len(cells)-1, uint(cellBits-bits.TrailingZeros(uint(len(cells))))%64
	slope, start := l.slope>>scale, (l.start-m.perPrime/2)>>scale
	draw := func(id uint32) uint32 {
		return mix(cells[int((uint64(id)*slope+start)>>(64-cellBits))&last]+c.first, c.second)
	}
	for ; len(ids) >= 4; ids = ids[:len(ids)-4] {
		mask = pushBelow(mask, draw(ids[len(ids)-1]), c.threshold)
		mask = pushBelow(mask, draw(ids[len(ids)-2]), c.threshold)
		mask = pushBelow(mask, draw(ids[len(ids)-3]), c.threshold)
		mask = pushBelow(mask, draw(ids[len(ids)-4]), c.threshold)
	}
	for x := len(ids) - 1; x >= 0; x-- {
		mask = pushBelow(mask, draw(ids[x]), c.threshold)
	}
	return mask
}
