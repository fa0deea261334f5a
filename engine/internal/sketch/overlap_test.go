package sketch

import (
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/shard"
	"github.com/grouprr/grouprr/internal/testenv"
)

// Two nodes of the random graph share a tenth of their neighbours, so its overlap is at the floor.
func TestOverlapTellsCliquesFromARandomGraphOfTheSameDegrees(t *testing.T) {
	const nodes, size = 2000, 200
	var edges []csr.Edge
	for k := range uint32(nodes) {
		for j := k / size * size; j < k; j++ {
			edges = append(edges, csr.Edge{j, k})
		}
	}
	random := csr.Generator{Model: csr.ErdosRenyi, Nodes: nodes, Edges: int64(len(edges)), Seed: 1}
	for _, c := range []struct {
		g           *csr.Graph
		buckets     float64
		least, most float64
	}{
		{testenv.Must(csr.FromEdges(nodes, edges)), 32, 0.85, 1},
		{testenv.Must(random.Generate(t.Context())), 32, leastOverlap, leastOverlap},
		{testenv.Must(random.Generate(t.Context())), 1, 1, 1},
	} {
		s := protocol.Setting{Nodes: nodes, Subgraph: protocol.FourCycle, Epsilon: 1, Seed: 1}
		s.Values = s.Values.With(bucketCount, c.buckets)
		testenv.Must(0, checkTeams("teams-cap", &s))
		r := testenv.Must(release{capped: true}.teamsDesign(s).publish(t.Context(), c.g, 0, shard.Crew{Workers: 1}))
		cohorts := testenv.Must(r.cohorts(t.Context(), r.degrees, 1))
		if overlap := r.overlap(r.degrees, cohorts, &r.rows); overlap < c.least || overlap > c.most {
			t.Errorf("with %v buckets the overlap is %.2f, not from %v to %v", c.buckets, overlap, c.least, c.most)
		}
	}
}
