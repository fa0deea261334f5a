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
	tiles    []tile
}

// tileNodes is how many nodes' lists are built together.
const tileNodes = 256

type tile struct {
	start, upper [tileNodes + 1]uint32 // each list's first entry, and its first entry with v > u
	entries      []uint32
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
	share := int(1.25 * float64(min(n, tileNodes)) * float64(min(n, 1<<c.shift)) * s.Mechanism.Density(1, 0))
	arena := huge.Make[uint32](share * len(c.tiles))
	for t := range c.tiles {
		c.tiles[t].entries = arena[t*share : t*share : (t+1)*share]
	}
	return c
}

// below returns how many of the block's columns are below user i.
func (c *columns) below(i int) int { return max(0, min(i, c.to)-c.from) }

// list returns node u's entries, with kernel.Slack, and how many of them have v < u.
func (c *columns) list(u uint32) (entries []uint32, below int) {
	t, x := &c.tiles[u/tileNodes], u%tileNodes
	return t.entries[t.start[x]:t.start[x+1]], int(t.upper[x] - t.start[x])
}

// tiler is one worker's scratch space for building tiles.
type tiler struct {
	prober
	nodes   []uint32
	pending []uint32 // for each of the nodes, a stretch of entries with v > u
	_       linePadding
}

// build fills one tile, for those of its nodes that wanted accepts. The pair's bit is in the row of its
// larger node, so a list's first part comes from u's row, and the rest from the rows of the block.
func (w *tiler) build(c *columns, index int, wanted func(u int) bool) {
	first, width := index*tileNodes, c.to-c.from
	w.reserve(max(width, tileNodes))
	w.nodes = kernel.Buffer(w.nodes, tileNodes)[:0]
	for u := first; u < first+tileNodes; u++ {
		if wanted(u) {
			w.nodes = append(w.nodes, uint32(u))
		}
	}
	var place uint32 // multiplies a position into its place in an entry
	if w.Gate.Coin != 0 {
		place = 1 << c.shift
	}

	stride := width + 16 // a power of two would put every stretch in the same cache sets
	w.pending = kernel.Buffer(w.pending, stride*len(w.nodes))
	var ends [tileNodes]int
	for x := range w.nodes {
		ends[x] = x * stride
	}
	pending, below := w.pending, 0
	for v := max(c.from, first+1); v < c.to; v++ {
		for below < len(w.nodes) && int(w.nodes[below]) < v {
			below++
		}
		positions := w.positions(v, w.nodes[:below])
		for _, x := range w.lookup(v, positions, w.indices) {
			pending[ends[x]] = positions[x]*place | uint32(v-c.from)
			ends[x]++
		}
	}

	t := &c.tiles[index]
	entries, next := t.entries[:0], 0
	for x := range tileNodes {
		t.start[x], t.upper[x] = uint32(len(entries)), uint32(len(entries))
		if u := first + x; next < len(w.nodes) && int(w.nodes[next]) == u {
			positions := w.positions(u, w.indices[c.from:max(c.from, min(c.to, u))])
			for _, v := range w.lookup(u, positions, w.indices) {
				entries = append(entries, positions[v]*place|v)
			}
			t.upper[x] = uint32(len(entries))
			entries = append(entries, pending[next*stride:ends[next]]...)
			next++
		}
	}
	t.start[tileNodes], t.entries = uint32(len(entries)), slices.Grow(entries, kernel.Slack)
}
