package csr

import (
	"context"
	"sync/atomic"

	"github.com/grouprr/grouprr/internal/shard"
)

// Triangles counts the triangles exactly, on the given number of goroutines (0 for one per CPU).
//
// With nodes in descending order of degree no list of low neighbours is longer than √(2·edges). Each node
// marks its list in a table, and sums the marks over its low neighbours' lists without a branch. Most
// lookups fall on the hubs, which share the table's first cache lines.
func (g *Graph) Triangles(ctx context.Context, workers int) (uint64, error) {
	ranked := g.byDegree()
	marks := make([][]uint8, shard.Workers(workers))
	var total atomic.Uint64
	work := func(v int) int64 { d := int64(ranked.lowDegree[v]); return 1 + d*d }
	err := shard.Each(ctx, workers, ranked.Nodes(), work, func(worker int, r shard.Range) error {
		if marks[worker] == nil {
			marks[worker] = make([]uint8, ranked.Nodes())
		}
		marked := marks[worker]
		var found uint64
		for v := r.From; v < r.To; v++ {
			for _, u := range ranked.Low(v) {
				found += sumMarks(marked, ranked.Low(int(u)))
				marked[u] = 1
			}
			for _, u := range ranked.Low(v) {
				marked[u] = 0
			}
		}
		total.Add(found)
		return nil
	})
	return total.Load(), err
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
