package csr

import (
	"cmp"
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/grouprr/grouprr/internal/huge"
	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/progress"
	"github.com/grouprr/grouprr/internal/sysmem"
)

// Sample returns the subgraph induced by a uniform choice of nodes, which keep their relative order.
// With one seed, a smaller sample is part of a larger one.
func (g *Graph) Sample(nodes int, seed uint64) (*Graph, error) {
	return g.SampleContext(context.Background(), nodes, seed)
}

// SampleContext is Sample that stops when ctx ends. A sample of all nodes is a copy.
func (g *Graph) SampleContext(ctx context.Context, nodes int, seed uint64) (*Graph, error) {
	if nodes < 1 || nodes > g.Nodes() {
		return nil, fmt.Errorf("cannot take %d nodes from a graph that has %d", nodes, g.Nodes())
	}
	const work, remedy = "taking the subgraph", "take fewer nodes, or allow more memory"
	if nodes == g.Nodes() {
		if err := sysmem.Need(ctx, work, 12*float64(nodes)+8*float64(g.Edges()), remedy); err != nil {
			return nil, err
		}
		return g.clone(), nil
	}
	if err := sysmem.Need(ctx, work, g.induceBytes(nodes, 0), remedy); err != nil {
		return nil, err
	}
	const outlining = 0.25
	meter := progress.Start(ctx, work, 1)
	defer meter.Clear()
	stream := keyed.New(seed, keyed.NodeSample).Stream()
	chosen := stream.Permutation(g.Nodes())[:nodes]
	slices.Sort(chosen)
	rank, offsets := g.outline(chosen, progress.Each(ctx, chosen, meter.Part(outlining)))
	need := 12*float64(nodes) + 4*float64(offsets[nodes])
	if err := cmp.Or(ctx.Err(), sysmem.Need(ctx, work, need, remedy)); err != nil {
		return nil, err
	}
	sample := g.fillIn(progress.Each(ctx, chosen, meter.Part(1-outlining)), rank, offsets)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return sample, nil
}

func (g *Graph) clone() *Graph {
	adjacent := huge.Make[uint32](len(g.adjacent))
	copy(adjacent, g.adjacent)
	return &Graph{offsets: slices.Clone(g.offsets), adjacent: adjacent, lowDegree: slices.Clone(g.lowDegree)}
}

// allowMore is the remedy for work on a whole graph.
const allowMore = "allow more memory, or use a smaller graph"

// induceBytes returns the memory that an order and its subgraph of the given size take to make.
func (g *Graph) induceBytes(nodes int, edges int64) float64 {
	return 8*float64(g.Nodes()) + 20*float64(nodes) + 8*float64(edges)
}

// induce returns the subgraph on the given distinct nodes, in which order[i] becomes node i.
func (g *Graph) induce(order []uint32) *Graph {
	rank, offsets := g.outline(order, slices.All(order))
	return g.fillIn(slices.All(order), rank, offsets)
}

// absent is the rank of a node that a subgraph leaves out.
const absent = math.MaxUint32

// outline returns each node's place in order, and the offsets of the subgraph's lists. each goes through order.
func (g *Graph) outline(order []uint32, each iter.Seq2[int, uint32]) ([]uint32, []int64) {
	rank := slices.Repeat([]uint32{absent}, g.Nodes())
	for i, v := range order {
		rank[v] = uint32(i)
	}
	offsets := make([]int64, len(order)+1)
	for i, v := range each {
		for _, u := range g.Neighbors(int(v)) {
			if rank[u] != absent {
				offsets[i+1]++
			}
		}
	}
	accumulate(offsets)
	return rank, offsets
}

func (g *Graph) fillIn(order iter.Seq2[int, uint32], rank []uint32, offsets []int64) *Graph {
	// Appending each node to its neighbours' lists, in the new order, leaves every list sorted.
	adjacent, fill := huge.Make[uint32](int(offsets[len(offsets)-1])), slices.Clone(offsets)
	for i, v := range order {
		for _, u := range g.Neighbors(int(v)) {
			if r := rank[u]; r != absent {
				adjacent[fill[r]] = uint32(i)
				fill[r]++
			}
		}
	}
	return newGraph(offsets, adjacent)
}
