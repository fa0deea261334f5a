package csr

import (
	"context"
	"fmt"
	"slices"

	"github.com/grouprr/grouprr/csr/internal/edgeset"
	"github.com/grouprr/grouprr/csr/internal/parse"
	"github.com/grouprr/grouprr/internal/huge"
	"github.com/grouprr/grouprr/internal/progress"
	"github.com/grouprr/grouprr/internal/shard"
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
	if err := sysmem.Need(ctx, building, edgeset.Bytes(int64(len(edges)))+nodeBytes*float64(nodes), allowMore); err != nil {
		return nil, err
	}
	var set edgeset.Set
	addEdges(&set, edges)
	return build(ctx, nodes, &set)
}

// addEdges leaves out the self-loops, and returns their number.
func addEdges(set *edgeset.Set, edges []Edge) (loops int64) {
	for _, e := range edges {
		if e[0] == e[1] {
			loops++
		} else {
			set.Add(edgeset.Edge(e[0], e[1]))
		}
	}
	return loops
}

const building = "building the graph"

// nodeBytes is the memory for each node while a graph is built: its offset, its low degree, and a cursor.
const nodeBytes = 20

// build empties a set of edges, each with its lower end first, into a graph. In their order, the set's edges are
// every node's higher neighbours; the lower ones are their mirror image.
func build(ctx context.Context, nodes int, set *edgeset.Set) (*Graph, error) {
	const merging, counting, filling, mirroring = 0.4, 0.15, 0.15, 0.3
	meter := progress.Start(ctx, building, 1)
	defer meter.Clear()
	sorted, err := set.Merge(ctx, meter.Part(merging))
	if err != nil {
		return nil, err
	}
	edges := float64(sorted.Len())
	sysmem.Release(8 * edges)
	if err := sysmem.Need(ctx, building, 8*edges+nodeBytes*float64(nodes), allowMore); err != nil {
		return nil, err
	}
	g := &Graph{offsets: huge.Make[int64](nodes + 1), lowDegree: huge.Make[uint32](nodes)}
	if err := sorted.Each(ctx, func(keys []edgeset.Key) {
		for _, key := range keys {
			u, v := key.Nodes()
			g.offsets[u+1]++
			g.lowDegree[v]++
		}
		meter.Add(counting * float64(len(keys)) / edges)
	}); err != nil {
		return nil, err
	}
	for v, low := range g.lowDegree {
		g.offsets[v+1] += g.offsets[v] + int64(low)
	}

	g.adjacent = huge.Make[uint32](int(g.offsets[nodes]))
	next, owner := int64(0), uint32(absent)
	if err := sorted.Each(ctx, func(keys []edgeset.Key) {
		for _, key := range keys {
			u, v := key.Nodes()
			if u != owner {
				next, owner = g.offsets[u]+int64(g.lowDegree[u]), u
			}
			g.adjacent[next] = v
			next++
		}
		meter.Add(filling * float64(len(keys)) / edges)
	}); err != nil {
		return nil, err
	}
	if err := g.mirror(ctx, meter.Part(mirroring)); err != nil {
		return nil, err
	}
	sysmem.Release(3 * edges)
	return g, nil
}

// high returns the neighbours of v that are above v.
func (g *Graph) high(v int) []uint32 { return g.Neighbors(v)[g.lowDegree[v]:] }

// mirror writes every node's low neighbours, once all high ones are in place and sorted. Each worker fills the lists
// of one range of nodes, and reads all lists below the end of that range.
func (g *Graph) mirror(ctx context.Context, done func(share float64)) error {
	const edgesForAWorker, nodesInAStep = 1 << 19, 1 << 16
	next := huge.Make[int64](g.Nodes())
	copy(next, g.offsets)
	workers := min(shard.Workers(0), 1+int(g.Edges()/edgesForAWorker))
	ranges := shard.Divide(g.Nodes(), workers, func(v int) int64 { return 1 + int64(g.lowDegree[v]) })
	return shard.Run(ctx, workers, len(ranges), func(_, task int) error {
		from, to := uint32(ranges[task].From), uint32(ranges[task].To)
		var written int64 // since the last step
		for u := range to {
			high := g.high(int(u))
			if len(high) > 0 && high[0] < from {
				first, _ := slices.BinarySearch(high, from)
				high = high[first:]
			}
			for _, v := range high {
				if v >= to {
					break
				}
				g.adjacent[next[v]] = u
				next[v]++
				written++
			}
			if u%nodesInAStep == nodesInAStep-1 {
				if ctx.Err() != nil {
					return ctx.Err()
				}
				done(float64(written) / float64(max(1, g.Edges())))
				written = 0
			}
		}
		return nil
	})
}

// accumulate turns counts into running sums.
func accumulate(counts []int64) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}
