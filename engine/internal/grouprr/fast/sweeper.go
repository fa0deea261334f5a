package fast

// Smooth sensitivity needs, for a user i and every node v below it, the hits that v would have with i's neighbours if v
// were a neighbour too. A sweeper counts them for one block of columns v.
//
// Probing every pair of a neighbour u and a column v would mostly find zeros. But the block already lists, for each
// node u, the columns whose pair with u was published as 1. So the sweeper goes along the lists of i's neighbours, and
// adds 1 to each column that it meets, provided that the server would send that bit to i. The gate decides this:
//
//   - Without a gate, every entry counts. See tallyAll.
//   - ARR's gates ask that i's own row has a 1 for an end of the pair. See tallyOwn.
//   - GroupRR's server tosses a coin for each user and entry. That is most of the work, so users with many common
//     neighbours share it as a crowd. See tallyCrowd.

import (
	"slices"
	"sort"

	"github.com/grouprr/grouprr/engine/internal/grouprr/kernel"
)

// sweeper is one worker's scratch space.
type sweeper struct {
	prober
	tallies     kernel.Tallies // the hits of a crowd's members
	sharedLists []kernel.List
	hits        []uint32 // of a single user, by column
	lists       [][]uint32
	neighbors   []uint32 // a copy with kernel.Slack
	ownColumns  []uint32 // by column: 1 where the user's own row has a 1
	_           linePadding
}

// tallyCrowd leaves in tallies the hits of the members that have columns in the block, and returns their seats.
func (w *sweeper) tallyCrowd(block *columns, lists Lists, c *crowd) (seats uint64) {
	w.tallies.Start(block.kernelBlock(), w.Gate.Coin)
	for seat, x := range c.members {
		i, _ := lists.At(int(x))
		if block.below(i) > 0 {
			w.tallies.Seat(seat, w.Keys.Server(i), block.below(i))
			seats |= 1 << seat
		}
	}
	if seats == 0 {
		return 0
	}
	// The lists are found in a loop of their own, whose cache misses overlap.
	w.sharedLists = slices.Grow(w.sharedLists[:0], len(c.nodes))
	shared, found := w.sharedLists[:len(c.nodes)], 0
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
	if w.Gate.OwnBits() > 0 {
		w.tallyOwn(block, i, neighbors, width)
	} else {
		w.tallyAll(block, neighbors, width)
	}
	return w.hits
}

// tallyAll adds to hits every entry of the neighbours' lists, among the block's first width columns.
func (w *sweeper) tallyAll(block *columns, neighbors []uint32, width int) {
	w.lists = w.lists[:0]
	for _, u := range neighbors { // a loop of its own, as in tallyCrowd
		entries, _ := block.list(u)
		w.lists = append(w.lists, entries)
	}
	for _, entries := range w.lists {
		kernel.Tally(w.hits, firstColumns(block, entries, width))
	}
}

// firstColumns cuts a list to the first width columns of its block.
func firstColumns(block *columns, entries []uint32, width int) []uint32 {
	if width == block.to-block.from {
		return entries
	}
	end := sort.Search(len(entries), func(x int) bool { return int(entries[x]&(1<<block.shift-1)) >= width })
	return entries[:end]
}

// tallyOwn is tallyAll for the entries that pass a gate on user i's own row.
func (w *sweeper) tallyOwn(block *columns, i int, neighbors []uint32, width int) {
	w.reserve(max(width, len(neighbors)))
	w.ownColumns = kernel.Buffer(w.ownColumns, width)
	clear(w.ownColumns)
	for _, v := range w.probe(i, w.indices[block.from:block.from+width]) {
		w.ownColumns[v] = 1
	}
	w.neighbors = kernel.Buffer(w.neighbors, len(neighbors))
	copy(w.neighbors, neighbors)
	ownNeighbors := w.probe(i, w.neighbors)

	for x, u := range neighbors {
		_, isOwn := slices.BinarySearch(ownNeighbors, uint32(x))
		entries, below := block.list(u)
		// In the first part of its list u is the pair's upper end, and in the rest the lower end.
		if isOwn || !w.Gate.Upper {
			w.addGated(firstColumns(block, entries[:below], width), w.Gate.Lower)
		}
		if isOwn || !w.Gate.Lower {
			w.addGated(firstColumns(block, entries[below:], width), w.Gate.Upper)
		}
	}
}

// addGated adds 1 to the hits of each column, or if gated only of those for which the user's own row has a 1.
func (w *sweeper) addGated(columns []uint32, gated bool) {
	for _, v := range columns {
		if !gated || w.ownColumns[v] == 1 {
			w.hits[v]++
		}
	}
}
