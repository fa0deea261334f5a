package engine

import (
	"cmp"
	"fmt"
	"math"
	"runtime"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/stars"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/shard"
	"github.com/grouprr/grouprr/internal/sysmem"
)

// Cost is a forecast of what one trial takes.
type Cost struct {
	Work   float64 // roughly nanoseconds on one core; for comparing trials with each other, never a measurement
	Memory float64 // bytes beside the graph
}

// Cost forecasts one trial on the graph, where memory is plentiful. Work does not depend on the machine.
func (p *Plan) Cost(g *csr.Graph) Cost {
	f, _ := p.forecast(g, p.machine()) // a forecast that fails here fails the trial too, with its cause
	return Cost{f.Work, f.Memory}
}

func (p *Plan) machine() protocol.Machine {
	return protocol.Machine{Workers: shard.Workers(p.config.Workers), Memory: math.Inf(1), Rows: protocol.RowMode(p.config.Rows), Wire: !p.config.NoWire}
}

// forecast supposes of a protocol without a forecast of its own that each user visits its pairs of neighbours.
func (p *Plan) forecast(g *csr.Graph, m protocol.Machine) (f protocol.Forecast, err error) {
	nodes, edges := float64(g.Nodes()), float64(g.Edges())
	if forecaster, offered := stars.Unwrap(p.plan).(protocol.Forecaster); offered {
		err = guard(p.protocol, func() error { f = forecaster.Forecast(g, m); return nil })
		return f, err
	}
	return protocol.Forecast{Work: 1000*nodes + 100*edges + 10*float64(g.Pairs()), Memory: 200*nodes + 8*edges}, nil
}

// CheckMemory returns an error that says what a trial on the graph needs and what to change, if it would
// not fit now. Run checks this too.
func (p *Plan) CheckMemory(g *csr.Graph) error {
	_, err := p.reserve(g)
	return err
}

// collectAbove is the size of trial before which the last one's garbage is collected, so that the two are
// never in memory together.
const collectAbove = 100e6

const smallerGraph = "take a subgraph with fewer nodes, or allow more memory"

// reserve finds how much memory is free, and refuses a trial that cannot make do with it.
func (p *Plan) reserve(g *csr.Graph) (protocol.Machine, error) {
	m := p.machine()
	f, err := p.forecast(g, m)
	if err := cmp.Or(p.checkGraph(g), err); err != nil {
		return m, err
	}
	room := sysmem.Available(p.config.MaxMemory)
	if f.Memory > min(collectAbove, float64(room.Bytes)) {
		runtime.GC()
		room = sysmem.Available(p.config.MaxMemory)
	}
	m.Memory = float64(room.Bytes)
	if f.Memory > m.Memory {
		f, err = p.forecast(g, m)
	}
	remedy := smallerGraph
	if f.Remedy != "" {
		remedy = f.Remedy + "; or " + remedy
	}
	work := fmt.Sprintf("counting %s with %s on %d nodes", p.config.Subgraph.Plural(), p.config.Algorithm, g.Nodes())
	return m, cmp.Or(err, room.Check(work, f.Memory, remedy))
}
