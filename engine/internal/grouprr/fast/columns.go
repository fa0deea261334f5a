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
	pending []pendingEntry
	above   [tileNodes]uint32 // for each of the nodes, how many are pending, and later where the next one goes
	_       linePadding
}

// pendingEntry is an entry with v > u, and u's place among the tiler's nodes.
type pendingEntry struct {
	entry uint32
	node  uint8
}

// build fills one tile, for those of its nodes that wanted accepts. The pair's bit is in the row of its
// larger node, so a list's first part comes from u's row, and the rest from the rows of the block.
func (w *tiler) build(c *columns, index int, wanted func(u int) bool) {
	first := index * tileNodes
	w.reserve(max(c.to-c.from, tileNodes))
	w.nodes = kernel.Buffer(w.nodes, tileNodes)[:0]
	for u := first; u < first+tileNodes; u++ {
		if wanted(u) {
			w.nodes = append(w.nodes, uint32(u))
		}
	}
	w.pending, w.above = slices.Grow(w.pending[:0], c.share), [tileNodes]uint32{}
	for v, below := max(c.from, first+1), 0; v < c.to; v++ {
		for below < len(w.nodes) && int(w.nodes[below]) < v {
			below++
		}
		w.addColumn(c, v, w.nodes[:below])
	}

	t := &c.tiles[index]
	entries, next := t.entries[:0], 0
	for x := range tileNodes {
		t.start[x], t.upper[x] = uint32(len(entries)), uint32(len(entries))
		if u := first + x; next < len(w.nodes) && int(w.nodes[next]) == u {
			entries = w.appendLower(entries, c, u)
			t.upper[x] = uint32(len(entries))
			entries = slices.Grow(entries, int(w.above[next]))[:t.upper[x]+w.above[next]]
			w.above[next] = t.upper[x]
			next++
		}
	}
	for _, p := range w.pending {
		entries[w.above[p.node]] = p.entry
		w.above[p.node]++
	}
	t.start[tileNodes], t.entries = uint32(len(entries)), slices.Grow(entries, kernel.Slack)
}

// addColumn adds to pending the entries that row v gives the nodes.
func (w *tiler) addColumn(c *columns, v int, nodes []uint32) {
	positions := w.positions(v, nodes)
	hits, before := w.lookup(v, positions, w.indices), len(w.pending)
	w.pending = slices.Grow(w.pending, len(hits))[:before+len(hits)]
	added, place, column := w.pending[before:][:len(hits)], c.place, uint32(v-c.from)
	for at, x := range hits {
		added[at] = pendingEntry{positions[x]*place | column, uint8(x)}
		w.above[uint8(x)]++
	}
}

// appendLower appends node u's entries with v < u.
func (w *tiler) appendLower(entries []uint32, c *columns, u int) []uint32 {
	positions := w.positions(u, w.indices[c.from:max(c.from, min(c.to, u))])
	hits, place := w.lookup(u, positions, w.indices), c.place
	for at, v := range hits {
		hits[at] = positions[v]*place | v
	}
	return append(entries, hits...)
}
