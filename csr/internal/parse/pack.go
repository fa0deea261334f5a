package parse

import (
	"context"
	"slices"

	"github.com/grouprr/grouprr/csr/internal/edgeset"
)

// A large file's edges would take 8 bytes each as they are listed, so most move to an edgeset.Set as they are read.
// The self-loops stay in Graph.Edges, and so does each edge that brings a new id. The list then still has every id, in
// the order of first appearance, and is all that the readers need to see. What they make of the ids there is afterwards
// applied to the set.

// packFrom is the number of edges from which on they are packed.
const packFrom = 1 << 18

// worthPacking reports whether the last chunk should be packed. The packer needs a bit for every token up to the
// largest, so with sparse ids it must wait until the edges outweigh those bits.
func worthPacking(chunks [][][2]uint32, listed int64) bool {
	const tokensForAnEdge = 16
	if listed < packFrom {
		return false
	}
	var largest uint32
	for _, edge := range chunks[len(chunks)-1] {
		largest = max(largest, edge[0]&^named, edge[1]&^named)
	}
	return int64(largest) <= tokensForAnEdge*listed
}

// packer is the edges that have left the list.
type packer struct {
	set   edgeset.Set
	edges int64
	// With two spaces of ids, an edge keeps its direction, and each column has its own tokens.
	twoSpaces bool
	seen      [2]tokenSet
	// kept is the chunks that stayed in the list, and tokens is copies of them as they were.
	kept, tokens [][][2]uint32
}

func (p *packer) space(column int) int {
	if p.twoSpaces {
		return column
	}
	return 0
}

// pack returns the edges of a chunk that stay in the list, in memory of their own.
func (p *packer) pack(chunk [][2]uint32) (kept [][2]uint32) {
	from, to, count := &p.seen[0], &p.seen[p.space(1)], 0
	for _, edge := range chunk {
		u, v := edge[0], edge[1]
		switch {
		case !from.has(u) || !to.has(v) || u == v && !p.twoSpaces:
			from.add(u)
			to.add(v)
			chunk[count] = edge
			count++
		case p.twoSpaces:
			p.set.Add(edgeset.Pair(u, v))
		default:
			p.set.Add(edgeset.Edge(u, v))
		}
	}
	kept = slices.Clone(chunk[:count])[:count:count]
	p.kept, p.tokens = append(p.kept, kept), append(p.tokens, slices.Clone(kept))
	p.edges += int64(len(chunk) - count)
	return kept
}

// Unpack returns the edges that are not in Edges, each with its lower node first. It leaves out and counts those that
// have turned out to be loops, as "7 7.0" does.
func (g *Graph) Unpack(ctx context.Context, done func(share float64)) (set *edgeset.Set, loops int64, err error) {
	p := g.packer
	if p == nil || p.edges == 0 {
		return new(edgeset.Set), 0, nil
	}
	g.packer = nil
	nodes, changed := p.numbering()
	if changed || p.twoSpaces {
		second := p.space(1)
		err = p.set.Relabel(ctx, func(keys []edgeset.Key) []edgeset.Key {
			kept := keys[:0]
			for _, key := range keys {
				from, to := key.Nodes()
				if u, v := nodes[0][p.seen[0].place(from)], nodes[second][p.seen[second].place(to)]; u != v {
					kept = append(kept, edgeset.Edge(u, v))
				}
			}
			loops += int64(len(keys) - len(kept))
			return kept
		}, done)
	}
	p.seen, p.kept, p.tokens = [2]tokenSet{}, nil, nil
	return &p.set, loops, err
}

// numbering returns the node that each token has become, by its space and its place there.
func (p *packer) numbering() (nodes [2][]uint32, changed bool) {
	for space := range nodes {
		nodes[space] = make([]uint32, p.seen[space].count())
	}
	for c, chunk := range p.tokens {
		for e, edge := range chunk {
			for column, token := range edge {
				space, node := p.space(column), p.kept[c][e][column]
				nodes[space][p.seen[space].place(token)] = node
				changed = changed || node != token
			}
		}
	}
	return nodes, changed
}
