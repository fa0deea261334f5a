package noisy

import (
	"context"
	"math"
	"slices"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/rivals/kernel"
)

// Counter returns the number of published ones among the pairs of a list of nodes in ascending order. It has scratch
// space of its own, so each goroutine needs one. If the context of Counters ends, the result means nothing.
type Counter func(list []uint32) int

// Counters prepares to count ones among lists, and returns a maker of counters. They read a stored matrix, or else
// draw just the bits that they need. The counts are the same.
func (r Rows) Counters(ctx context.Context, crew Crew, stored bool) (func() Counter, error) {
	if stored {
		m, err := r.Store(ctx, crew, false)
		return m.counter, err
	}
	lazy, err := r.lazy(ctx, crew)
	return func() Counter { return lazy.counter(ctx) }, err
}

// counter makes a row of the list, and counts the ones that it shares with the row of each member.
func (m *Matrix) counter() Counter {
	row, shared := make([]uint64, m.stride), []uint32{}
	return func(list []uint32) (ones int) {
		if len(list) < 2 {
			return 0
		}
		from, to := int(list[0])/lineBits*kernel.Line, wordsFor(int(list[len(list)-1]))
		shared = slices.Grow(shared[:0], len(list))[:len(list)]
		clear(shared)
		toggle(row, list, 0)
		kernel.Overlaps(shared, row[from:to], m.words[from:], m.stride, list)
		toggle(row, list, 0)
		for _, count := range shared {
			ones += int(count)
		}
		return ones
	}
}

// CounterCost is a forecast for Counters and their use.
type CounterCost struct{ Prepare, Count, Bytes float64 }

// Lists says which of its neighbours a user counts among.
type Lists uint8

// The kinds of lists.
const (
	LowNeighbors Lists = iota
	AllNeighbors
	// OutNeighbors are about half of the neighbours, as the low ones are, but a hub's edges point at the hub.
	OutNeighbors
)

// CounterCosts forecasts both ways to count among each user's neighbours.
func CounterCosts(g *csr.Graph, kind Lists, workers int) (stored, lazy CounterCost) {
	// Few nodes can have a degree far above √edges, so no node has many more out-neighbours than that.
	mostOut := 4 * math.Sqrt(float64(g.Edges()))
	mostScanned := 256 * float64(g.Edges()) // since a hub holds few of its edges, however many lists it is in
	var members, pairs, scanned float64
	for u := range g.Nodes() {
		degree, low := float64(len(g.Neighbors(u))), float64(len(g.Low(u)))
		size, lists := low, degree-low // of its own list, and the lists that it is in
		switch kind {
		case AllNeighbors:
			size, lists = degree, degree
		case OutNeighbors:
			size = min(size, mostOut)
		}
		members, pairs, scanned = members+size, pairs+size*size/2, scanned+min(lists*low, mostScanned)
	}
	n, edges, line := float64(g.Nodes()), float64(g.Edges()), float64(lineCost)
	const cached = 16 << 20
	if MatrixBytes(g.Nodes()) > cached {
		line *= 4
	}
	stored = CounterCost{
		Prepare: StoreWork(g.Nodes(), false),
		Count:   members * (8 + line*n/lineBits),
		Bytes:   MatrixBytes(g.Nodes()) + float64(workers)*5*n,
	}
	const memberBytes = 2*CoinBytes + 1 // a counter has room for twice its longest list
	longestLists := min(float64(workers)*float64(g.MaxDegree()), 2*edges)
	lazy = CounterCost{
		Prepare: 10*n + 5*edges,
		Count:   30*members + FlipCost*pairs + scanned,
		Bytes:   20*n + 4*edges + float64(workers)*n + memberBytes*longestLists,
	}
	return stored, lazy
}
