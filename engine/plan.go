package engine

import (
	"fmt"
	"runtime"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/grouprr/fast"
	"github.com/grouprr/grouprr/internal/shard"
	"github.com/grouprr/grouprr/internal/sysmem"
)

// Plan is a Config resolved for a graph: what the server and every user agree on before the protocol
// starts. It holds nothing of the graph but the number of nodes, and is safe for concurrent use.
type Plan struct {
	config     Config
	parameters Parameters
	protocol   *fast.Protocol
}

// NewPlan checks the config and resolves its parameters. Its errors are ParameterErrors.
//
// The parameters depend only on the number of nodes, except under a DownloadBudget, where they are fitted
// to the noisy degrees that trial 0 publishes.
func NewPlan(g *csr.Graph, config Config) (*Plan, error) {
	err := config.Validate()
	if err != nil {
		return nil, err
	}
	if g.Nodes() == 0 {
		return nil, parameterError("the graph has no nodes")
	}
	p := &Plan{config: config.withDefaults()}
	if a := p.config.Algorithm; config.DownloadBudget == 0 {
		p.parameters = a.mechanismEntry().resolve(p.config, a.downloadEntry())
	} else if p.parameters, err = fitBudget(g, p.config); err != nil {
		return nil, err
	}
	if p.protocol, err = newProtocol(p.config, g.Nodes(), p.parameters); err != nil {
		return nil, err
	}
	p.parameters.Groups, p.parameters.Prime = p.protocol.Mechanism.Groups, p.protocol.Mechanism.Prime
	return p, nil
}

// Config returns the plan's config with its defaults filled in.
func (p *Plan) Config() Config { return p.config }

// Parameters returns the resolved communication settings.
func (p *Plan) Parameters() Parameters { return p.parameters }

// Cost is a forecast of what one trial takes.
type Cost struct {
	Work   float64 // in arbitrary units, for comparing trials with each other
	Memory float64 // bytes beside the graph
}

func sizeOf(g *csr.Graph) fast.Size {
	return fast.Size{Nodes: float64(g.Nodes()), Edges: float64(g.Edges()), Pairs: float64(g.Pairs())}
}

// Cost forecasts one trial on the graph, where memory is plentiful. Work does not depend on the machine.
func (p *Plan) Cost(g *csr.Graph) Cost {
	size := sizeOf(g)
	cost := Cost{p.protocol.Work(size), p.protocol.Bytes(size, p.prefersStored(size), shard.Workers(p.config.Workers))}
	if !p.config.NoWire {
		cost.Work += p.protocol.WireBudget(size)
	}
	return cost
}

func (p *Plan) prefersStored(size fast.Size) bool {
	return p.config.Rows == StoredRows || p.config.Rows == "" && p.protocol.PrefersStored(size)
}

// CheckMemory returns an error that says what a trial on the graph needs and what to change, if it would
// not fit now. Run checks this too.
func (p *Plan) CheckMemory(g *csr.Graph) error {
	_, err := p.options(g)
	return err
}

func (p *Plan) checkGraph(g *csr.Graph) error {
	if users := p.protocol.Mechanism.Users; g.Nodes() != users {
		return parameterError("the plan is for %d nodes, but the graph has %d", users, g.Nodes())
	}
	return nil
}

// collectAbove is the size of trial before which the last one's garbage is collected, so that the two are
// never in memory together.
const collectAbove = 100e6

// options chooses between stored and lazy rows, and refuses a trial that fits in neither way.
func (p *Plan) options(g *csr.Graph) (fast.Options, error) {
	if err := p.checkGraph(g); err != nil {
		return fast.Options{}, err
	}
	size := sizeOf(g)
	options := fast.Options{Workers: shard.Workers(p.config.Workers), Stored: p.prefersStored(size)}
	need := p.protocol.Bytes(size, options.Stored, options.Workers)
	room := sysmem.Available(p.config.MaxMemory)
	if need > min(collectAbove, float64(room.Bytes)) {
		runtime.GC()
		room = sysmem.Available(p.config.MaxMemory)
	}
	if need > float64(room.Bytes) && p.config.Rows == "" {
		options.Stored, need = false, p.protocol.Bytes(size, false, options.Workers)
	}
	remedy := "take a subgraph with fewer nodes, or allow more memory"
	switch {
	case options.Stored:
		remedy = "use lazy rows, " + remedy
	case p.config.Algorithm.Release == Smooth && p.config.Subgraph == FourCycle:
		remedy = "the none release needs far less; or " + remedy
	case p.config.Algorithm.Release == Smooth:
		remedy = "the cap release needs far less; or " + remedy
	}
	work := fmt.Sprintf("counting %ss with %s on %d nodes", p.config.Subgraph, p.config.Algorithm, g.Nodes())
	return options, room.Check(work, need, remedy)
}
