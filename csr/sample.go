package csr

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/grouprr/grouprr/internal/huge"
	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/sysmem"
)

// Sample returns the subgraph induced by a uniform choice of nodes, which keep their relative order.
// With one seed, a smaller sample is part of a larger one.
func (g *Graph) Sample(nodes int, seed uint64) (*Graph, error) {
	if nodes < 1 || nodes > g.Nodes() {
		return nil, fmt.Errorf("cannot take %d nodes from a graph that has %d", nodes, g.Nodes())
	}
	const work, remedy = "taking the subgraph", "take fewer nodes, or allow more memory"
	if err := sysmem.Need(context.Background(), work, g.induceBytes(nodes, 0), remedy); err != nil {
		return nil, err
	}
	stream := keyed.New(seed, keyed.NodeSample).Stream()
	chosen := stream.Permutation(g.Nodes())[:nodes]
	slices.Sort(chosen)
	rank, offsets := g.outline(chosen)
	if err := sysmem.Need(context.Background(), work, 12*float64(nodes)+4*float64(offsets[nodes]), remedy); err != nil {
		return nil, err
	}
	return g.fillIn(chosen, rank, offsets), nil
}

// allowMore is the remedy for work on a whole graph.
const allowMore = "allow more memory, or use a smaller graph"

// induceBytes returns the memory that an order and its subgraph of the given size take to make.
func (g *Graph) induceBytes(nodes int, edges int64) float64 {
	return 8*float64(g.Nodes()) + 20*float64(nodes) + 8*float64(edges)
}

// induce returns the subgraph on the given distinct nodes, in which order[i] becomes node i.
func (g *Graph) induce(order []uint32) *Graph {
	rank, offsets := g.outline(order)
	return g.fillIn(order, rank, offsets)
}

// absent is the rank of a node that a subgraph leaves out.
const absent = math.MaxUint32

// outline returns each node's place in order, and the offsets of the subgraph's lists.
func (g *Graph) outline(order []uint32) ([]uint32, []int64) {
	rank := slices.Repeat([]uint32{absent}, g.Nodes())
	for i, v := range order {
		rank[v] = uint32(i)
	}
	offsets := make([]int64, len(order)+1)
	for i, v := range order {
		for _, u := range g.Neighbors(int(v)) {
			if rank[u] != absent {
				offsets[i+1]++
			}
		}
	}
	accumulate(offsets)
	return rank, offsets
}

func (g *Graph) fillIn(order, rank []uint32, offsets []int64) *Graph {
	// Appending each node to its neighbours' lists, in the new order, leaves every list sorted.
	adjacent, fill := huge.Make[uint32](int(offsets[len(order)])), slices.Clone(offsets)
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
