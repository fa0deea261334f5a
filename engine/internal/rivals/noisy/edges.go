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
	stripWords   = 4 * kernel.Line
	stripColumns = 64 * stripWords
	stripBlock   = 2048    // rows, which make 512 KB of a strip
	taskEdges    = 1 << 12 // about the edges that a worker takes at once
)

// run is the edges from one node down into one block. It ends where the next run begins.
type run struct{ upper, first int }

// schedule is the edges in the order in which they are counted.
type schedule struct {
	runs  []run    // and one more, which marks the end
	lower []uint32 // of each edge
	tasks []int    // task t is runs[tasks[t]:tasks[t+1]]
}

// eachRun calls visit with the low neighbours that each node has in each block.
func eachRun(g *csr.Graph, visit func(block, upper int, lower []uint32)) {
	for u := range g.Nodes() {
		for rest := g.Low(u); len(rest) > 0; {
			block, size := rest[0]/stripBlock, 1
			for size < len(rest) && rest[size]/stripBlock == block {
				size++
			}
			visit(int(block), u, rest[:size])
			rest = rest[size:]
		}
	}
}

func newSchedule(g *csr.Graph) schedule {
	type place struct{ run, edge int }
	next := make([]place, g.Nodes()/stripBlock+2)
	eachRun(g, func(block, _ int, lower []uint32) {
		next[block+1].run++
		next[block+1].edge += len(lower)
	})
	for block, before := range next[:len(next)-1] {
		next[block+1].run += before.run
		next[block+1].edge += before.edge
	}
	end := next[len(next)-1]
	s := schedule{runs: make([]run, end.run+1), lower: make([]uint32, end.edge), tasks: []int{0}}
	s.runs[end.run].first = end.edge
	eachRun(g, func(block, upper int, lower []uint32) {
		at := next[block]
		s.runs[at.run] = run{upper, at.edge}
		next[block] = place{at.run + 1, at.edge + copy(s.lower[at.edge:], lower)}
	})
	for x, r := range s.runs {
		if x == end.run || r.first-s.runs[s.tasks[len(s.tasks)-1]].first >= taskEdges {
			s.tasks = append(s.tasks, x)
		}
	}
	return s
}

// edgePathsWork forecasts the two halves of EdgePaths.
func edgePathsWork(g *csr.Graph) (drawing, counting float64) {
	n := float64(g.Nodes())
	return n * (n + stripColumns/2) * FlipCost, float64(g.Edges()) * (20 + 1.5*lineCost*n/lineBits)
}

// EdgePathsCost forecasts Rows.EdgePaths.
func EdgePathsCost(g *csr.Graph) (work, bytes float64) {
	n, edges := float64(g.Nodes()), float64(g.Edges())
	drawing, counting := edgePathsWork(g)
	return drawing + counting, n*(8*stripWords+32) + 16*edges + 16*min(edges, n*(n/stripBlock/2+1))
}

// EdgePaths computes B on every edge.
func (r Rows) EdgePaths(ctx context.Context, crew Crew) (*EdgePaths, error) {
	n, s := r.Graph.Nodes(), newSchedule(r.Graph)
	strip, counts, ones := huge.Make[uint64](n*stripWords), make([]uint32, len(s.lower)), make([]int, n)
	drawing, counting := edgePathsWork(r.Graph)
	for from := 0; from < n; from += stripColumns {
		to := min(n, from+stripColumns)
		row := func(i int) []uint64 { return strip[i*stripWords:][:wordsFor(to-from)] }
		share := float64(to-from) / float64(n) / (drawing + counting)
		if err := crew.Part(share*drawing).Each(ctx, n, shard.Even, func(_, i int) {
			words := row(i)
			clear(words[(to-from)/64:])
			r.fill(words, i, from, to)
			ones[i] += kernel.Ones(words)
		}); err != nil {
			return nil, err
		}
		if err := crew.Part(share*counting).Each(ctx, len(s.tasks)-1, shard.Even, func(_, task int) {
			for x := s.tasks[task]; x < s.tasks[task+1]; x++ {
				first, end := s.runs[x].first, s.runs[x+1].first
				kernel.Overlaps(counts[first:end], row(s.runs[x].upper), strip, stripWords, s.lower[first:end])
			}
		}); err != nil {
			return nil, err
		}
	}
	p := &EdgePaths{rows: r, ones: ones}
	p.deal(s, counts)
	return p, nil
}

// deal hands each edge's count to both its ends. The schedule meets a node's low neighbours in ascending order, and
// its high ones too.
func (p *EdgePaths) deal(s schedule, counts []uint32) {
	g := p.rows.Graph
	p.start, p.shared = make([]int, g.Nodes()+1), make([]uint32, 2*len(counts))
	low, high := make([]int, g.Nodes()), make([]int, g.Nodes())
	for u := range g.Nodes() {
		low[u], high[u], p.start[u+1] = p.start[u], p.start[u]+len(g.Low(u)), p.start[u]+len(g.Neighbors(u))
	}
	for x, r := range s.runs[:len(s.runs)-1] {
		for edge := r.first; edge < s.runs[x+1].first; edge++ {
			lower := s.lower[edge]
			p.shared[low[r.upper]], p.shared[high[lower]] = counts[edge], counts[edge]
			low[r.upper]++
			high[lower]++
		}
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
