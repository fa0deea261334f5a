package sketch_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/engine/protocoltest"
	"github.com/grouprr/grouprr/internal/testenv"
)

func teamsCap(subgraph engine.Subgraph, epsilon float64) engine.Config {
	return engine.Config{Algorithm: engine.Named("teams-cap"), Subgraph: subgraph, Epsilon: epsilon, Seed: 1}
}

func TestTeamsFastEqualsLiteralAtAnyBudgetAndShape(t *testing.T) {
	graphs := []*csr.Graph{hubs(1, 0), hubs(3, 3), hubs(20, 0), hubs(150, 1), hubs(130, 130), social(t, 200, 6000)}
	teams := map[engine.Subgraph][]float64{engine.Triangle: {2, 4, 5, 4096}, engine.FourCycle: {5, 6, 9, 4096}}
	for _, subgraph := range subgraphs {
		bound := false
		for at, g := range graphs {
			for x, epsilon := range []float64{2e-4, 0.004, 0.1, 0.5, 1, 4, 1e4, math.MaxFloat64} {
				c := teamsCap(subgraph, epsilon)
				c.Values = c.Values.With("teams", teams[subgraph][(at+x)%4]).With("cell_step", float64(1+(at+x)%3))
				if subgraph == engine.FourCycle {
					c.Values = c.Values.With("families", float64(1+x%3)).With("cells", float64(1+at))
				} else if c.Values.Get("teams") == 2 {
					c.Values = c.Values.With("leagues", float64(1+at%3))
				}
				bound = sameForms(t, g, c).ClipBias != 0 || bound
			}
		}
		if !bound {
			t.Errorf("%s: the cap never bound, so these cases do not test it", subgraph)
		}
	}
}

// TestEveryRosterSeesSubgraphsAsOftenAsItsWeightSays covers the numbers of teams that are too large for the kit.
func TestTeamsNonePassesTheKitWithAnyTeams(t *testing.T) {
	for _, c := range []struct{ teams, leagues float64 }{{4, 1}, {7, 1}, {2, 3}} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			t.Parallel()
			p := *testenv.Must(testenv.Must(engine.NewCatalog()).Find("teams-none"))
			p.Name, p.Parameters = "stranger", slices.Clone(p.Parameters)
			p.Parameters[0].Default, p.Parameters[1].Default = c.teams, c.leagues
			if c.teams < 5 {
				p.Subgraphs = []protocol.Subgraph{protocol.Triangle}
			}
			protocoltest.Check(t, &p)
		})
	}
}

func TestImpossibleTeamsAreRefused(t *testing.T) {
	wrong := map[engine.Subgraph][]float64{engine.Triangle: {1, 3, 4097}, engine.FourCycle: {2, 4}}
	for subgraph, refused := range wrong {
		for _, teams := range refused {
			c := teamsCap(subgraph, 1)
			c.Values = c.Values.With("teams", teams)
			if err := c.Validate(); err == nil || !strings.Contains(err.Error(), fmt.Sprint("teams is ", teams)) {
				t.Errorf("%s with %v teams: %v", subgraph, teams, err)
			}
		}
		c := teamsCap(subgraph, 1)
		c.Values = c.Values.With("teams", 6).With("leagues", 2)
		if err := c.Validate(); err == nil || !strings.Contains(err.Error(), "leagues have two teams") {
			t.Errorf("%s with leagues of six teams: %v", subgraph, err)
		}
	}
}

// The smallest budget is a quarter of a bit for each node.
func TestTeamsMeetADownloadBudget(t *testing.T) {
	const trials = 4
	g := social(t, 4000, 200000)
	for _, subgraph := range subgraphs {
		for _, epsilon := range []float64{0.25, 4} {
			for _, budget := range []float64{125, 3000} {
				c := teamsCap(subgraph, epsilon)
				c.DownloadBudget = budget
				plan, mean := testenv.Must(engine.NewPlan(g, c)), 0.0
				for trial := range trials {
					mean += testenv.Must(plan.Run(t.Context(), g, trial)).DownloadBytes / trials
				}
				// Rows of a few buckets grow in large steps.
				if mean > 1.1*budget || mean < 0.75*budget {
					t.Errorf("%s at ε = %v: %v gave %.0f bytes, not %v", subgraph, epsilon, plan.Values(), mean, budget)
				}
			}
		}
		c := teamsCap(subgraph, 1)
		c.DownloadBudget = 10
		_, err := engine.NewPlan(g, c)
		_, least, _ := strings.Cut(fmt.Sprint(err), "needs at least")
		if _, scanErr := fmt.Sscan(least, &c.DownloadBudget); scanErr != nil {
			t.Fatalf("%s, a budget of 10 bytes: %v", subgraph, err)
		}
		if _, err := engine.NewPlan(g, c); err != nil {
			t.Errorf("%s: the least budget is refused too: %v", subgraph, err)
		}
	}
}

// cliques returns cliques of one size, and then leaves that each know one node of them.
func cliques(count, size, leaves int) *csr.Graph {
	var edges []csr.Edge
	for node := range count * size {
		for other := node / size * size; other < node; other++ {
			edges = append(edges, csr.Edge{uint32(other), uint32(node)})
		}
	}
	for leaf := range leaves {
		edges = append(edges, csr.Edge{uint32(leaf % (count * size)), uint32(count*size + leaf)})
	}
	return testenv.Must(csr.FromEdges(count*size+leaves, edges)).Shuffle(1)
}

// measure returns the relative error of some trials, and the mean bias of the cap.
func measure(t *testing.T, g *csr.Graph, c engine.Config, trials int) (rmse, bias float64) {
	c.NoWire = true
	plan, want := testenv.Must(engine.NewPlan(g, c)), exact(t, g, c.Subgraph)
	var squares float64
	for trial := range trials {
		r := testenv.Must(plan.Run(t.Context(), g, trial))
		squares += (r.Estimate/want - 1) * (r.Estimate/want - 1)
		bias += r.ClipBias / want / float64(trials)
	}
	return math.Sqrt(squares / float64(trials)), bias
}

// Cliques use up the most allowance, and sparse graphs say the least about their lists. On neither may the bias be
// most of the error, unless it is slight.
func TestTeamsCapLosesLittleOnCliquesAndSparseGraphs(t *testing.T) {
	const trials, slight = 8, 0.02
	for at, g := range []*csr.Graph{cliques(6, 150, 0), cliques(8, 80, 2000), social(t, 5000, 15000)} {
		for subgraph, teams := range map[engine.Subgraph][]float64{engine.Triangle: {2, 6}, engine.FourCycle: {5}} {
			for _, epsilon := range []float64{0.25, 1, 4} {
				for _, count := range teams {
					c := teamsCap(subgraph, epsilon)
					c.Values = c.Values.With("teams", count)
					if rmse, bias := measure(t, g, c, trials); -bias > max(slight, 0.8*rmse) {
						t.Errorf("graph %d, %s, %v teams, ε = %v: error %.3f, bias %.3f",
							at, subgraph, count, epsilon, rmse, bias)
					}
				}
			}
		}
	}
}
