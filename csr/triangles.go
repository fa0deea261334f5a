package csr

import (
	"context"
	"math/bits"
	"sync/atomic"

	"github.com/grouprr/grouprr/internal/huge"
	"github.com/grouprr/grouprr/internal/shard"
	"github.com/grouprr/grouprr/internal/sysmem"
)

// Triangles counts the triangles exactly, on the given number of goroutines (0 for one per CPU).
//
// With nodes in descending order of degree, no list of low neighbours is longer than √(2·edges), and most of
// every list is the same few hubs. So each list's hubs are kept as bits and intersected a word at a time. For
// the rest, a node marks its list in a table and sums the marks over its low neighbours' lists, without a branch.
func (g *Graph) Triangles(ctx context.Context, workers int) (uint64, error) {
	need := float64(g.Nodes())*float64(24+8*g.hubWords()+shard.Workers(workers)) + 4*float64(g.Edges()) + 16*float64(g.MaxDegree())
	if err := sysmem.Need(ctx, "counting triangles exactly", need, allowMore); err != nil {
		return 0, err
	}
	lists, err := newHubLists(ctx, g, workers)
	if err != nil {
		return 0, err
	}
	marks := make([][]uint8, shard.Workers(workers))
	var total atomic.Uint64
	work := func(v int) int64 { d := int64(len(lists.all(uint32(v)))); return 1 + d*(d+int64(lists.words)) }
	err = shard.Each(ctx, workers, g.Nodes(), work, func(worker int, r shard.Range) error {
		if marks[worker] == nil {
			marks[worker] = make([]uint8, g.Nodes())
		}
		var found uint64
		for v := r.From; v < r.To; v++ {
			found += lists.trianglesBelow(uint32(v), marks[worker])
		}
		total.Add(found)
		return nil
	})
	return total.Load(), err
}

// hubLists has, for the nodes in descending order of degree, each one's low neighbours in no order but that the
// hubs come first. The hubs are the first 64·words nodes.
type hubLists struct {
	words  int
	bits   []uint64
	bounds []int64 // node v's hubs start at bounds[2v], and its other low neighbours at bounds[2v+1]
	low    []uint32
}

// hubWords allows at most 2,048 hubs, whose bits take no more memory than the lists.
func (g *Graph) hubWords() int { return int(min(32, g.Edges()/int64(2*g.Nodes()+1))) }

func newHubLists(ctx context.Context, g *Graph, workers int) (*hubLists, error) {
	n, order := g.Nodes(), g.degreeOrder()
	rank := make([]uint32, n)
	for i, v := range order {
		rank[v] = uint32(i)
	}
	words := g.hubWords()
	h := &hubLists{words, huge.Make[uint64](words * n), make([]int64, 2*n+1), huge.Make[uint32](int(g.Edges()))}
	eachList := func(visit func(v int, low []uint32)) error {
		work := func(v int) int64 { return 4 + g.degree(int(order[v])) }
		return shard.Each(ctx, workers, n, work, func(_ int, r shard.Range) error {
			scratch := make([]uint32, g.degree(int(order[r.From]))) // the longest in the range
			for v := r.From; v < r.To; v++ {
				count := 0
				for _, u := range g.Neighbors(int(order[v])) {
					scratch[count] = rank[u]
					count += int((rank[u] - uint32(v)) >> 31) // 1 for a low neighbour
				}
				visit(v, scratch[:count])
			}
			return nil
		})
	}
	if err := eachList(func(v int, low []uint32) { h.bounds[2*v+2] = int64(len(low)) }); err != nil {
		return nil, err
	}
	accumulate(h.bounds)
	return h, eachList(func(v int, low []uint32) {
		front, back := h.bounds[2*v], h.bounds[2*v+2]
		for _, u := range low {
			if int(u) < 64*words {
				h.bits[v*words+int(u/64)] |= 1 << (u % 64)
				h.low[front] = u
				front++
			} else {
				back--
				h.low[back] = u
			}
		}
		h.bounds[2*v+1] = front
	})
}

func (h *hubLists) all(v uint32) []uint32    { return h.low[h.bounds[2*v]:h.bounds[2*v+2]] }
func (h *hubLists) others(v uint32) []uint32 { return h.low[h.bounds[2*v+1]:h.bounds[2*v+2]] }

// hubs leaves out the words that are zero because they lie above v.
func (h *hubLists) hubs(v uint32) []uint64 {
	return h.bits[int(v)*h.words:][:min(h.words, int(v/64)+1)]
}

// trianglesBelow counts the triangles whose last node is v. marked is all zero before and after.
func (h *hubLists) trianglesBelow(v uint32, marked []uint8) (found uint64) {
	for _, u := range h.all(v) {
		found += sharedBits(h.hubs(v), h.hubs(u))
	}
	others := h.others(v) // a hub has only hubs below it
	for _, u := range others {
		marked[u] = 1
	}
	for _, u := range others {
		found += sumMarks(marked, h.others(u))
	}
	for _, u := range others {
		marked[u] = 0
	}
	return found
}

// sharedBits needs b to be no longer than a.
func sharedBits(a, b []uint64) uint64 {
	a, count := a[:len(b)], 0
	for w, word := range b {
		count += bits.OnesCount64(a[w] & word)
	}
	return uint64(count)
}

func sumMarks(marked []uint8, nodes []uint32) uint64 {
	var sum uint64
	for ; len(nodes) >= 4; nodes = nodes[4:] {
		sum += uint64(marked[nodes[0]] + marked[nodes[1]] + marked[nodes[2]] + marked[nodes[3]])
	}
	for _, w := range nodes {
		sum += uint64(marked[w])
	}
	return sum
}
