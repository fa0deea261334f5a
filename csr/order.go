package csr

import (
	"fmt"
	"math"
	"slices"

	"github.com/grouprr/grouprr/internal/huge"

	"github.com/grouprr/grouprr/internal/keyed"
)

// Shuffle returns the graph with its nodes in a random order that depends only on the seed.
func (g *Graph) Shuffle(seed uint64) *Graph {
	stream := keyed.New(seed, keyed.NodeOrder).Stream()
	return g.induce(stream.Permutation(g.Nodes()))
}

// Sample returns the subgraph induced by a uniform choice of nodes, which keep their relative order.
// With one seed, a smaller sample is part of a larger one.
func (g *Graph) Sample(nodes int, seed uint64) (*Graph, error) {
	if nodes < 1 || nodes > g.Nodes() {
		return nil, fmt.Errorf("cannot take %d nodes from a graph that has %d", nodes, g.Nodes())
	}
	stream := keyed.New(seed, keyed.NodeSample).Stream()
	chosen := stream.Permutation(g.Nodes())[:nodes]
	slices.Sort(chosen)
	return g.induce(chosen), nil
}

// induce returns the subgraph on the given distinct nodes, in which order[i] becomes node i.
func (g *Graph) induce(order []uint32) *Graph {
	const absent = math.MaxUint32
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

// degreeOrder lists the nodes in descending order of degree.
func (g *Graph) degreeOrder() []uint32 {
	most := int64(g.MaxDegree())
	next := make([]int64, most+2)
	for v := range g.Nodes() {
		next[most-g.degree(v)+1]++
	}
	accumulate(next)
	order := make([]uint32, g.Nodes())
	for v := range g.Nodes() {
		order[next[most-g.degree(v)]] = uint32(v)
		next[most-g.degree(v)]++
	}
	return order
}
