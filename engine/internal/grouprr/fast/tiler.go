package fast

import (
	"context"
	"slices"

	"github.com/grouprr/grouprr/engine/internal/grouprr/kernel"
	"github.com/grouprr/grouprr/internal/shard"
)

// tiler is one worker's scratch space for building tiles.
type tiler struct {
	prober
	lifted  *liftedPairs // if set, the lister builds
	lister  kernel.Lister
	nodes   []uint32
	pending []pendingEntry
	above   [tileNodes]uint32 // for each of the nodes, how many are pending, and later where the next one goes
	_       linePadding
}

func (r *Round) newTilers(ctx context.Context) (_ []tiler, err error) {
	var lifted *liftedPairs
	if r.Mechanism.Grouped() && r.moduli.HasLister() {
		lifted, err = r.liftedPairs(ctx)
	}
	tilers := make([]tiler, shard.Workers(r.Workers))
	for w := range tilers {
		tilers[w].Round, tilers[w].lifted = r, lifted
	}
	return tilers, err
}

// pendingEntry is an entry with v > u, and u's place among the tiler's nodes.
type pendingEntry struct {
	entry uint32
	node  uint8
}

// start must come before the first tile of each block.
func (w *tiler) start(c *columns) {
	if w.lifted != nil {
		w.lister.Load(&w.moduli, w.rows, c.kernelBlock(), c.place != 0)
	}
}

// build fills one tile, for those of its nodes that wanted accepts.
func (w *tiler) build(c *columns, index int, wanted func(u int) bool) {
	if w.lifted == nil {
		w.buildByRows(c, index, wanted)
		return
	}
	t := &c.tiles[index]
	entries := t.entries[:0]
	for x := range tileNodes {
		start, lower := len(entries), 0
		if u := index*tileNodes + x; wanted(u) {
			entries, lower = w.lister.Append(entries, uint32(u), w.lifted.within(u, c))
		}
		t.lists[x] = bounds{start: uint32(start), upper: uint32(start + lower)}
	}
	t.finish(entries)
}

// buildByRows takes any mechanism, in any form. The pair's bit is in the row of its larger node, so a list's first part
// comes from u's row, and the rest from the rows of the block.
func (w *tiler) buildByRows(c *columns, index int, wanted func(u int) bool) {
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
		list := &t.lists[x]
		list.start, list.upper = uint32(len(entries)), uint32(len(entries))
		if u := first + x; next < len(w.nodes) && int(w.nodes[next]) == u {
			entries = w.appendLower(entries, c, u)
			list.upper = uint32(len(entries))
			entries = slices.Grow(entries, int(w.above[next]))[:list.upper+w.above[next]]
			w.above[next] = list.upper
			next++
		}
	}
	for _, p := range w.pending {
		entries[w.above[p.node]] = p.entry
		w.above[p.node]++
	}
	t.finish(entries)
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
