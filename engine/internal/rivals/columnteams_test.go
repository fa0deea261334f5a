package rivals_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

var fewestTeams = map[engine.Subgraph]int{engine.Triangle: 2, engine.FourCycle: 3}

// eachSubgraph runs a subtest of column-teams for triangles, and one for 4-cycles.
func eachSubgraph(t *testing.T, test func(*testing.T, engine.Config)) {
	for subgraph := range fewestTeams {
		c := config("column-teams")
		c.Subgraph = subgraph
		t.Run(string(subgraph), func(t *testing.T) { test(t, c) })
	}
}

func sized(c engine.Config, teams, bits int) engine.Config {
	c.Values = c.Values.With("teams", float64(teams)).With("bits", float64(bits))
	return c
}

func exactValue(t *testing.T, g *csr.Graph, c engine.Config) float64 {
	return testenv.Must(c.Subgraph.Exact(t.Context(), g, 1)).Value
}

func TestColumnTeamsFormsAgreeAtEverySize(t *testing.T) {
	g := social(t, 150, 2000)
	eachSubgraph(t, func(t *testing.T, c engine.Config) {
		for x, teams := range []int{fewestTeams[c.Subgraph], 4, 7, 75, 149, 4096} {
			bothForms(t, g, sized(c, teams, []int{1, 3, 24}[x%3]))
		}
	})
}

func TestColumnTeamsAreUnbiasedWithoutTheClamp(t *testing.T) {
	const nodes = 13
	g := social(t, nodes, 50)
	eachSubgraph(t, func(t *testing.T, c engine.Config) {
		c.Epsilon = 2
		for teams := fewestTeams[c.Subgraph]; teams <= nodes+1; teams++ {
			unclamped := sample(t, g, sized(c, teams, 3), 2000, func(r protocol.Result) float64 { return r.Count })
			checkMean(t, fmt.Sprintf("the count with %d teams", teams), unclamped, exactValue(t, g, c))
		}
	})
}

// Where nothing is flipped, every deal sees as many of a clique's subgraphs. So this checks the probability of seeing
// one far more sharply than a mean can.
func TestColumnTeamsCountACliqueExactlyWithoutNoise(t *testing.T) {
	eachSubgraph(t, func(t *testing.T, c engine.Config) {
		c.Epsilon = 1e4
		for nodes := 4; nodes < 20; nodes++ {
			g := cliques(1, nodes)
			for teams := fewestTeams[c.Subgraph]; teams <= nodes+1; teams++ {
				got := sample(t, g, sized(c, teams, 24), 1, func(r protocol.Result) float64 { return r.Count })[0]
				if want := exactValue(t, g, c); math.Abs(got/want-1) > 1e-5 { // for the rounding to 24 bits
					t.Errorf("%d nodes in %d teams: %v, want %v", nodes, teams, got, want)
				}
			}
		}
	})
}

// withHubs returns a sparse graph in which a few nodes are joined to half of all.
func withHubs(nodes, hubs uint32) *csr.Graph {
	var edges []csr.Edge
	for u := hubs; u < nodes; u++ {
		edges = append(edges, csr.Edge{u - 1, u})
		for hub := u % 2; hub < hubs; hub += 2 {
			edges = append(edges, csr.Edge{hub, u})
		}
	}
	return testenv.Must(csr.FromEdges(int(nodes), edges))
}

// An entry of a clique is as large as its bound, and those of hubs are far below it.
func TestTheClampCostsLessThanTheRestOfTheError(t *testing.T) {
	const trials = 60
	graphs := map[string]*csr.Graph{"cliques": cliques(8, 25), "hubs": withHubs(200, 6), "social": social(t, 200, 3000)}
	eachSubgraph(t, func(t *testing.T, c engine.Config) {
		for name, g := range graphs {
			exact := exactValue(t, g, c)
			for _, c.Epsilon = range []float64{0.25, 0.5, 1, 2, 4} {
				var squares float64
				bias := stat.Mean(sample(t, g, c, trials, func(r protocol.Result) float64 {
					squares += square(r.Count-exact) + square(r.NoiseSD)
					return r.ClipBias
				}), nil)
				if rest := math.Sqrt(squares / trials); math.Abs(bias) > rest || bias == 0 && c.Epsilon < 1 {
					t.Errorf("%s at ε = %v: the clamp's bias is %v, beside a deviation of %v", name, c.Epsilon, bias, rest)
				}
			}
		}
	})
}

// At a small ε the clamp is under one deviation of an entry wide, and takes over a third of each entry's mean.
func TestTheServerGivesBackWhatTheClampTakesFromSmallEntries(t *testing.T) {
	g, c := cliques(2, 50), config("column-teams")
	c.Epsilon = 0.25
	biases := sample(t, g, c, 1500, func(r protocol.Result) float64 { return r.ClipBias })
	if share := stat.Mean(biases, nil) / exactValue(t, g, c); math.Abs(share) > 0.1 {
		t.Errorf("the clamp's bias is %v of the count", share)
	}
}

func TestColumnTeamsFitABudgetWithoutReadingTheGraph(t *testing.T) {
	g, empty := social(t, 600, 4000), testenv.Must(csr.FromEdges(600, nil))
	eachSubgraph(t, func(t *testing.T, c engine.Config) {
		for _, c.DownloadBudget = range []float64{15, 20, 40, 100, 1e9} {
			values, r := testenv.Must(engine.NewPlan(g, c)).Values(), run(t, g, c)
			if blind := testenv.Must(engine.NewPlan(empty, c)).Values(); values != blind {
				t.Errorf("%v bytes give %v, but %v without edges", c.DownloadBudget, values, blind)
			}
			const plenty = 60 // bytes, beyond which more of them hardly help
			tooFew := r.DownloadBytes < 0.7*min(plenty, c.DownloadBudget)
			if r.DownloadBytes > c.DownloadBudget || tooFew || values.Get("bits") > 6 {
				t.Errorf("%v bytes give %v, which take %v", c.DownloadBudget, values, r.DownloadBytes)
			}
		}
		c.DownloadBudget = 14
		if _, err := engine.NewPlan(g, c); err == nil || !strings.Contains(err.Error(), "at least 15.0 B") {
			t.Errorf("a budget below a message's frame gives %v", err)
		}
	})
}

func TestTwoTeamsAreRefusedForFourCycles(t *testing.T) {
	c := sized(config("column-teams"), 2, 4)
	c.Subgraph = engine.FourCycle
	if err := c.Validate(); err == nil || !strings.Contains(err.Error(), "at least 3") {
		t.Errorf("got %v", err)
	}
}
