package csr

import (
	"context"
	"fmt"
	"math"
	"math/bits"
	"runtime"

	"github.com/grouprr/grouprr/internal/huge"

	"github.com/grouprr/grouprr/internal/keyed"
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

// edgeDraw proposes one edge, which may be a loop or a repeat.
type edgeDraw func(*keyed.Stream) (u, v int)

// family is what a model must supply.
type family struct {
	nodes int
	edges func(Generator) float64
	draw  func(Generator) edgeDraw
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

// patience is how many proposals in a row may fail before one is drawn uniformly. It lets a skewed model
// finish a nearly complete graph.
const patience = 64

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
	// Drawing holds 20 bytes for each edge, in the list and the set, and so does building, in the list and the graph.
	need := 22*float64(g.Edges) + 64*float64(g.Nodes)
	if err := sysmem.Need(ctx, "generating this graph", need, "ask for fewer nodes or edges, or allow more memory"); err != nil {
		return nil, err
	}
	edges, err := g.drawEdges(ctx)
	if err != nil {
		return nil, err
	}
	if need > collectAbove {
		runtime.GC()
	}
	return build(g.Nodes, edges), nil
}

// collectAbove is the size of work for which the set of edges is collected, so that the graph can take its place.
const collectAbove = 16e6

func (g Generator) drawEdges(ctx context.Context) ([]Edge, error) {
	layout, stream := keyed.New(layoutSeed, keyed.Generator).Stream(), keyed.New(g.Seed, keyed.Generator).Stream()
	number := layout.Permutation(g.Nodes)
	for range g.Nodes { // past the draws that the layout took, in case the seeds are the same
		stream.Uint64()
	}
	draw, fallback := families[g.Model].draw(g), uniformDraw(g)
	edges, seen := huge.Make[Edge](int(g.Edges))[:0], newEdgeSet(g.Edges)
	for tries, failed := 0, 0; int64(len(edges)) < g.Edges; tries++ {
		if tries%(1<<16) == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		u, v := draw(&stream)
		if failed >= patience {
			u, v = fallback(&stream)
		}
		if failed++; u != v && seen.add(u, v) {
			edges, failed = append(edges, Edge{number[u], number[v]}), 0
		}
	}
	return edges, nil
}

func uniformDraw(g Generator) edgeDraw {
	return func(s *keyed.Stream) (int, int) { return s.Below(g.Nodes), s.Below(g.Nodes) }
}

// edgeSet is an open-addressing set in half the memory of a map. Zero, the loop 0–0, marks a free slot.
type edgeSet []uint64

func newEdgeSet(edges int64) edgeSet { return huge.Make[uint64](int(edges + edges/2 + 1)) }

// add reports whether the edge was new.
func (s edgeSet) add(u, v int) bool {
	edge := uint64(min(u, v))<<32 | uint64(max(u, v))
	slot, _ := bits.Mul64(uint64(keyed.Key(edge).At(0)), uint64(len(s)))
	for s[slot] != 0 {
		if s[slot] == edge {
			return false
		}
		if slot++; slot == uint64(len(s)) {
			slot = 0
		}
	}
	s[slot] = edge
	return true
}
