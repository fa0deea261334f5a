package fast

import (
	"slices"
	"sort"

	"github.com/grouprr/grouprr/engine/internal/grouprr/kernel"
)

// sweeper is one worker's scratch space for counting each column's hits with a user's neighbours.
type sweeper struct {
	prober
	tallies    kernel.Tallies
	shared     []kernel.List
	hits       []uint32
	lists      [][]uint32
	nodes, own []uint32
	_          linePadding
}

// tallyCrowd leaves in tallies the hits of the members that have columns in the block, and returns their seats.
func (w *sweeper) tallyCrowd(block *columns, lists Lists, c *crowd) (seats uint64) {
	w.tallies.Start(block.kernelBlock(), w.Gate.Coin)
	for seat, x := range c.members {
		if i, _ := lists.At(int(x)); block.below(i) > 0 {
			w.tallies.Seat(seat, w.Keys.Server(i), block.below(i))
			seats |= 1 << seat
		}
	}
	if seats == 0 {
		return 0
	}
	// The lists are found in a loop of their own, whose cache misses overlap.
	w.shared = slices.Grow(w.shared[:0], len(c.nodes))
	shared, found := w.shared[:len(c.nodes)], 0
	for at, u := range c.nodes {
		if readers := c.seats[at] & seats; readers != 0 {
			entries, lower := block.list(u)
			list := &shared[found]
			list.Entries, list.Seats, list.Node, list.Lower = entries, readers, u, uint32(lower)
			found++
		}
	}
	w.tallies.Add(shared[:found])
	return seats
}

// tallyUser returns the hits of the block's columns below user i, whose server tosses no coins.
func (w *sweeper) tallyUser(block *columns, i int, neighbors []uint32) []uint32 {
	width := block.below(i)
	w.hits = kernel.Buffer(w.hits, width)
	clear(w.hits)
	if w.Gate.Upper || w.Gate.Lower {
		w.tallyOwn(block, i, neighbors, width)
		return w.hits
	}
	w.lists = w.lists[:0]
	for _, u := range neighbors { // as in tallyCrowd
		entries, _ := block.list(u)
		w.lists = append(w.lists, entries)
	}
	for _, entries := range w.lists {
		kernel.Tally(w.hits, within(block, entries, width))
	}
	return w.hits
}

// within cuts a list to the first width columns of its block.
func within(block *columns, entries []uint32, width int) []uint32 {
	if width == block.to-block.from {
		return entries
	}
	return entries[:sort.Search(len(entries), func(x int) bool { return int(entries[x]&(1<<block.shift-1)) >= width })]
}

// tallyOwn adds to hits under a gate on the user's own row.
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
