package csr

import (
	"context"
	"math/bits"
	"slices"

	"github.com/grouprr/grouprr/csr/internal/edgeset"
	"github.com/grouprr/grouprr/internal/huge"
	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/shard"
)

// edgeTable is a set with open addressing. It is in segments, so that workers can share it, and so that it can be
// freed bit by bit as it is read. Zero, the loop 0–0, marks a free slot.
type edgeTable [][]edgeset.Key

// tableBytes is the memory for each edge, at a load of 7/8.
const tableBytes = 8 * 8.0 / 7

func newEdgeTable(edges int64) edgeTable {
	// With 2¹⁶ edges or more, a segment's spare slots are 36 standard deviations of its number of edges.
	table := make(edgeTable, max(1, min(32, edges>>16)))
	for at := range table {
		table[at] = huge.Make[edgeset.Key](int(float64(edges)*tableBytes/8)/len(table) + 2)
	}
	return table
}

// home is where the search for a key starts.
type home struct{ segment, slot uint32 }

func (t edgeTable) home(key edgeset.Key) home {
	segment, rest := bits.Mul64(keyed.Key(key).Word(0), uint64(len(t)))
	slot, _ := bits.Mul64(rest, uint64(len(t[0])))
	return home{segment: uint32(segment), slot: uint32(slot)}
}

// add returns the slot that a new edge has taken, and nil for a repeat or a loop.
func (t edgeTable) add(key edgeset.Key, at home) *edgeset.Key {
	if u, v := key.Nodes(); u == v {
		return nil
	}
	segment, slot := t[at.segment], int(at.slot)
	for segment[slot] != 0 {
		if segment[slot] == key {
			return nil
		}
		if slot++; slot == len(segment) {
			slot = 0
		}
	}
	segment[slot] = key
	return &segment[slot]
}

// inserter is one worker's share of a batch of keys.
type inserter struct {
	own   []int32        // the keys that fall in its segments
	taken []*edgeset.Key // what add returned for each of those
	_     [128]byte      // keeps two workers out of each other's cache lines
}

// addAll sets taken to what add returns for each key in turn.
func (t edgeTable) addAll(ctx context.Context, keys []edgeset.Key, homes []home, taken []*edgeset.Key, inserters []inserter) error {
	workers := min(len(inserters), len(t))
	err := shard.Run(ctx, workers, workers, func(_, task int) error {
		inserters[task].insert(t, keys, homes, uint32(task*len(t)/workers), uint32((task+1)*len(t)/workers))
		return nil
	})
	for _, w := range inserters[:workers] {
		for x, at := range w.own {
			taken[at] = w.taken[x]
		}
	}
	return err
}

// insert first reads the home slots of a few dozen keys, so that their cache misses overlap.
func (w *inserter) insert(t edgeTable, keys []edgeset.Key, homes []home, from, to uint32) {
	const group = 32
	own, count := slices.Grow(w.own[:0], len(keys))[:len(keys)], 0
	for at, h := range homes {
		own[count] = int32(at)
		if h.segment-from < to-from {
			count++
		}
	}
	w.own, w.taken = own[:count], w.taken[:0]
	for part := range slices.Chunk(w.own, group) {
		var residents [group]edgeset.Key
		for x, at := range part {
			residents[x] = t[homes[at].segment][homes[at].slot]
		}
		for x, at := range part {
			var slot *edgeset.Key
			if residents[x] != keys[at] {
				slot = t.add(keys[at], homes[at])
			}
			w.taken = append(w.taken, slot)
		}
	}
}
