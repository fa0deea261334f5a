package csr

import (
	"context"
	"slices"

	"github.com/grouprr/grouprr/internal/huge"
	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/progress"
	"github.com/grouprr/grouprr/internal/shard"
	"github.com/grouprr/grouprr/internal/sysmem"
)

// Shuffle returns the graph with its nodes in a random order that depends only on the seed.
func (g *Graph) Shuffle(seed uint64) *Graph { return g.induce(g.shuffledOrder(seed)) }

// CheckShuffle returns an error that says what Shuffle needs and what to change, if its copy of the graph would
// not fit in memory now.
func (g *Graph) CheckShuffle() error {
	return sysmem.Need(context.Background(), shuffling, g.induceBytes(g.Nodes(), g.Edges()), allowMore)
}

const shuffling = "shuffling the graph"

// ShuffleInPlace makes g what Shuffle would return, without a copy. It is the one method that changes a graph, so
// nothing else may be using g or its lists. If ctx ends, g must not be used again.
func (g *Graph) ShuffleInPlace(ctx context.Context, seed uint64) error {
	if err := sysmem.Need(ctx, shuffling, reorderBytes*float64(g.Nodes()), allowMore); err != nil {
		return err
	}
	return g.reorder(ctx, g.shuffledOrder(seed))
}

func (g *Graph) shuffledOrder(seed uint64) []uint32 {
	stream := keyed.New(seed, keyed.NodeOrder).Stream()
	return stream.Permutation(g.Nodes())
}

// reorderBytes is the memory for each node: its place in the order, its rank, its new offset, and a cursor.
const reorderBytes = 24

// reorder makes order[i] node i, and is the twin of induce. The high neighbours alone fill half of the array, which
// leaves the other half to move them through.
func (g *Graph) reorder(ctx context.Context, order []uint32) error {
	const halving, sorting, mirroring = 0.2, 0.5, 0.3
	meter := progress.Start(ctx, "reordering the graph", 1)
	defer meter.Clear()
	n, rank, offsets := g.Nodes(), huge.Make[uint32](g.Nodes()), huge.Make[int64](g.Nodes()+1)
	for i, v := range order {
		rank[v], offsets[i+1] = uint32(i), offsets[i]+g.degree(int(v))
	}
	if err := g.keepHigh(ctx, rank, meter.Part(halving)); err != nil {
		return err
	}
	rest := g.adjacent[g.Edges():]
	for i, v := range order {
		count := copy(rest, g.Neighbors(int(v)))
		rest, g.lowDegree[i] = rest[count:], uint32(offsets[i+1]-offsets[i])-uint32(count)
	}
	// A list's place starts no later than where it waits, since the low neighbours so far are at most all edges.
	g.offsets, rest = offsets, g.adjacent[g.Edges():]
	for i := range n {
		rest = rest[copy(g.high(i), rest):]
	}
	work := func(i int) int64 { return 1 + int64(len(g.high(i))) }
	if err := shard.Each(ctx, 0, n, work, func(_ int, r shard.Range) error {
		for i := r.From; i < r.To; i++ {
			slices.Sort(g.high(i))
		}
		meter.Add(sorting * float64(r.Work) / float64(int64(n)+g.Edges()))
		return nil
	}); err != nil {
		return err
	}
	return g.mirror(ctx, meter.Part(mirroring))
}

// keepHigh cuts each list down to the ranks above its owner's, and moves the lists together.
func (g *Graph) keepHigh(ctx context.Context, rank []uint32, done func(share float64)) error {
	var kept int64
	for v, own := range progress.Each(ctx, rank, done) {
		neighbors := g.Neighbors(v)
		g.offsets[v] = kept
		for _, u := range neighbors {
			g.adjacent[kept] = rank[u]
			kept += int64((own - rank[u]) >> 31) // 1 for a higher rank
		}
	}
	g.offsets[len(rank)] = kept
	return ctx.Err()
}
