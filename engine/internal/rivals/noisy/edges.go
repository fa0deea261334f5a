package noisy

import (
	"context"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/rivals/kernel"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/huge"
	"github.com/grouprr/grouprr/internal/shard"
)

// EdgePaths is B on the edges of the graph, and the sum of each row. With teams, it has only the edges within them.
//
// The matrix is never whole. It is computed one strip of columns at a time, and each strip adds to every edge the
// ones that its two rows share there. The edges are sorted by the block of rows that holds their lower end, so that
// a block stays in the second cache while the upper ends stream past it.
type EdgePaths struct {
	rows   Rows
	lists  [][]uint32 // the other ends of each node's edges, in ascending order
	ones   []int      // of each row
	start  []int      // the edges of node u are shared[start[u]:start[u+1]], in the order of its list
	shared []uint32   // every edge twice
}

const (
	stripColumns = 64 * kernel.StripWords
	stripBlock   = 1024    // rows, which make 448 KB of a strip
	taskEdges    = 1 << 14 // that a worker takes at once
)

// sortEdges returns both ends of every edge, sorted by the block of the lower end and then by the upper end.
func sortEdges(lists [][]uint32) (upper, lower []uint32) {
	next := make([]int, len(lists)/stripBlock+2)
	for u, list := range lists {
		for _, i := range protocol.Low(u, list) {
			next[i/stripBlock+1]++
		}
	}
	for block := 1; block < len(next); block++ {
		next[block] += next[block-1]
	}
	edges := next[len(next)-1]
	upper, lower = make([]uint32, edges), make([]uint32, edges)
	for u, list := range lists {
		for _, i := range protocol.Low(u, list) {
			at := &next[i/stripBlock]
			upper[*at], lower[*at] = uint32(u), i
			*at++
		}
	}
	return upper, lower
}

// edgePathsWork forecasts the two halves of EdgePaths.
func edgePathsWork(g *csr.Graph, teams Teams) (drawing, counting float64) {
	edges, row := teams.shares()
	n := float64(g.Nodes())
	columns := row*n + stripColumns/2
	return n * columns * FlipCost, edges * float64(g.Edges()) * (20 + lineCost*columns/lineBits)
}

// EdgePathsCost forecasts Rows.EdgePaths.
func EdgePathsCost(g *csr.Graph, teams Teams) (work, bytes float64) {
	edges, _ := teams.shares()
	drawing, counting := edgePathsWork(g, teams)
	return drawing + counting, float64(g.Nodes())*(8*kernel.StripWords+80) + 20*edges*float64(g.Edges())
}

// EdgePaths computes B on every edge, or on those within teams.
func (r Rows) EdgePaths(ctx context.Context, crew Crew) (*EdgePaths, error) {
	n := r.Graph.Nodes()
	p := &EdgePaths{rows: r, lists: make([][]uint32, n), ones: make([]int, n)}
	ahead := make([][]uint32, n) // each row's neighbours in the strips to come
	for u := range p.lists {
		p.lists[u], ahead[u] = r.Neighbors(u), r.Neighbors(u)
		if r.teams.Count > 0 {
			p.lists[u] = r.teams.Of(u).Within(p.lists[u])
		}
	}
	upper, lower := sortEdges(p.lists)
	strip, counts := kernel.Strip(huge.Make[[kernel.StripWords]uint64](n)), make([]uint32, len(lower))
	drawing, counting := edgePathsWork(r.Graph, r.teams)
	for from := 0; from < n; from += stripColumns {
		columns := Span{from, min(n, from+stripColumns)}
		share := float64(columns.Len()) / float64(n) / (drawing + counting)
		err := crew.Part(share*drawing).EachItem(ctx, n, shard.Even, func(_, i int) {
			words := strip[i][:]
			clear(words[columns.Len()/64:])
			ahead[i] = r.fill(words, i, columns.From, columns.To, ahead[i])
			p.ones[i] += kernel.Ones(words)
		})
		if err != nil {
			return nil, err
		}
		tasks := (len(counts) + taskEdges - 1) / taskEdges
		err = crew.Part(share*counting).EachItem(ctx, tasks, shard.Even, func(_, task int) {
			first, end := task*taskEdges, min(len(counts), (task+1)*taskEdges)
			if !r.blank(columns, lower[first:end]) {
				strip.PairOverlaps(counts[first:end], upper[first:], lower[first:])
			}
		})
		if err != nil {
			return nil, err
		}
	}
	p.deal(counts, upper, lower)
	return p, nil
}

// blank reports whether some columns are sure to be empty in all of the rows, because one team has them all. The rows
// are sorted by their block.
func (r Rows) blank(columns Span, rows []uint32) bool {
	firstBlock, lastBlock := int(rows[0])/stripBlock, int(rows[len(rows)-1])/stripBlock
	blocks := Span{firstBlock * stripBlock, min(r.Graph.Nodes(), (lastBlock+1)*stripBlock)}
	team := r.teams.Of(columns.From)
	return team.covers(columns) && team.covers(blocks)
}

// deal hands each edge's count to both its ends. The sorted edges meet a node's low neighbours in ascending order, and
// its high ones too.
func (p *EdgePaths) deal(counts, upper, lower []uint32) {
	n := len(p.lists)
	p.start, p.shared = make([]int, n+1), make([]uint32, 2*len(counts))
	low, high := make([]int, n), make([]int, n)
	for u, list := range p.lists {
		low[u], high[u] = p.start[u], p.start[u]+len(protocol.Low(u, list))
		p.start[u+1] = p.start[u] + len(list)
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

// Append appends B between u and the first so many of its neighbours, or with teams of its neighbours in its team.
func (p *EdgePaths) Append(entries []float64, u, count int) []float64 {
	n, team, shared := len(p.ones), p.rows.teams.Of(u), p.shared[p.start[u]:]
	for x, end := range p.lists[u][:count] {
		i := int(end)
		length, ones := n-team.Len(), p.ones[u]+p.ones[i]
		if team.Len() == 0 { // the edge's own bit is published, and is no step of a path
			length, ones = n-2, ones-2*(1-p.rows.Flip(max(u, i), min(u, i)))
		}
		b, _ := p.rows.Product(length, int(shared[x]), ones)
		entries = append(entries, b)
	}
	return entries
}
