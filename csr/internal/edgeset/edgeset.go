// Package edgeset holds a large set of edges in three or four bytes each, so that a graph can be built beside it.
//
// Edges gather in a buffer. A second goroutine sorts each full buffer, and stores the gaps between its edges as a
// run. Merge then joins the runs, and drops the repeats.
package edgeset

import (
	"context"
	"slices"
	"sync"

	"github.com/grouprr/grouprr/internal/sysmem"
)

// Key is an ordered pair of nodes. Keys sort by their first node, and then by their second.
type Key uint64

// Pair returns the key of two nodes in the order given.
func Pair(u, v uint32) Key { return Key(u)<<32 | Key(v) }

// Edge returns the key of two nodes with the lower first.
func Edge(u, v uint32) Key { return Pair(min(u, v), max(u, v)) }

// Nodes returns the two nodes.
func (k Key) Nodes() (u, v uint32) { return uint32(k >> 32), uint32(k) }

// Set is a set of keys. Its zero value is empty. It is not safe for concurrent use.
type Set struct {
	pending []Key
	added   int64

	// While packing is under way, the rest is its own, but for the pool.
	packing        sync.WaitGroup
	spare, scratch []Key
	runs           []run
	pool           pool
}

// A buffer holds from a 64th to a 32nd of the keys so far. Longer runs have smaller gaps, and three buffers are in use.
const (
	leastBuffer = 1 << 17
	bufferShare = 64
)

// Bytes returns about the most memory that a set takes while so many keys are added.
func Bytes(keys int64) float64 { return 5.25 * float64(keys) }

// Add adds a key.
func (s *Set) Add(key Key) {
	if len(s.pending) == cap(s.pending) {
		s.makeRoom()
	}
	s.pending = append(s.pending, key)
}

func (s *Set) makeRoom() {
	size := cap(s.pending)
	if size < leastBuffer {
		s.pending = append(make([]Key, 0, max(64, 4*size)), s.pending...)
		return
	}
	s.added += int64(size)
	if s.added >= bufferShare*int64(size) {
		size *= 2
	}
	s.flush()
	if cap(s.pending) < size {
		s.pending = nil
		sysmem.Collect(8 * float64(size))
		s.pending = make([]Key, 0, size)
	}
}

// flush starts to turn the pending keys into a run.
func (s *Set) flush() {
	if len(s.pending) == 0 {
		return
	}
	s.packing.Wait()
	s.pending, s.spare = s.spare[:0], s.pending
	s.packing.Go(func() {
		s.spare, s.scratch = sortKeys(s.spare, s.scratch)
		s.runs = append(s.runs, encode(slices.Compact(s.spare), &s.pool))
	})
}

// take returns all runs, and leaves the set empty.
func (s *Set) take() (runs []run) {
	s.flush()
	s.packing.Wait()
	runs, s.runs = s.runs, nil
	return runs
}

// Relabel replaces the keys, some at a time, by those that a function makes of them in place.
// It tells done of each finished share of its work.
func (s *Set) Relabel(ctx context.Context, relabel func(keys []Key) []Key, done func(share float64)) error {
	runs := s.take()
	for _, r := range runs {
		for _, b := range r {
			s.pending = b.decode(s.pending)
			s.pool.put(b.gaps)
		}
		s.pending = relabel(s.pending)
		s.flush()
		done(1 / float64(len(runs)))
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return nil
}

// Sorted is distinct keys in ascending order.
type Sorted struct{ blocks []block }

// Merge empties the set. It tells done of each finished share of its work.
func (s *Set) Merge(ctx context.Context, done func(share float64)) (Sorted, error) {
	runs := s.take()
	if !inOrder(runs) {
		limits := windows(runs)
		cursors := make([]cursor, len(runs))
		for at, r := range runs {
			cursors[at].blocks = r
		}
		for _, limit := range limits {
			for at := range cursors {
				s.pending = cursors[at].appendUpTo(s.pending, limit, &s.pool)
			}
			s.flush()
			done(1 / float64(len(limits)))
			if ctx.Err() != nil {
				return Sorted{}, ctx.Err()
			}
		}
		runs = s.take()
	}
	s.pending, s.spare, s.scratch, s.pool.free, s.added = nil, nil, nil, nil, 0
	return Sorted{slices.Concat(runs...)}, nil
}

// inOrder reports whether each run lies wholly above the one before it, as where a file is sorted.
func inOrder(runs []run) bool {
	for at := 1; at < len(runs); at++ {
		if before := runs[at-1]; runs[at][0].first <= before[len(before)-1].last {
			return false
		}
	}
	return true
}

// windows returns limits that divide the keys into parts which can be sorted within the processor's cache.
func windows(runs []run) (limits []Key) {
	const blocksInWindow = 16
	var lasts []Key
	for _, r := range runs {
		for _, b := range r {
			lasts = append(lasts, b.last)
		}
	}
	slices.Sort(lasts)
	for part := range slices.Chunk(lasts, blocksInWindow) {
		limits = append(limits, part[len(part)-1])
	}
	return limits
}

// Each calls visit with the keys in ascending order, some thousands at a time, until ctx ends.
func (s Sorted) Each(ctx context.Context, visit func(keys []Key)) error {
	var keys []Key
	for at := 0; at < len(s.blocks) && ctx.Err() == nil; at++ {
		keys = s.blocks[at].decode(keys[:0])
		visit(keys)
	}
	return ctx.Err()
}

// Len returns the number of keys.
func (s Sorted) Len() (keys int64) {
	for _, b := range s.blocks {
		keys += int64(b.count)
	}
	return keys
}
