package noisy

import (
	"context"
	"math/bits"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/rivals/kernel"
	"github.com/grouprr/grouprr/internal/shard"
)

// Weights sums up the walks that leave a node u, one step short of their end. With w(k) the weight of those that stop
// at k, the walks from u to a teammate j weigh Σ w(k)·x(k,j). No w(k) depends on what j has published.
type Weights struct {
	Sum           float64 // of w(k), which is unbiased for a bound on the true walks to any one node
	SumVariance   float64 // what u's own flips add to Sum
	EntryVariance float64 // what j's flips add to its entry, which is v·Σ w(k)²
}

// Column is the walks from one node to some of its teammates.
type Column struct {
	Weights
	Entries []float64
}

// Walks counts the walks between teammates in a stored matrix. Since teammates are not joined there, a walk of two
// or three steps repeats no node.
type Walks struct {
	matrix   *Matrix
	response Response
	teams    Teams
	ones     []int    // of each row
	nodes    []uint32 // all of them
}

// Walks prepares to count in a mirrored matrix that has no ones within teams.
func (m *Matrix) Walks(r Response, teams Teams) *Walks {
	w := &Walks{m, r, teams, make([]int, m.nodes), Span{0, m.nodes}.Nodes()}
	for i := range m.nodes {
		w.ones[i] = m.Ones(i)
	}
	return w
}

// TwoSteps returns Σ x(u,k)·x(k,j) for some teammates j, in ascending order.
func (w *Walks) TwoSteps(u int, teammates []uint32) Column {
	m, shared := w.matrix, make([]uint32, len(teammates))
	kernel.Overlaps(shared, m.row(u), m.words, m.stride, teammates)
	outside := m.nodes - w.teams.Of(u).Len()
	column := Column{w.response.Weights(w.ones[u], outside), make([]float64, len(teammates))}
	for x, j := range teammates {
		column.Entries[x], _ = w.response.Product(outside, int(shared[x]), w.ones[u]+w.ones[j])
	}
	return column
}

// ThreeSteps returns Σ x(u,a)·x(a,k)·x(k,j) for some teammates j.
func (w *Walks) ThreeSteps(u int, teammates []uint32) Column {
	b := w.newBand(1)
	b.count(Span{u, u + 1})
	return b.column(u, teammates)
}

// ThreeSteps stores the matrix, and returns Walks.ThreeSteps of every node. It is faster than that, since a band of
// teammates shares each pass over the matrix.
func (r Rows) ThreeSteps(ctx context.Context, crew Crew, teammates func(u int) []uint32) ([]Column, error) {
	n := r.Graph.Nodes()
	storing, walking := threeStepsWork(r.Graph, r.teams, r.Response)
	m, err := r.Store(ctx, crew.Part(storing/(storing+walking)), true)
	if err != nil {
		return nil, err
	}
	var spans []Span
	for from := 0; from < n; {
		to := min(from+bandRows, r.teams.Of(from).To)
		spans = append(spans, Span{from, to})
		from = to
	}
	walks, columns, bands := m.Walks(r.Response, r.teams), make([]Column, n), make([]*band, crew.Workers)
	return columns, crew.Part(walking/(storing+walking)).EachItem(ctx, len(spans), shard.Even, func(worker, item int) {
		if bands[worker] == nil {
			bands[worker] = walks.newBand(bandRows)
		}
		bands[worker].count(spans[item])
		for u := spans[item].From; u < spans[item].To; u++ {
			columns[u] = bands[worker].column(u, teammates(u))
		}
	})
}

// threeStepsWork forecasts the two halves of Rows.ThreeSteps, for the edges within teams.
func threeStepsWork(g *csr.Graph, teams Teams, r Response) (storing, walking float64) {
	const weightCost, oneCost = 3, 1.5
	within, published := teams.shares()
	n, edges := float64(g.Nodes()), float64(g.Edges())
	weights := n * published * n * (weightCost + lineCost*n/lineBits)
	ones := published * (r.Rate*n + 2*edges/n) // in a row
	return StoreWork(g.Nodes(), true), weights + within*edges*(n/64+ones*oneCost)
}

