package fast

import (
	"context"
	"slices"
	"sort"

	"github.com/grouprr/grouprr/engine/internal/grouprr/kernel"
	"github.com/grouprr/grouprr/engine/internal/grouprr/release"
	"github.com/grouprr/grouprr/internal/shard"
)

// triangleInfluence finds, for each list, the extremes over all v below the user of Σ x(u,v) over its
// neighbours u. That is exact, and costs edges × nodes probes if done pair by pair. Instead the published
// graph is laid out as lists of ones, a block of columns at a time, and each user tosses the server's coins
// along its neighbours' lists only.
func (r *Round) triangleInfluence(ctx context.Context, lists Lists) ([]release.Influence, error) {
	n := r.Mechanism.Users
	lastUser := make([]uint32, n) // the largest user that has each node as a neighbour
	var total float64
	for x := range lists.Len() {
		i, neighbors := lists.At(x)
		for _, u := range neighbors {
			lastUser[u] = uint32(i)
		}
		total += float64(i) * float64(len(neighbors))
	}
	influence := make([]release.Influence, lists.Len())
	block := newColumns(&r.Setting)
	tilers, sweepers := make([]tiler, shard.Workers(r.Workers)), make([]sweeper, shard.Workers(r.Workers))
	for block.from = 0; block.from < n; block.from = block.to {
		block.to = min(n, block.from+1<<block.shift)
		wanted := func(u int) bool { return u < n && int(lastUser[u]) > block.from }
		err := shard.Run(ctx, r.Workers, len(block.tiles), func(worker, index int) error {
			tilers[worker].Round = r
			tilers[worker].build(block, index, wanted)
			return nil
		})
		if err != nil {
			return nil, err
		}
		work := func(x int) int64 {
			i, neighbors := lists.At(x)
			return int64(len(neighbors)) * int64(max(0, min(i, block.to)-block.from))
		}
		err = shard.Each(ctx, r.Workers, lists.Len(), work, func(worker int, span shard.Range) error {
			sweepers[worker].Round = r
			for x := span.From; x < span.To; x++ {
				if work(x) > 0 {
					i, neighbors := lists.At(x)
					sweepers[worker].sweep(block, i, neighbors, &influence[x])
				}
			}
			r.report(influenceShare * float64(span.Work) / max(1, total))
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return influence, nil
}

// sweeper is one worker's scratch space for the local sensitivity of triangle counts.
type sweeper struct {
	prober
	hits       []uint32 // for each column, its hits with the user's neighbours
	kept       []uint32
	lists      [][]uint32
	nodes, own []uint32
	_          linePadding
}

// sweep widens influence by the block's columns below user i.
func (w *sweeper) sweep(block *columns, i int, neighbors []uint32, influence *release.Influence) {
	width := min(i, block.to) - block.from
	w.hits = kernel.Buffer(w.hits, 1<<block.shift)
	clear(w.hits[:width])
	if w.Gate.Upper || w.Gate.Lower {
		w.tallyOwn(block, i, neighbors, width)
	} else {
		w.tally(block, i, neighbors, width)
	}

	// Column v owes σ_v for each neighbour below it and σ_u for each neighbour u above it, so between two
	// neighbours only σ_v varies.
	var above float64
	widen := func(from, to, below int) {
		if from, to = max(from, block.from), min(to, block.from+width); from < to {
			low, high := kernel.Span(w.hits[from-block.from:to-block.from], w.Weight, w.offsets[from:to], float64(below))
			influence.Low, influence.High = min(influence.Low, low-above), max(influence.High, high-above)
		}
	}
	end := i
	for x := len(neighbors) - 1; x >= 0 && end > block.from; x-- {
		u := int(neighbors[x])
		if u < block.to {
			widen(u+1, end, x+1)
			widen(u, u+1, x)
		}
		above, end = above+w.offsets[u], u
	}
	widen(0, end, 0)
}

// within cuts a list to the first width columns of its block.
func within(block *columns, entries []uint32, width int) []uint32 {
	if width == block.to-block.from {
		return entries
	}
	return entries[:sort.Search(len(entries), func(x int) bool { return int(entries[x]&(1<<block.shift-1)) >= width })]
}

func (w *sweeper) tally(block *columns, i int, neighbors []uint32, width int) {
	w.kept = kernel.Buffer(w.kept, len(w.hits))
	server, hits, mask := w.Keys.Server(i), w.hits, uint32(len(w.hits)-1)
	lists := w.lists[:0] // found in a loop of their own, whose cache misses overlap
	for _, u := range neighbors {
		entries, _ := block.list(u)
		lists = append(lists, entries)
	}
	lists = append(lists, nil) // nothing follows the last
	w.lists = lists
	for x, u := range neighbors {
		entries := within(block, w.lists[x], width)
		if w.Gate.Coin != 0 {
			packing := kernel.Packing{Node: u, Column: uint32(block.from), Shift: block.shift}
			entries = server.Keep(w.Gate.Coin, packing, entries, w.kept, w.lists[x+1])
		}
		for _, entry := range entries {
			hits[entry&mask]++
		}
	}
}

// tallyOwn is tally for a gate on the user's own row.
func (w *sweeper) tallyOwn(block *columns, i int, neighbors []uint32, width int) {
	w.reserve(max(width, len(neighbors)))
	w.own = kernel.Buffer(w.own, width)
	clear(w.own)
	for _, v := range w.probe(i, w.indices[block.from:block.from+width]) {
		w.own[v] = 1
	}
	w.nodes = kernel.Buffer(w.nodes, len(neighbors))
	copy(w.nodes, neighbors)
	set := w.probe(i, w.nodes)
	add := func(entries []uint32, needsOwn bool) {
		for _, v := range entries {
			if !needsOwn || w.own[v] == 1 {
				w.hits[v]++
			}
		}
	}
	for x, u := range neighbors {
		_, isSet := slices.BinarySearch(set, uint32(x))
		entries, below := block.list(u)
		if isSet || !w.Gate.Upper {
			add(within(block, entries[:below], width), w.Gate.Lower)
		}
		if isSet || !w.Gate.Lower {
			add(within(block, entries[below:], width), w.Gate.Upper)
		}
	}
}
