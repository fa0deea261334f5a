package rivals

import (
	"context"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/meter"
	"github.com/grouprr/grouprr/engine/internal/rivals/noisy"
	"github.com/grouprr/grouprr/engine/internal/simulation"
	"github.com/grouprr/grouprr/engine/protocol"
)

func oneRoundProtocol() *protocol.Protocol {
	return &protocol.Protocol{
		Name: "one-round", Source: localPaper, Guarantee: protocol.Proven, Subgraphs: bothSubgraphs, Unbiased: true,
		Spends: protocol.LowNeighbors, Check: checkRow(1),
		Plan: func(s protocol.Setting) (protocol.Plan, error) { return newOneRound(s), nil },
	}
}

// oneRound has users send their randomized low rows, from which the server counts alone.
type oneRound struct {
	protocol.Setting
	response noisy.Response
	cycles   bool
}

func newOneRound(s protocol.Setting) *oneRound {
	return &oneRound{s, noisy.NewResponse(s.Epsilon), s.Subgraph == protocol.FourCycle}
}

func (p *oneRound) estimate(ctx context.Context, crew noisy.Crew, m *noisy.Matrix) (float64, error) {
	if p.cycles {
		return m.FourCycles(ctx, crew, p.response)
	}
	return m.Triangles(ctx, crew, p.response)
}

func (p *oneRound) NewUser(_, index int, neighbors []uint32) protocol.User {
	return user(func(_ int, _ []byte, random *protocol.Random) ([]byte, error) {
		return encodeRow(p.Codec, nil, index, lowRow(p.response, random, random.Uint64(), index, neighbors))
	})
}

func (p *oneRound) NewServer(int) protocol.Server {
	return &listener{count: func(answers [][]byte) (float64, error) {
		m := noisy.NewMatrix(p.Nodes, p.cycles)
		if err := collectRows(answers, m.Add); err != nil {
			return 0, err
		}
		return p.estimate(context.Background(), noisy.Crew{Workers: 1}, m)
	}}
}

// listener is the server of a protocol of one round, which sends nothing.
type listener struct {
	count    func(answers [][]byte) (float64, error)
	estimate float64
}

func (*listener) Ask(int, int, *protocol.Random) ([]byte, error) { return nil, nil }

func (l *listener) Collect(_ int, answers [][]byte, _ *protocol.Random) (done bool, err error) {
	l.estimate, err = l.count(answers)
	return true, err
}

func (l *listener) Estimate() float64 { return l.estimate }

func (p *oneRound) work(g *csr.Graph) (storing, counting float64) {
	storing = noisy.StoreWork(p.Nodes, p.cycles)
	if p.cycles {
		return storing, noisy.FourCycleWork(p.Nodes)
	}
	n := float64(p.Nodes)
	return storing, noisy.TriangleWork(p.Nodes, p.response.Rate*n*n/2+float64(g.Edges()))
}

func (p *oneRound) Forecast(g *csr.Graph, m protocol.Machine) protocol.Forecast {
	storing, counting := p.work(g)
	bytes := noisy.MatrixBytes(p.Nodes) + noisy.BandBytes(g, m.Workers) + 4*float64(m.Workers)*float64(p.Nodes)
	f := forecast(g, m, storing+counting, bytes)
	f.Remedy = matrixRemedy
	return f
}

func (p *oneRound) Run(ctx context.Context, t *protocol.Trial) (protocol.Result, error) {
	var rows noisy.Rows
	var matrix *noisy.Matrix
	storing, counting := p.work(t.Graph)
	return simulation.Phases{
		Publishing: storing / (storing + counting),
		Publish: func(ctx context.Context, crew noisy.Crew) (err error) {
			rows = noisy.Rows{Coins: drawCoins(p.Setting, t.Number, 0, p.response), Graph: t.Graph}
			matrix, err = rows.Store(ctx, crew, p.cycles)
			return err
		},
		Count: func(ctx context.Context, crew noisy.Crew) (protocol.Result, error) {
			estimate, err := p.estimate(ctx, crew, matrix)
			return noiseless(estimate), err
		},
		Measure: func(ctx context.Context, _ noisy.Crew) (up, down meter.Traffic, err error) {
			m := rowMeter{p.Setting, t, p.response}
			up, err = m.upload(ctx, nil, 0, lowRows(rows))
			return up, m.known(0), err
		},
	}.Run(ctx, t)
}
