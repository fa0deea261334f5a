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
	single := w.newWalker(1)
	single.walk(Span{u, u + 1}, ends)
	return single.column(u, ends)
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
	made := &walker{
		Walks: w, band: m.newBand(), beyond: make([]int, m.nodes),
		weights: make([]kernel.Lanes, 64*m.stride), joined: make([]kernel.Lanes, w.teams.At(0).Len()),
	}
	for range rows {
		made.shared = append(made.shared, make([]uint32, 64*m.stride))
	}
	return made
}

// walk prepares the columns of some rows, for some of their teammates.
func (w *walker) walk(rows, ends Span) {
	m := w.matrix
	if team := w.teams.Of(rows.From); team != w.team {
		w.team = team
		for k := range w.beyond {
			w.beyond[k] = w.ones[k] - team.ones(m.row(k))
		}
	}
	w.take(rows)
	for first := 0; first < m.nodes; first += lineBits {
		if w.team.covers(Span{first, min(first+lineBits, m.nodes)}) {
			continue
		}
		w.load(first, Span{0, w.team.From})
		w.load(first, Span{w.team.To, m.nodes})
		for lane := range rows.Len() {
			w.share((*[lineBits]uint32)(w.shared[lane][first:]), rows.From+lane)
		}
	}
	for lane := range rows.Len() {
		w.totals[lane] = w.weigh(lane)
	}
	clear(w.joined)
	for at := 0; at < m.stride; at += kernel.Line { // the weights of one line stay in the cache for all ends
		for j := ends.From; j < ends.To; j++ {
			w.joined[j-w.team.From].AddSelected(w.weights[64*at:], m.row(j)[at:at+kernel.Line])
		}
	}
}

// weigh sets a row's w(k) = Σ x(u,a)·x(a,k), where a is in neither's team. That is Response.Product, arranged for a
// loop over k. The conversions keep a processor from fusing the operations, so that all round to the same float32.
func (w *walker) weigh(lane int) Weights {
	var sum, squares, factorSquares float64
	u, r := w.rows.From+lane, w.response
	gap := r.High - r.Low
	perShared, perOne := gap*gap, gap*r.Low
	for number := range w.teams.Count {
		team := w.teams.At(number)
		if team == w.team {
			continue
		}
		between := float64(w.matrix.nodes - w.team.Len() - team.Len())
		ones := float64(w.ones[u] - team.ones(w.matrix.row(u)))
		base := float64(perOne*ones) + float64(r.Low*r.Low*between)
		shared, weights := w.shared[lane][team.From:team.To], w.weights[team.From:team.To]
		for x, beyond := range w.beyond[team.From:team.To] {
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

func (w *walker) column(u int, ends Span) Column {
	r, lane := w.response, u-w.rows.From
	w.entries = w.entries[:0]
	for j := ends.From; j < ends.To; j++ {
		joined := float64(w.joined[j-w.team.From][lane])
		w.entries = append(w.entries, r.High*joined+r.Low*(w.totals[lane].Sum-joined))
	}
	return Column{w.totals[lane], w.entries}
}
