package csr

import (
	"context"
	"sync/atomic"

	"github.com/grouprr/grouprr/internal/shard"
	"github.com/grouprr/grouprr/internal/sysmem"
)

// FourCycles counts the cycles of length four exactly, on the given number of goroutines (0 for one per
// CPU). A graph has fewer than edges²/2 of them, so the count cannot overflow below six billion edges.
//
// Each cycle is found once, from its node of highest degree v: every two paths v–u–w that end at the same
// w, with u and w after v in the order of descending degree, close one cycle.
func (g *Graph) FourCycles(ctx context.Context, workers int) (uint64, error) {
	need := g.induceBytes(g.Nodes(), g.Edges()) + 8*float64(g.Nodes())*float64(shard.Workers(workers)) + 8*float64(g.MaxDegree())
	if err := sysmem.Need(ctx, "counting 4-cycles exactly", need, allowMore); err != nil {
		return 0, err
	}
	ranked := g.induce(g.degreeOrder())
	counters := make([]pathCounter, shard.Workers(workers))
	var total atomic.Uint64
	work := func(v int) int64 { return 1 + ranked.degree(v)*(ranked.degree(v)-int64(ranked.lowDegree[v])) }
	err := shard.Each(ctx, workers, ranked.Nodes(), work, func(worker int, r shard.Range) error {
		counter := &counters[worker]
		if counter.paths == nil {
			counter.paths, counter.reached = make([]uint32, ranked.Nodes()), make([]uint32, ranked.Nodes())
		}
		for v := r.From; v < r.To; v++ {
			total.Add(counter.cyclesFrom(ranked, v))
		}
		return nil
	})
	return total.Load(), err
}

// pathCounter is one worker's scratch space; paths is all zero between calls.
type pathCounter struct {
	paths   []uint32
	reached []uint32
}

func (c *pathCounter) cyclesFrom(g *Graph, v int) uint64 {
	var cycles uint64
	paths, reached := c.paths, c.reached[:0]
	for _, u := range g.Neighbors(v)[g.lowDegree[v]:] {
		ends := g.Neighbors(int(u))
		for at := len(ends) - 1; ends[at] > uint32(v); at-- { // v itself is in the list and stops the walk
			w := ends[at]
			if paths[w] == 0 {
				reached = append(reached, w)
			}
			cycles += uint64(paths[w])
			paths[w]++
		}
	}
	for _, w := range reached {
		paths[w] = 0
	}
	c.reached = reached
	return cycles
}
