package noisy

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/simd"
	"github.com/grouprr/grouprr/internal/testenv"
)

var crew = Crew{Workers: 3}

// publish returns the rows of a generated graph, and their entries as the plain form publishes them.
func publish(t *testing.T, nodes int) (Rows, [][]float64) {
	edges := int64(min(5*nodes, nodes*(nodes-1)/4))
	g := testenv.Must(csr.Generator{Model: csr.Social, Nodes: nodes, Edges: edges, Seed: 1}.Generate(t.Context()))
	r, random := NewResponse(1.5), rand.New(rand.NewPCG(1, uint64(nodes)))
	coins, x := make([]uint64, nodes), make([][]float64, nodes)
	for i := range x {
		coins[i], x[i] = random.Uint64(), slices.Repeat([]float64{r.Low}, nodes)
		x[i][i] = 0
		for _, j := range r.Randomize(new(protocol.Random), coins[i], i, g.Low(i)) {
			x[i][j], x[j][i] = r.High, r.High
		}
	}
	return Rows{Coins: NewCoins(r, nodes, func(user int) uint64 { return coins[user] }), Graph: g}, x
}

func paths(x [][]float64, i, j int) (b, q float64) {
	for k, entry := range x[i] {
		b += entry * x[j][k]
		q += entry * entry * x[j][k] * x[j][k]
	}
	return b, q
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-6+1e-9*math.Abs(b) }

func inEveryForm(t *testing.T, check func(form simd.Form)) {
	t.Helper()
	for _, form := range simd.Forms() {
		undo := simd.Use(form)
		check(form)
		undo()
	}
}

func TestResponseIsUnbiasedAndWithinItsBudget(t *testing.T) {
	for _, budget := range []float64{LeastBudget, 1e-6, 0.1, 1, 20, 1e4, math.MaxFloat64} {
		r := NewResponse(budget)
		logOdds := math.Log1p((1 - 2*r.Rate) / r.Rate)
		if !(logOdds > 0 && logOdds <= budget) || budget >= 1e-6 && budget <= 20 && logOdds < 0.99*budget {
			t.Errorf("a budget of %v gives log odds of %v", budget, logOdds)
		}
		if one, zero := (1-r.Rate)*r.High+r.Rate*r.Low, r.Rate*r.High+(1-r.Rate)*r.Low; !near(one, 1) || !near(zero, 0) {
			t.Errorf("at a budget of %v a one has the mean %v, and a zero %v", budget, one, zero)
		}
	}
}

func TestSubgraphSumsAreTheirDefinitions(t *testing.T) {
	for _, n := range []int{4, 31, 64, 65, lineBits + 1, lineBits + 2*bandUses + 3} {
		rows, x := publish(t, n)
		var triangles, cycles float64
		for i := range n {
			for j := range i {
				b, q := paths(x, i, j)
				triangles, cycles = triangles+x[i][j]*b/3, cycles+(b*b-q)/4
			}
		}
		inEveryForm(t, func(form simd.Form) {
			sent := testenv.Must(rows.Store(t.Context(), crew, false))
			if got := testenv.Must(sent.Triangles(t.Context(), crew, rows.Response)); !near(got, triangles) {
				t.Errorf("%v, %d nodes: %v triangles, want %v", form, n, got, triangles)
			}
			mirrored := testenv.Must(rows.Store(t.Context(), crew, true))
			if got := testenv.Must(mirrored.FourCycles(t.Context(), crew, rows.Response)); !near(got, cycles) {
				t.Errorf("%v, %d nodes: %v 4-cycles, want %v", form, n, got, cycles)
			}
		})
	}
}

func TestEdgePathsAreTheirDefinitionAcrossStripsAndBlocks(t *testing.T) {
	for _, n := range []int{5, 130, stripColumns + 200} {
		rows, x := publish(t, n)
		inEveryForm(t, func(form simd.Form) {
			got := testenv.Must(rows.EdgePaths(t.Context(), crew))
			for u := n - 1; u >= 0; u -= 1 + n/500 {
				if sum := floats.Sum(x[u]); !near(rows.Sum(got.Ones(u), n-1), sum) {
					t.Fatalf("%v, %d nodes: row %d has %d ones, but sums to %v", form, n, u, got.Ones(u), sum)
				}
				neighbors := rows.Graph.Neighbors(u)
				entries := got.Append(nil, u, len(neighbors))
				for at, i := range neighbors {
					if b, _ := paths(x, u, int(i)); !near(entries[at], b) {
						t.Fatalf("%v, %d nodes: B(%d,%d) is %v, want %v", form, n, u, i, entries[at], b)
					}
				}
			}
		})
	}
}

func TestCountersCountTheOnesAmongAList(t *testing.T) {
	rows, x := publish(t, 2*lineBits+70)
	inEveryForm(t, func(form simd.Form) {
		for _, stored := range []bool{false, true} {
			count := testenv.Must(rows.Counters(t.Context(), crew, stored))()
			for u := range x {
				list, want := rows.Graph.Neighbors(u), 0
				if u%100 == 0 { // a long list
					list = rows.Published(u)
				}
				for at, k := range list {
					for _, j := range list[:at] {
						if x[k][j] > 0 {
							want++
						}
					}
				}
				if got := count(list); got != want {
					t.Fatalf("%v, stored %v: %d ones among %v, want %d", form, stored, got, list, want)
				}
			}
		}
	})
}

// The hub is in the middle, so that neither order of ids frees it of its edges. The list is long enough for the
// counter to look at its context.
func TestALazyHubHoldsNoEdgeButIsCounted(t *testing.T) {
	const nodes, hub = 1100, 550
	all := Span{0, nodes}.Nodes()
	var edges []csr.Edge
	for _, leaf := range all {
		if leaf != hub {
			edges = append(edges, csr.Edge{leaf, hub})
		}
	}
	random := rand.New(rand.NewPCG(2, 2))
	coins := NewCoins(NewResponse(1), nodes, func(int) uint64 { return random.Uint64() })
	rows := Rows{Coins: coins, Graph: testenv.Must(csr.FromEdges(nodes, edges))}
	lazy := testenv.Must(rows.lazy(t.Context(), crew))
	if held := lazy.start[hub+1] - lazy.start[hub]; held != 0 {
		t.Errorf("the hub holds %d edges", held)
	}
	stored := testenv.Must(rows.Store(t.Context(), crew, false))
	if got, want := lazy.counter(t.Context())(all), stored.counter()(all); got != want {
		t.Errorf("%d ones among all nodes, want %d", got, want)
	}
}

func TestFlipsAtCountsEveryUser(t *testing.T) {
	const users, positions = 2100, 35
	random := rand.New(rand.NewPCG(1, 1))
	coins := NewCoins(NewResponse(1), users, func(int) uint64 { return random.Uint64() })
	for position, got := range testenv.Must(coins.FlipsAt(t.Context(), crew, positions)) {
		want := 0
		for user := range users {
			want += coins.Flip(user, position)
		}
		if got != want {
			t.Errorf("%d users flip position %d, want %d", got, position, want)
		}
	}
}
