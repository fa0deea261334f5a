package csr

import (
	"context"
	"fmt"
	"slices"

	"github.com/grouprr/grouprr/csr/internal/parse"
	"github.com/grouprr/grouprr/internal/huge"
	"github.com/grouprr/grouprr/internal/sysmem"
)

// maxNodes keeps node numbers, and the smallest prime above their count, within 30 bits.
const maxNodes = parse.MaxNodes

// Edge is the two nodes that an edge joins.
type Edge = [2]uint32

// FromEdges builds a graph on the nodes 0..nodes-1. Directions and repeats merge, and self-loops go.
func FromEdges(nodes int, edges []Edge) (*Graph, error) {
	return fromEdges(context.Background(), nodes, edges)
}

func fromEdges(ctx context.Context, nodes int, edges []Edge) (*Graph, error) {
	if nodes < 0 || nodes > maxNodes {
		return nil, fmt.Errorf("a graph of %d nodes is outside the supported 0 to %d", nodes, maxNodes)
	}
	for _, e := range edges {
		if int64(max(e[0], e[1])) >= int64(nodes) {
			return nil, fmt.Errorf("the edge %d–%d names a node that a graph of %d nodes does not have", e[0], e[1], nodes)
		}
	}
	if err := sysmem.Need(ctx, "building the graph", parse.BuildBytes(nodes, int64(len(edges))), allowMore); err != nil {
		return nil, err
	}
	return build(nodes, edges), nil
}

// build sorts by counting, never by comparing: it buckets each edge under its lower end, and two
// transpositions then leave every list in ascending order.
func build(nodes int, chunks ...[]Edge) *Graph {
	start := make([]int64, nodes+1)
	for _, edges := range chunks {
		for _, e := range edges {
			if e[0] != e[1] {
				start[min(e[0], e[1])+1]++
			}
		}
	}
	accumulate(start)
	higher, next := huge.Make[uint32](int(start[nodes])), slices.Clone(start)
	for _, edges := range chunks {
		for _, e := range edges {
			if low := min(e[0], e[1]); e[0] != e[1] {
				higher[next[low]] = max(e[0], e[1])
				next[low]++
			}
		}
	}

	// Drop repeats and count degrees. next[u] becomes the end of what u keeps.
	offsets, seenBy := make([]int64, nodes+1), make([]uint32, nodes)
	for u := range nodes {
		kept := start[u]
		for _, v := range higher[start[u]:start[u+1]] {
			if seenBy[v] != uint32(u)+1 {
				seenBy[v] = uint32(u) + 1
				higher[kept] = v
				kept++
				offsets[v+1]++
			}
		}
		next[u] = kept
		offsets[u+1] += kept - start[u]
	}
	accumulate(offsets)

	adjacent, fill := huge.Make[uint32](int(offsets[nodes])), slices.Clone(offsets)
	for u := range nodes {
		for _, v := range higher[start[u]:next[u]] {
			adjacent[fill[v]] = uint32(u)
			fill[v]++
		}
	}
	// When v's turn comes only its low neighbours are in place, because only higher nodes add to its list.
	for v := range nodes {
		for _, u := range adjacent[offsets[v]:fill[v]] {
			adjacent[fill[u]] = uint32(v)
			fill[u]++
		}
	}
	return newGraph(offsets, adjacent)
}

// accumulate turns counts into running sums.
func accumulate(counts []int64) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}
