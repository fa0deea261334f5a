package csr

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/grouprr/grouprr/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

// drawGraph returns a small graph, built from edges with loops and repeats, and its adjacency matrix.
func drawGraph(t *rapid.T) (*Graph, [][]bool) {
	n := rapid.IntRange(1, 14).Draw(t, "nodes")
	node := rapid.Uint32Range(0, uint32(n-1))
	matrix := make([][]bool, n)
	for v := range matrix {
		matrix[v] = make([]bool, n)
	}
	edges := make([]Edge, rapid.IntRange(0, 120).Draw(t, "edges"))
	for i := range edges {
		u, v := node.Draw(t, "u"), node.Draw(t, "v")
		edges[i], matrix[u][v], matrix[v][u] = Edge{u, v}, u != v, u != v
	}
	g, err := FromEdges(n, edges)
	if err != nil {
		t.Fatal(err)
	}
	return g, matrix
}

func TestFromEdgesMatchesTheMatrix(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g, matrix := drawGraph(t)
		for v, row := range matrix {
			var all, low []uint32
			for u, joined := range row {
				if joined {
					all = append(all, uint32(u))
				}
				if joined && u < v {
					low = append(low, uint32(u))
				}
			}
			if !slices.Equal(g.Neighbors(v), all) || !slices.Equal(g.Low(v), low) {
				t.Fatalf("node %d: got %v and %v, want %v and %v", v, g.Neighbors(v), g.Low(v), all, low)
			}
		}
	})
}

func TestFromEdgesRefusesAMissingNode(t *testing.T) {
	if _, err := FromEdges(3, []Edge{{0, 3}}); err == nil {
		t.Fatal("no error")
	}
}

// closedWalks counts the closed walks over distinct nodes that extend path to the given length.
func closedWalks(matrix [][]bool, path []int, length int) (walks uint64) {
	if len(path) == length {
		if matrix[path[length-1]][path[0]] {
			return 1
		}
		return 0
	}
	for v := range matrix {
		if len(path) == 0 || matrix[path[len(path)-1]][v] && !slices.Contains(path, v) {
			walks += closedWalks(matrix, append(path, v), length)
		}
	}
	return walks
}

func TestExactCountsMatchBruteForceInAnyOrder(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		g, matrix := drawGraph(rt)
		g = g.Shuffle(rapid.Uint64().Draw(rt, "seed"))
		workers := rapid.IntRange(1, 4).Draw(rt, "workers")
		if got, err := g.Triangles(t.Context(), workers); err != nil || got != closedWalks(matrix, nil, 3)/6 {
			rt.Fatalf("%d triangles, error %v", got, err)
		}
		if got, err := g.FourCycles(t.Context(), workers); err != nil || got != closedWalks(matrix, nil, 4)/8 {
			rt.Fatalf("%d 4-cycles, error %v", got, err)
		}
	})
}

// This graph has hubs held as bits and other nodes held in lists; the twin looks up every pair of neighbours.
func TestTrianglesMatchAPlainCountWithHubs(t *testing.T) {
	g := generate(t, Generator{Model: Social, Nodes: 2000, Edges: 30000, Seed: 1})
	var want uint64
	for v := range g.Nodes() {
		for x, u := range g.Low(v) {
			for _, w := range g.Low(v)[:x] {
				if _, joined := slices.BinarySearch(g.Low(int(u)), w); joined {
					want++
				}
			}
		}
	}
	if got, err := g.Triangles(t.Context(), 2); err != nil || got != want {
		t.Fatalf("got %d, %v; want %d", got, err, want)
	}
}

func TestFourCyclesBeyondATrillion(t *testing.T) {
	const wide = 1_000_000 // the complete bipartite graph K(3, wide) has 3·C(wide, 2) cycles
	var edges []Edge
	for v := range uint32(wide) {
		edges = append(edges, Edge{0, v + 3}, Edge{1, v + 3}, Edge{2, v + 3})
	}
	got, err := testenv.Must(FromEdges(wide+3, edges)).FourCycles(t.Context(), 2)
	if want := uint64(3 * wide * (wide - 1) / 2); err != nil || got != want {
		t.Fatalf("got %d, %v; want %d", got, err, want)
	}
}