// ThreeStepsCost forecasts Rows.ThreeSteps.
func ThreeStepsCost(g *csr.Graph, teams Teams, r Response, workers int) (work, bytes float64) {
	const nodeBytes, bandBytes = 64, 4*bandRows + 16
	storing, walking := threeStepsWork(g, teams, r)
	within, _ := teams.shares()
	bytes = MatrixBytes(g.Nodes()) + float64(g.Nodes())*float64(nodeBytes+workers*bandBytes)
	return storing + walking, bytes + 8*within*float64(g.Edges())
}

// band is the first two steps from a few teammates to every node k of another team.
type band struct {
	*Walks
	rows    Span
	shared  [][]uint32 // for each row, the ones that it shares with row k
	beyond  []int      // the ones of row k outside the band's team
	weights []float64  // w(k) of one row
}

func (w *Walks) newBand(rows int) *band {
	n := w.matrix.nodes
	b := &band{Walks: w, beyond: make([]int, n), weights: make([]float64, n)}
	for range rows {
		b.shared = append(b.shared, make([]uint32, n))
	}
	return b
}

func (b *band) count(rows Span) {
	b.rows = rows
	m, team := b.matrix, b.teams.Of(rows.From)
	for _, others := range []Span{{0, team.From}, {team.To, m.nodes}} {
		for from := others.From; from < others.To; from += blockRows {
			b.countBlock(Span{from, min(from+blockRows, others.To)})
		}
		for k := others.From; k < others.To; k++ {
			b.beyond[k] = b.ones[k] - team.ones(m.row(k))
		}
	}
}

// countBlock goes through the columns as a tile does.
func (b *band) countBlock(block Span) {
	m, partners := b.matrix, b.nodes[block.From:block.To]
	for at := 0; at < m.stride; at += kernel.Piece {
		for x := range b.rows.Len() {
			shared := b.shared[x][block.From:block.To]
			if at == 0 {
				clear(shared)
			}
			piece := m.row(b.rows.From + x)[at:min(m.stride, at+kernel.Piece)]
			kernel.Overlaps(shared, piece, m.words[at:], m.stride, partners)
		}
	}
}

func (b *band) column(u int, teammates []uint32) Column {
	column := Column{b.weigh(u), make([]float64, len(teammates))}
	for x, j := range teammates {
		var joined float64 // the weights where j has a one
		for w, word := range b.matrix.row(int(j)) {
			for ; word != 0; word &= word - 1 {
				joined += b.weights[64*w+bits.TrailingZeros64(word)]
			}
		}
		column.Entries[x] = b.response.High*joined + b.response.Low*(column.Sum-joined)
	}
	return column
}

// weigh sets w(k) = Σ x(u,a)·x(a,k), where a is in neither's team.
func (b *band) weigh(u int) Weights {
	var sum, squares, rowSquares float64
	r, own, shared := b.response, b.teams.Of(u), b.shared[u-b.rows.From]
	for number := range b.teams.Count {
		team := b.teams.At(number)
		if team == own {
			continue
		}
		between := b.matrix.nodes - own.Len() - team.Len()
		ones := b.ones[u] - team.ones(b.matrix.row(u))
		for k := team.From; k < team.To; k++ {
			weight, _ := r.Product(between, int(shared[k]), ones+b.beyond[k])
			b.weights[k] = weight
			sum += weight
			squares += weight * weight
			rowSum := r.Sum(b.beyond[k], between) // by which Sum multiplies x(u,k)
			rowSquares += rowSum * rowSum
		}
	}
	return Weights{Sum: sum, SumVariance: r.Variance * rowSquares, EntryVariance: r.Variance * squares}
}
