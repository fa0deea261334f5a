package noisy

import (
	"context"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/rivals/kernel"
	"github.com/grouprr/grouprr/internal/huge"
	"github.com/grouprr/grouprr/internal/shard"
)

// EdgePaths is B on the edges of the graph, and the sum of each row.
//
// The matrix is never whole. It is computed one strip of columns at a time, and each strip adds to every edge the
// ones that its two rows share there. The edges are sorted by the block of rows that holds their lower end, so that
// a block stays in the second cache while the upper ends stream past it.
type EdgePaths struct {
	rows   Rows
	ones   []int    // of each row
	start  []int    // the edges of node u are shared[start[u]:start[u+1]], in the order of its neighbours
	shared []uint32 // every edge twice
}

const (
	stripColumns = 64 * kernel.StripWords
	stripBlock   = 1024    // rows, which make 448 KB of a strip
	taskEdges    = 1 << 14 // that a worker takes at once
)

// sortEdges returns both ends of every edge, sorted by the block of the lower end and then by the upper end.
func sortEdges(g *csr.Graph) (upper, lower []uint32) {
	next := make([]int, g.Nodes()/stripBlock+2)
	for u := range g.Nodes() {
		for _, i := range g.Low(u) {
			next[i/stripBlock+1]++
		}
	}
	for block := 1; block < len(next); block++ {
		next[block] += next[block-1]
	}
	upper, lower = make([]uint32, g.Edges()), make([]uint32, g.Edges())
	for u := range g.Nodes() {
		for _, i := range g.Low(u) {
			at := &next[i/stripBlock]
			upper[*at], lower[*at] = uint32(u), i
			*at++
		}
	}
	return upper, lower
}

// edgePathsWork forecasts the two halves of EdgePaths.
func edgePathsWork(g *csr.Graph) (drawing, counting float64) {
	n := float64(g.Nodes())
	return n * (n + stripColumns/2) * FlipCost, float64(g.Edges()) * (20 + lineCost*(n+stripColumns/2)/lineBits)
}

// EdgePathsCost forecasts Rows.EdgePaths.
func EdgePathsCost(g *csr.Graph) (work, bytes float64) {
	n, edges := float64(g.Nodes()), float64(g.Edges())
	drawing, counting := edgePathsWork(g)
	return drawing + counting, n*(8*kernel.StripWords+32) + 20*edges
}

// EdgePaths computes B on every edge.
func (r Rows) EdgePaths(ctx context.Context, crew Crew) (*EdgePaths, error) {
	n := r.Graph.Nodes()
	upper, lower := sortEdges(r.Graph)
	strip, counts, ones := kernel.Strip(huge.Make[[kernel.StripWords]uint64](n)), make([]uint32, len(lower)), make([]int, n)
	drawing, counting := edgePathsWork(r.Graph)
	for from := 0; from < n; from += stripColumns {
		to := min(n, from+stripColumns)
		share := float64(to-from) / float64(n) / (drawing + counting)
		if err := crew.Part(share*drawing).EachItem(ctx, n, shard.Even, func(_, i int) {
			words := strip[i][:]
			clear(words[(to-from)/64:])
			r.fill(words, i, from, to)
			ones[i] += kernel.Ones(words)
		}); err != nil {
			return nil, err
		}
		if err := crew.Part(share*counting).EachItem(ctx, (len(counts)+taskEdges-1)/taskEdges, shard.Even, func(_, task int) {
			first := task * taskEdges
			strip.PairOverlaps(counts[first:min(len(counts), first+taskEdges)], upper[first:], lower[first:])
		}); err != nil {
			return nil, err
		}
	}
	p := &EdgePaths{rows: r, ones: ones}
	p.deal(counts, upper, lower)
	return p, nil
}

// deal hands each edge's count to both its ends. The sorted edges meet a node's low neighbours in ascending order, and
// its high ones too.
func (p *EdgePaths) deal(counts, upper, lower []uint32) {
	g := p.rows.Graph
	p.start, p.shared = make([]int, g.Nodes()+1), make([]uint32, 2*len(counts))
	low, high := make([]int, g.Nodes()), make([]int, g.Nodes())
	for u := range g.Nodes() {
		low[u], high[u], p.start[u+1] = p.start[u], p.start[u]+len(g.Low(u)), p.start[u]+len(g.Neighbors(u))
	}
	for edge, count := range counts {
		u, i := upper[edge], lower[edge]
		p.shared[low[u]], p.shared[high[i]] = count, count
		low[u]++
		high[i]++
	}
}

// Ones returns the number of ones in the mirrored row of u.
func (p *EdgePaths) Ones(u int) int { return p.ones[u] }

// At returns B between u and the neighbour that is at index x of its list.
func (p *EdgePaths) At(u, x int) float64 {
	i := int(p.rows.Graph.Neighbors(u)[x])
	b, _ := p.rows.Paths(len(p.ones), int(p.shared[p.start[u]+x]), p.ones[u]+p.ones[i], 1-p.rows.Flip(max(u, i), min(u, i)))
	return b
}
