package rivals

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/engine/internal/rivals/noisy"
	"github.com/grouprr/grouprr/engine/internal/simulation"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/units"
)

// columnProtocol describes the protocol whose users read all their neighbours, or only the low ones.
func columnProtocol(name string, all bool) *protocol.Protocol {
	return &protocol.Protocol{
		Name: name, Source: "grouprr, after an idea of Guo et al., arXiv 2507.06508",
		Guarantee: protocol.Proven, Subgraphs: triangles,
		Parameters: []protocol.Parameter{entryBits},
		Split:      func(protocol.Setting) protocol.Split { return protocol.Split{0, 0.6, 0.4} },
		Spends: func(s protocol.Setting) protocol.Spending {
			if all {
				return protocol.Spending{List: 1, Edge: 1 + s.Split[2]}
			}
			return protocol.LowNeighbors(s)
		},
		Check: func(s *protocol.Setting) error {
			if s.Split[0] != 0 {
				return fmt.Errorf("split gives %v to the degree, but %s publishes none; its first share must be 0",
					s.Split[0], name)
			}
			return cmp.Or(checkStep(s, "row", s.Split[1]), checkStep(s, "count", s.Split[2]))
		},
		Plan: func(s protocol.Setting) (protocol.Plan, error) { return newColumn(s, all), nil },
		Fit:  func(s protocol.Setting, _ *csr.Graph) (protocol.Values, error) { return newColumn(s, all).fit(name) },
	}
}

// column has the server send each user u the column B(·,u) of the noisy matrix's square, held within ±Δ and rounded.
// The user adds up its neighbours' entries.
type column struct {
	protocol.Setting
	all         bool
	bits        int // b
	response    noisy.Response
	countBudget float64
}

func newColumn(s protocol.Setting, all bool) *column {
	return &column{
		Setting:     s,
		all:         all,
		bits:        int(s.Values.Get(entryBits.Name)),
		response:    noisy.NewResponse(s.Split[1] * s.Epsilon),
		countBudget: s.Split[2] * s.Epsilon,
	}
}

// times is how often the users count a triangle between them.
func (p *column) times() float64 {
	if p.all {
		return 6
	}
	return 3
}

// read returns the neighbours whose entries a user adds, which are a prefix of its list.
func (p *column) read(user int, neighbors []uint32) []uint32 {
	if p.all {
		return neighbors
	}
	return protocol.Low(user, neighbors)
}

// entries returns the length of a user's column.
func (p *column) entries(user int) int {
	if p.all {
		return p.Nodes - 1
	}
	return user
}

// gridFor sets Δ from the ones in a user's mirrored row. It leaves room for the 99th percentile of an entry's noise
// beside the largest true entry, which is the user's degree.
func (p *column) gridFor(ones int) grid {
	const percentile = 2.326
	noise := p.response.Variance * math.Sqrt(float64(max(0, p.Nodes-2)))
	return newGrid(percentile*noise+max(0, p.response.Sum(ones, p.Nodes-1)), p.bits)
}

// scale is that of a user's noise. One more neighbour adds one entry.
func (p *column) scale(g grid) float64 { return g.bound / p.countBudget }

// download returns the mean bytes per user.
func (p *column) download(bits int) (mean float64) {
	for user := range p.Nodes {
		mean += columnBytes(p.entries(user), bits)
	}
	return mean / float64(p.Nodes)
}

// fit returns the most bits within the download budget. It stops where rounding a whole column would add under 1% to
// the variance of a user's Laplace noise: n·(Δ/(2^b − 1))² ≤ 0.01 · 2·(Δ/ε2)².
func (p *column) fit(name string) (protocol.Values, error) {
	useful := int(min(mostBits, math.Ceil(math.Log2(2+p.countBudget*math.Sqrt(50*float64(p.Nodes))))))
	for bits := useful; bits >= 1; bits-- {
		if p.download(bits) <= p.DownloadBudget {
			return protocol.Values{}.With(entryBits.Name, float64(bits)), nil
		}
	}
	return protocol.Values{}, fmt.Errorf("a download budget of %s is out of reach: "+
		"on %d nodes %s downloads from %s, with 1 bit for each entry, to %s",
		units.Bytes(p.DownloadBudget), p.Nodes, name, units.Bytes(p.download(1)), units.Bytes(p.download(useful)))
}

func (p *column) work(g *csr.Graph) (paths, adding, bytes float64) {
	paths, bytes = noisy.EdgePathsCost(g, noisy.Teams{})
	return paths, 10 * p.times() * float64(g.Edges()), bytes
}

func (p *column) Forecast(g *csr.Graph, m protocol.Machine) protocol.Forecast {
	paths, adding, bytes := p.work(g)
	return forecast(g, m, paths+adding, bytes)
}

// Run computes only the entries that users read, which are those on the edges.
func (p *column) Run(ctx context.Context, t *protocol.Trial) (protocol.Result, error) {
	var rows noisy.Rows
	var paths *noisy.EdgePaths
	squaring, adding, _ := p.work(t.Graph)
	return simulation.Phases{
		Publishing: squaring / (squaring + adding),
		Publish: func(ctx context.Context, crew noisy.Crew) (err error) {
			rows = noisy.Rows{Coins: drawCoins(p.Setting, t.Number, 0, p.response), Graph: t.Graph}
			paths, err = rows.EdgePaths(ctx, crew)
			return err
		},
		Count: func(ctx context.Context, crew noisy.Crew) (protocol.Result, error) {
			outcomes, spaces := make([]outcome, p.Nodes), make([][]float64, crew.Workers)
			err := crew.EachItem(ctx, p.Nodes, listWork(t.Graph), func(worker, u int) {
				read := p.read(u, t.Graph.Neighbors(u))
				spaces[worker] = paths.Append(spaces[worker][:0], u, len(read))
				outcomes[u] = p.simulateUser(t, u, p.gridFor(paths.Ones(u)), read, spaces[worker])
			})
			return total(outcomes, p.times()), err
		},
		Measure: func(ctx context.Context, _ noisy.Crew) (up, down meter.Traffic, err error) {
			m := rowMeter{p.Setting, t, p.response}
			up, err = m.upload(ctx, nil, framed(numberBytes), lowRows(rows))
			down = m.known(p.download(p.bits))
			down.Max = columnBytes(p.Nodes-1, p.bits)
			return up, down, err
		},
	}.Run(ctx, t)
}

// simulateUser books the rounding, which has no bias, with the count.
func (p *column) simulateUser(t *protocol.Trial, u int, g grid, read []uint32, entries []float64) outcome {
	server, own := p.AskRandom(t.Number, 1, u), p.AnswerRandom(t.Number, 1, u)
	sum, cut := g.add(read, entries, &server)
	return outcome{count: sum + cut, clipped: sum, scale: p.scale(g), noise: own.Laplace(p.scale(g))}
}
