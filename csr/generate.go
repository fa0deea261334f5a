package csr

import (
	"context"
	"fmt"
	"math"

	"github.com/grouprr/grouprr/csr/internal/edgeset"
	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/progress"
	"github.com/grouprr/grouprr/internal/sysmem"
)

// Model names a family of random graphs.
type Model string

// The models.
const (
	// ErdosRenyi draws edges uniformly. By default it has 10,000 nodes and 10 edges per node.
	ErdosRenyi Model = "er"
	// PowerLaw gives a share of the nodes proportional to d^−Exponent an expected degree of d. By default it
	// has 10,000 nodes and the edges that a least expected degree of 1 implies.
	PowerLaw Model = "powerlaw"
	// Social is clustered and heavy-tailed. By default it has the nodes and edges of SNAP's Google+ graph.
	Social Model = "social"
)

// Generator describes a random graph. A zero Nodes, Edges or Exponent takes the model's default.
type Generator struct {
	Model    Model
	Nodes    int
	Edges    int64
	Exponent float64 // PowerLaw only; 2 by default
	Seed     uint64
}

// family is what a model must supply.
type family struct {
	nodes int
	edges func(Generator) float64
	draw  func(context.Context, Generator) proposer // of no use if the context ends
}

var families = map[Model]family{
	ErdosRenyi: {10000, func(g Generator) float64 { return 10 * float64(g.Nodes) }, uniformDraw},
	PowerLaw:   {10000, powerLawEdges, powerLawDraw},
	Social:     {googlePlusNodes, socialEdges, socialDraw},
}

// Resolve checks the description and fills in its defaults.
func (g Generator) Resolve() (Generator, error) {
	model, known := families[g.Model]
	if !known {
		return g, fmt.Errorf("unknown model %q: the models are er, powerlaw and social", g.Model)
	}
	if g.Nodes == 0 {
		g.Nodes = model.nodes
	}
	if g.Nodes < 2 || g.Nodes > maxNodes {
		return g, fmt.Errorf("nodes is %d; it must be between 2 and %d", g.Nodes, maxNodes)
	}
	switch {
	case g.Model != PowerLaw && g.Exponent != 0:
		return g, fmt.Errorf("exponent belongs to the powerlaw model, not to %s", g.Model)
	case g.Model == PowerLaw && g.Exponent == 0:
		g.Exponent = 2
	case g.Model == PowerLaw && !(g.Exponent > 1 && g.Exponent <= 100):
		return g, fmt.Errorf("exponent is %v; it must be above 1 and at most 100", g.Exponent)
	}
	possible := int64(g.Nodes) * int64(g.Nodes-1) / 2
	if g.Edges == 0 {
		g.Edges = max(1, min(int64(math.Round(model.edges(g))), possible/4))
	}
	if g.Edges < 1 || g.Edges > possible {
		return g, fmt.Errorf("edges is %d; on %d nodes it must be between 1 and %d", g.Edges, g.Nodes, possible)
	}
	return g, nil
}

// layoutSeed shuffles the nodes of every generated graph. Where the hubs fall in the order moves the number of
// pairs by several percent, so one shuffle for all seeds keeps a model's graphs the same amount of work.
const layoutSeed = 1

// Generate returns a graph with exactly the requested nodes and edges, numbered in a fixed shuffled order.
// The same description always gives the same graph.
func (g Generator) Generate(ctx context.Context) (*Graph, error) {
	g, err := g.Resolve()
	if err != nil {
		return nil, err
	}
	// The table takes the most while edges are drawn, and then the graph beside its packed edges.
	need := 11.5*float64(g.Edges) + 40*float64(g.Nodes)
	if err := sysmem.Need(ctx, "generating this graph", need, "ask for fewer nodes or edges, or allow more memory"); err != nil {
		return nil, err
	}
	table, err := g.drawEdges(ctx, mostPieces)
	if err != nil {
		return nil, err
	}
	set, err := g.numberEdges(ctx, table)
	if err != nil {
		return nil, err
	}
	return build(ctx, g.Nodes, set)
}

// drawEdges draws batches of up to so many pieces, and with 0 one edge at a time.
func (g Generator) drawEdges(ctx context.Context, pieces int) (edgeTable, error) {
	d := drawer{model: families[g.Model].draw(ctx, g), fallback: uniformDraw(ctx, g), missing: g.Edges}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	meter := progress.Start(ctx, "drawing edges", float64(g.Edges))
	defer meter.Clear()
	d.stream = keyed.New(g.Seed, keyed.Generator).Stream()
	d.stream.Skip(g.Nodes) // past the draws that the layout takes, in case the seeds are the same
	sysmem.Release(32 * float64(g.Nodes))
	d.table = newEdgeTable(g.Edges)
	return d.table, d.drawAll(ctx, pieces, meter.Add)
}

// numberEdges gives the edges' ends their places in the layout, and frees the table as it goes.
func (g Generator) numberEdges(ctx context.Context, table edgeTable) (*edgeset.Set, error) {
	meter := progress.Start(ctx, "sorting edges", float64(len(table)))
	defer meter.Clear()
	layout := keyed.New(layoutSeed, keyed.Generator).Stream()
	number, set := layout.Permutation(g.Nodes), new(edgeset.Set)
	for at := 0; at < len(table) && ctx.Err() == nil; at++ {
		for _, key := range table[at] {
			if key != 0 {
				u, v := key.Nodes()
				set.Add(edgeset.Edge(number[u], number[v]))
			}
		}
		table[at] = nil
		sysmem.Collect(tableBytes * float64(g.Edges))
		meter.Add(1)
	}
	return set, ctx.Err()
}

func uniformDraw(_ context.Context, g Generator) proposer {
	keep := &urnSlot{keep: 1}
	return proposer{
		draw: func(s *keyed.Stream, ends *[2]pull) {
			for end := range ends {
				ends[end] = pull{slot: keep, index: uint32(s.Below(g.Nodes)), stride: 1}
			}
		},
		skip: func(s *keyed.Stream) { s.Skip(2) },
	}
}
