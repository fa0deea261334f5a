// Package csr holds simple undirected graphs in compressed sparse row form, and reads, writes, generates
// and samples them, and counts their triangles and 4-cycles exactly.
package csr

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"slices"
)

// Graph is an immutable simple undirected graph on the nodes 0..Nodes()-1. It is safe for concurrent use.
type Graph struct {
	offsets   []int64  // the neighbours of v are adjacent[offsets[v]:offsets[v+1]], ascending
	adjacent  []uint32 // every edge twice
	lowDegree []uint32 // how many neighbours of v are below v
}

// newGraph wraps sorted, symmetric adjacency lists that have no loops and no repeats.
func newGraph(offsets []int64, adjacent []uint32) *Graph {
	g := &Graph{offsets, adjacent, make([]uint32, len(offsets)-1)}
	for v := range g.lowDegree {
		below, _ := slices.BinarySearch(g.Neighbors(v), uint32(v))
		g.lowDegree[v] = uint32(below)
	}
	return g
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return len(g.lowDegree) }

// Edges returns the number of undirected edges.
func (g *Graph) Edges() int64 { return int64(len(g.adjacent) / 2) }

// Neighbors returns all neighbours of v in ascending order. The caller must not change them.
func (g *Graph) Neighbors(v int) []uint32 {
	return g.adjacent[g.offsets[v]:g.offsets[v+1]:g.offsets[v+1]]
}

// Low returns the neighbours of v that are below v, the paper's N(v). The caller must not change them.
func (g *Graph) Low(v int) []uint32 {
	end := g.offsets[v] + int64(g.lowDegree[v])
	return g.adjacent[g.offsets[v]:end:end]
}

func (g *Graph) degree(v int) int64 { return g.offsets[v+1] - g.offsets[v] }

// MaxDegree returns the largest number of neighbours that any node has.
func (g *Graph) MaxDegree() int {
	var most int64
	for v := range g.Nodes() {
		most = max(most, g.degree(v))
	}
	return int(most)
}

// Pairs returns the number of pairs of low neighbours over all nodes: the work of a private triangle count.
func (g *Graph) Pairs() int64 {
	var pairs int64
	for _, d := range g.lowDegree {
		pairs += int64(d) * (int64(d) - 1) / 2
	}
	return pairs
}

// Checksum returns a SHA-256, in hexadecimal, of the nodes and edges in their present order: for each node
// its low degree and then its low neighbours, as little-endian 32-bit integers. It does not depend on how
// the graph's file was spelt.
func (g *Graph) Checksum() string {
	hash := sha256.New()
	var buffer []byte
	for v, d := range g.lowDegree {
		buffer = binary.LittleEndian.AppendUint32(buffer[:0], d)
		for _, u := range g.Low(v) {
			buffer = binary.LittleEndian.AppendUint32(buffer, u)
		}
		hash.Write(buffer)
	}
	return hex.EncodeToString(hash.Sum(nil))
}
