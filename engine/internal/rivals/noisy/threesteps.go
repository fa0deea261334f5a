package noisy

import (
	"context"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/rivals/kernel"
	"github.com/grouprr/grouprr/internal/shard"
)

// The walks of three steps from u to a teammate j are counted in two parts. The first two steps give a weight w(k) to
// each node k of another team, which follows from the ones that rows u and k share. The last step adds up the weights
// at the ones of row j. A band of teammates goes through both parts together, each in its own lane.

const lanes = len(kernel.Lanes{})

// ThreeSteps returns Σ x(u,a)·x(a,k)·x(k,j) for some teammates j. The last step is added in single precision.
func (w *Walks) ThreeSteps(u int, ends Span) Column {
	b := w.newWalker(1)
	b.walk(Span{u, u + 1}, ends)
	return b.column(u, ends)
}

// ThreeSteps stores the matrix, and visits Walks.ThreeSteps from each node to the teammates below it. It calls visit
// from several goroutines, and then reuses the entries.
func (r Rows) ThreeSteps(ctx context.Context, crew Crew, visit func(u int, column Column)) error {
	storing, walking := threeStepsWork(r.Graph, r.teams, r.Response)
	m, err := r.Store(ctx, crew.Part(storing/(storing+walking)), true)
	if err != nil {
		return err
	}
	var spans []Span
	for from := 0; from < m.nodes; {
		to := min(from+lanes, r.teams.Of(from).To)
		spans = append(spans, Span{from, to})
		from = to
	}
	walks, walkers := m.Walks(r.Response, r.teams), make([]*walker, crew.Workers)
	return crew.Part(walking/(storing+walking)).EachItem(ctx, len(spans), shard.Even, func(worker, item int) {
		if walkers[worker] == nil {
			walkers[worker] = walks.newWalker(lanes)
		}
		rows := spans[item]
		first := r.teams.Of(rows.From).From
		walkers[worker].walk(rows, Span{first, rows.To - 1})
		for u := rows.From; u < rows.To; u++ {
			visit(u, walkers[worker].column(u, Span{first, u}))
		}
	})
}

// threeStepsWork forecasts the two halves of Rows.ThreeSteps.
func threeStepsWork(g *csr.Graph, teams Teams, r Response) (storing, walking float64) {
	const weightCost, entryCost, oneCost = 4, 10, 2
	within, published := teams.shares()
	n := float64(g.Nodes())
	weighing := n * published * n * (weightCost + lineCost*n/lineBits)
	ones := published * (r.Rate*n + 2*float64(g.Edges())/n) // in a row
	return StoreWork(g.Nodes(), true), weighing + n*within*n/2*(entryCost+(n/64+ones)*oneCost/float64(lanes))
}

// ThreeStepsCost forecasts Rows.ThreeSteps.
func ThreeStepsCost(g *csr.Graph, teams Teams, r Response, workers int) (work, bytes float64) {
	const nodeBytes, walkerBytes = 12, 10*lanes + 24
	storing, walking := threeStepsWork(g, teams, r)
	bytes = MatrixBytes(g.Nodes()) + BandBytes(g, workers) + float64(g.Nodes())*float64(nodeBytes+workers*walkerBytes)
	return storing + walking, bytes
}

// walker is the walks from a band of teammates.
type walker struct {
	*Walks
	*band
	team    Span
	shared  [][]uint32     // for each row, the ones that it shares with row k
	beyond  []int          // the ones of row k outside the team
	weights []kernel.Lanes // w(k) of each row
	totals  [lanes]Weights
	joined  []kernel.Lanes // for each member of the team, the sum of the weights at its ones
	entries []float64
}

func (w *Walks) newWalker(rows int) *walker {
	m := w.matrix
	b := &walker{
		Walks: w, band: m.newBand(), beyond: make([]int, m.nodes),
		weights: make([]kernel.Lanes, 64*m.stride), joined: make([]kernel.Lanes, w.teams.At(0).Len()),
	}
	for range rows {
		b.shared = append(b.shared, make([]uint32, 64*m.stride))
	}
	return b
}

// walk prepares the columns of some rows, for some of their teammates.
func (b *walker) walk(rows, ends Span) {
	m := b.matrix
	if team := b.teams.Of(rows.From); team != b.team {
		b.team = team
		for k := range b.beyond {
			b.beyond[k] = b.ones[k] - team.ones(m.row(k))
		}
	}
	b.take(rows)
	for first := 0; first < m.nodes; first += lineBits {
		if b.team.covers(Span{first, min(first+lineBits, m.nodes)}) {
			continue
		}
		b.load(first, Span{0, b.team.From})
		b.load(first, Span{b.team.To, m.nodes})
		for lane := range rows.Len() {
			b.share((*[lineBits]uint32)(b.shared[lane][first:]), rows.From+lane)
		}
	}
	for lane := range rows.Len() {
		b.totals[lane] = b.weigh(lane)
	}
	clear(b.joined)
	for at := 0; at < m.stride; at += kernel.Line { // the weights of one line stay in the cache for all ends
		for j := ends.From; j < ends.To; j++ {
			b.joined[j-b.team.From].AddSelected(b.weights[64*at:], m.row(j)[at:at+kernel.Line])
		}
	}
}

// weigh sets a row's w(k) = Σ x(u,a)·x(a,k), where a is in neither's team. That is Response.Product, arranged for a
// loop over k. The conversions keep a processor from fusing the operations, so that all round to the same float32.
func (b *walker) weigh(lane int) Weights {
	var sum, squares, factorSquares float64
	u, r := b.rows.From+lane, b.response
	gap := r.High - r.Low
	perShared, perOne := gap*gap, gap*r.Low
	for number := range b.teams.Count {
		team := b.teams.At(number)
		if team == b.team {
			continue
		}
		between := float64(b.matrix.nodes - b.team.Len() - team.Len())
		ones := float64(b.ones[u] - team.ones(b.matrix.row(u)))
		base := float64(perOne*ones) + float64(r.Low*r.Low*between)
		shared, weights := b.shared[lane][team.From:team.To], b.weights[team.From:team.To]
		for x, beyond := range b.beyond[team.From:team.To] {
			weight := base + float64(perShared*float64(shared[x])) + float64(perOne*float64(beyond))
			weights[x][lane] = float32(weight)
			sum += weight
			squares += weight * weight
			factor := gap*float64(beyond) + r.Low*between // by which the sum multiplies x(u,k)
			factorSquares += factor * factor
		}
	}
	return Weights{Sum: sum, SumVariance: r.Variance * factorSquares, EntryVariance: r.Variance * squares}
}

func (b *walker) column(u int, ends Span) Column {
	r, lane := b.response, u-b.rows.From
	b.entries = b.entries[:0]
	for j := ends.From; j < ends.To; j++ {
		joined := float64(b.joined[j-b.team.From][lane])
		b.entries = append(b.entries, r.High*joined+r.Low*(b.totals[lane].Sum-joined))
	}
	return Column{b.totals[lane], b.entries}
}