func TestSampleIsInduced(t *testing.T) {
	complete := generate(t, Generator{Model: ErdosRenyi, Nodes: 30, Edges: 435})
	if g, err := complete.Sample(10, 1); err != nil || g.Nodes() != 10 || g.Edges() != 45 {
		t.Fatalf("got %+v, %v; want the complete graph on 10 nodes", g, err)
	}
	if _, err := complete.Sample(31, 1); err == nil {
		t.Fatal("took more nodes than the graph has")
	}
}

func generate(t *testing.T, spec Generator) *Graph {
	t.Helper()
	g, err := spec.Generate(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestGeneratorsAreExactAndSeeded(t *testing.T) {
	for model := range families {
		for _, size := range [][2]int{{2, 1}, {40, 780}, {500, 4000}} {
			spec := Generator{Model: model, Nodes: size[0], Edges: int64(size[1]), Seed: 1}
			g := generate(t, spec)
			if g.Nodes() != spec.Nodes || g.Edges() != spec.Edges || g.Checksum() != generate(t, spec).Checksum() {
				t.Errorf("%+v: got %d nodes and %d edges, or another graph the second time", spec, g.Nodes(), g.Edges())
			}
		}
		if generate(t, Generator{Model: model, Nodes: 300}).Checksum() == generate(t, Generator{Model: model, Nodes: 300, Seed: 2}).Checksum() {
			t.Errorf("%s ignores its seed", model)
		}
	}
}

// With exponent γ, a tenfold degree is reached by 10^(γ−1) times fewer nodes. Counts in the hundreds vary
// by about a tenth, and merged repeats thin the hubs, so the slope is held to ±0.15.
func TestPowerLawHasItsExponent(t *testing.T) {
	for _, exponent := range []float64{2, 2.5} {
		g := generate(t, Generator{Model: PowerLaw, Nodes: 200000, Exponent: exponent, Seed: 1})
		var above10, above100 float64
		for v := range g.Nodes() {
			above10 += float64(min(1, g.degree(v)/10))
			above100 += float64(min(1, g.degree(v)/100))
		}
		if got := 1 + math.Log10(above10/above100); math.Abs(got-exponent) > 0.15 {
			t.Errorf("exponent %v: measured %.2f", exponent, got)
		}
	}
}

func TestSocialStandsInForGooglePlus(t *testing.T) {
	if testing.Short() {
		t.Skip("generates 12 million edges")
	}
	g := generate(t, Generator{Model: Social, Seed: 1})
	triangles, err := g.Triangles(t.Context(), 0)
	t.Logf("largest degree %d, %d pairs, %d triangles", g.MaxDegree(), g.Pairs(), triangles)
	if err != nil || g.Nodes() != 107614 || g.Edges() != 12238285 || g.MaxDegree() < 15000 || g.Pairs() < 5e9 || triangles < 700e6 {
		t.Fatalf("%d nodes, %d edges, error %v", g.Nodes(), g.Edges(), err)
	}
}

func TestGeneratorRefusesImpossibleRequests(t *testing.T) {
	for _, spec := range []Generator{
		{Model: "tree"}, {Model: Social, Nodes: 1}, {Model: ErdosRenyi, Nodes: 4, Edges: 7}, {Model: ErdosRenyi, Exponent: 2},
		{Model: PowerLaw, Exponent: 1}, {Model: PowerLaw, Exponent: math.NaN()}, {Model: ErdosRenyi, Edges: -1},
	} {
		if _, err := spec.Resolve(); err == nil {
			t.Errorf("%+v was accepted", spec)
		}
	}
}
