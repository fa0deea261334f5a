package fast

import (
	"math/bits"
	"slices"

	"github.com/grouprr/grouprr/internal/huge"

	"github.com/grouprr/grouprr/engine/internal/grouprr/kernel"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
)

// columns is a block of columns of the published graph: for every node u, the nodes v in from..to-1 whose
// pair with u has a 1, in ascending order. An entry is v − from, and above that, where the server tosses
// coins, the position of the pair's bit.
type columns struct {
	from, to int
	shift    uint32
	place    uint32 // multiplies a position into its place in an entry
	share    int    // the entries for which each tile has room at first
	tiles    []tile
}

// tileNodes is how many nodes' lists are built together: as many as a byte can number.
const tileNodes = 256

type tile struct {
	lists   [tileNodes + 1]bounds
	entries []uint32
}

// bounds is a list's first entry, and its first entry with v > u. The next list starts where it ends.
type bounds struct{ start, upper uint32 }

func (t *tile) finish(entries []uint32) {
	t.lists[tileNodes].start, t.entries = uint32(len(entries)), slices.Grow(entries, kernel.Slack)
}

// columnShift returns the logarithm of a block's width. Wide blocks make long lists, which stream well;
// the width is limited by the bits left in an entry, by the cache that a crowd's tallies take, and so that a
// block stays near blockBytes.
func columnShift(s *release.Setting) uint32 {
	const blockBytes, widest, narrowest = 256 << 20, 12, 6
	m := &s.Mechanism
	shift := min(widest, max(narrowest, bits.Len(uint(blockBytes/(4*float64(m.Users)*m.Density(1, 0)+1)))-1))
	if s.Gate.Coin != 0 {
		shift = min(shift, kernel.SharedShift, 32-bits.Len(uint(m.Groups-1)))
	}
	return uint32(shift)
}

// newColumns gives the tiles shares of one allocation, a quarter above what the noise alone fills. A tile that
// needs more moves out as it grows.
func newColumns(s *release.Setting) *columns {
	n := s.Mechanism.Users
	c := &columns{shift: columnShift(s), tiles: make([]tile, (n+tileNodes-1)/tileNodes)}
	if s.Gate.Coin != 0 {
		c.place = 1 << c.shift
	}
	c.share = int(1.25 * float64(min(n, tileNodes)) * float64(min(n, 1<<c.shift)) * s.Mechanism.Density(1, 0))
	arena := huge.Make[uint32](c.share * len(c.tiles))
	for t := range c.tiles {
		c.tiles[t].entries = arena[t*c.share : t*c.share : (t+1)*c.share]
	}
	return c
}

func (c *columns) kernelBlock() kernel.Block {
	return kernel.Block{First: uint32(c.from), Width: uint32(c.to - c.from), Shift: c.shift}
}

// below returns how many of the block's columns are below user i.
func (c *columns) below(i int) int { return max(0, min(i, c.to)-c.from) }

// list returns node u's entries, with kernel.Slack, and how many of them have v < u.
func (c *columns) list(u uint32) (entries []uint32, below int) {
	t, x := &c.tiles[u/tileNodes], u%tileNodes
	list := t.lists[x]
	return t.entries[list.start:t.lists[x+1].start], int(list.upper - list.start)
}
