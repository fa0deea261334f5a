package csr

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/grouprr/grouprr/internal/shard"
	"github.com/grouprr/grouprr/internal/testenv"
)

func sameGraph(a, b *Graph) bool {
	return slices.Equal(a.offsets, b.offsets) && slices.Equal(a.adjacent, b.adjacent) && slices.Equal(a.lowDegree, b.lowDegree)
}

// The dense ones run out of patience, at first now and then, and later all the time.
func TestBatchesDrawTheSameEdgesAsOneAtATime(t *testing.T) {
	for _, spec := range []Generator{
		{Model: ErdosRenyi, Nodes: 5000, Edges: 140_000},
		{Model: ErdosRenyi, Nodes: 400, Edges: 79_000},
		{Model: PowerLaw, Nodes: 3000, Edges: 50_000},
		{Model: PowerLaw, Nodes: 2000, Edges: 60_000, Exponent: 1.5},
		{Model: Social, Nodes: 3000, Edges: 60_000},
		{Model: Social, Nodes: 500, Edges: 110_000},
	} {
		spec = testenv.Must(spec.Resolve())
		want := testenv.Must(spec.drawEdges(t.Context(), 0))
		for _, pieces := range []int{1, 3, mostPieces} {
			if got := testenv.Must(spec.drawEdges(t.Context(), pieces)); !reflect.DeepEqual(got, want) {
				t.Errorf("%+v differs in batches of %d pieces", spec, pieces)
			}
		}
	}
}

// These are the checksums that release 4a0b980 gave.
func TestASeedKeepsItsGraph(t *testing.T) {
	for want, spec := range map[string]Generator{
		"b731a74fa2383fb8": {Model: ErdosRenyi, Nodes: 50_000, Edges: 1_200_000, Seed: 1},
		"b1f37d22746311c9": {Model: PowerLaw, Nodes: 30_000, Seed: 2},
		"1af1ee99a69b656b": {Model: Social, Nodes: 20_000, Edges: 600_000, Seed: 3},
		"8a47dc0e5000344e": {Model: Social, Nodes: 500, Edges: 110_000, Seed: 4},
	} {
		if g := generate(t, spec); g.Checksum()[:16] != want || g.adopt(t.Context()) != nil {
			t.Errorf("%+v has the checksum %s, or lists that do not mirror each other", spec, g.Checksum())
		}
	}
}

func TestShufflingInPlaceGivesTheShuffledCopy(t *testing.T) {
	check := func(g *Graph, seed uint64) bool {
		want := g.Shuffle(seed)
		return g.ShuffleInPlace(t.Context(), seed) == nil && sameGraph(g, want)
	}
	rapid.Check(t, func(t *rapid.T) {
		if g, _ := drawGraph(t); !check(g, rapid.Uint64().Draw(t, "seed")) {
			t.Fatal("the two differ")
		}
	})
	if !check(generate(t, Generator{Model: PowerLaw, Nodes: 100_000, Edges: 600_000}), 1) {
		t.Error("the two differ on a graph that several workers mirror")
	}
}

func TestASampleOfAllNodesIsACopy(t *testing.T) {
	g := generate(t, Generator{Model: PowerLaw, Nodes: 500})
	checksum, all := g.Checksum(), testenv.Must(g.Sample(g.Nodes(), 1))
	if !sameGraph(g, all) || all.ShuffleInPlace(t.Context(), 1) != nil || g.Checksum() != checksum {
		t.Fatal("the sample differs from the graph, or shares its lists")
	}
}

func TestSamplingAndWeighingStopWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, sampling := generate(t, Generator{Model: ErdosRenyi}).SampleContext(ctx, 9000, 1)
	_, social := Generator{Model: Social, Nodes: 50_000}.Generate(ctx)
	_, powerLaw := Generator{Model: PowerLaw, Nodes: 50_000}.Generate(ctx)
	for _, err := range []error{sampling, social, powerLaw} {
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got the error %v", err)
		}
	}
}

// Both passes rank the leaves of the star, but only the first reads a list: the hub's, once for each leaf.
func TestThePassWithTheHubHasMostOfTheProgress(t *testing.T) {
	const n = 1000
	var edges []Edge
	for leaf := range uint32(n - 1) {
		edges = append(edges, Edge{0, leaf + 1})
	}
	g := testenv.Must(FromEdges(n, edges))
	count := &triangleCount{Graph: g, ranking: g.rankByDegree(), others: slices.Repeat([]uint32{1}, n)}
	count.others[0] = 0
	shares := count.shares([]shard.Range{{To: 1}, {From: 1, To: n}})
	// Ranking costs 3n and 2n, and the hub's list 2n more.
	if math.Abs(shares[0]-5.0/7) > 1.0/n || math.Abs(shares[1]-2.0/7) > 1.0/n {
		t.Fatalf("the shares are %v", shares)
	}
}

func TestExactCountsDoNotDependOnTheirPasses(t *testing.T) {
	g := generate(t, Generator{Model: Social, Nodes: 2000, Edges: 30000, Seed: 1})
	triangles, cycles := testenv.Must(g.Triangles(t.Context(), 1)), testenv.Must(g.FourCycles(t.Context(), 1))
	for _, passBytes := range []int64{3000, 40_000, 150_000} {
		gotTriangles := testenv.Must(g.trianglesWithin(t.Context(), 2, passBytes))
		gotCycles := testenv.Must(g.fourCyclesWithin(t.Context(), 2, passBytes))
		if gotTriangles != triangles || gotCycles != cycles {
			t.Errorf("passes of %d bytes give %d and %d, not %d and %d", passBytes, gotTriangles, gotCycles, triangles, cycles)
		}
	}
}
