package fast

import (
	"math/bits"
	"slices"
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestCrowdsHoldEveryListOnce(t *testing.T) {
	g := testenv.Must(csr.Generator{Model: csr.PowerLaw, Nodes: 3000, Seed: 1}.Generate(t.Context()))
	for _, workers := range []int{1, 50} {
		found := make([][]uint32, g.Nodes())
		for _, c := range testenv.Must(newCrowds(t.Context(), Everyone{Graph: g}, g.Nodes(), workers)) {
			for at, u := range c.nodes {
				for seats := c.seats[at]; seats != 0; seats &= seats - 1 {
					i := c.members[bits.TrailingZeros64(seats)]
					found[i] = append(found[i], u)
				}
			}
		}
		for i, neighbors := range found {
			if slices.Sort(neighbors); !slices.Equal(neighbors, g.Low(i)) {
				t.Fatalf("%d workers: user %d has %v, want %v", workers, i, neighbors, g.Low(i))
			}
		}
	}
}

// Nodes are dealt in turn to cliques of 65, so that consecutive users share nothing.
func TestCrowdsFindCommunities(t *testing.T) {
	const cliques, n = 100, 100 * 65
	var edges []csr.Edge
	for v := range uint32(n) {
		for u := v % cliques; u < v; u += cliques {
			edges = append(edges, csr.Edge{u, v})
		}
	}
	reads := 0
	for _, c := range testenv.Must(newCrowds(t.Context(), Everyone{Graph: testenv.Must(csr.FromEdges(n, edges))}, n, 1)) {
		reads += len(c.nodes)
	}
	if reads != n-cliques {
		t.Fatalf("%d lists are read for %d edges, but %d would do", reads, len(edges), n-cliques)
	}
}
