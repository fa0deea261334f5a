package sketch

import (
	"slices"
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

func star(nodes, hub int) *csr.Graph {
	var edges []csr.Edge
	for leaf := range nodes {
		if leaf != hub {
			edges = append(edges, csr.Edge{uint32(leaf), uint32(hub)})
		}
	}
	return testenv.Must(csr.FromEdges(nodes, edges))
}

// undealtTeams returns the design of teams-cap at ε = 1, as a plan holds it.
func undealtTeams(subgraph protocol.Subgraph, nodes int, values protocol.Values) *design {
	s := protocol.Setting{Nodes: nodes, Subgraph: subgraph, Epsilon: 1, Seed: 1, Values: values}
	testenv.Must(0, checkTeams("teams-cap", &s))
	return release{capped: true}.teamsDesign(s)
}

// countedWork adds up the work of the lists that the users of a trial really count with.
func countedWork(d *design, g *csr.Graph, trial int) (work float64) {
	public, _ := d.serverKeys(trial)
	dealt := d.hashes(public)
	var space []uint32
	for i := range g.Nodes() {
		work += float64(d.userWork(len(dealt.roster.pick(g, i, counting, &space))))
	}
	return work
}

// A list of the stars' hubs has 4,000 members or more on average, so its length has a deviation of at most 1.5% of
// that, and its pairs of 3%. The tolerance is five of those.
func TestForecastFollowsTheCountedWorkOfTheHeaviestTrial(t *testing.T) {
	const nodes, trials, tolerance = 20000, 12, 0.15
	social := csr.Generator{Model: csr.Social, Nodes: nodes, Edges: 200000, Seed: 1}
	graphs := map[string]*csr.Graph{
		"hub first": star(nodes, 0), "hub last": star(nodes, nodes-1),
		"social": testenv.Must(social.Generate(t.Context())),
	}
	var defaults protocol.Values
	for _, d := range []*design{
		undealtTeams(protocol.Triangle, nodes, defaults),
		undealtTeams(protocol.Triangle, nodes, defaults.With(leagueCount, 2)),
		undealtTeams(protocol.Triangle, nodes, defaults.With(teamCount, 4)),
		undealtTeams(protocol.FourCycle, nodes, defaults),
		designOf(nodes, protocol.Triangle, 1, 1, defaults),
		designOf(nodes, protocol.FourCycle, 1, 1, defaults),
	} {
		for name, g := range graphs {
			var heaviest float64
			for trial := range trials {
				heaviest = max(heaviest, countedWork(d, g, trial))
			}
			if ratio := d.profile(g).countWork / perPair / heaviest; ratio < 1-tolerance || ratio > 1+tolerance {
				t.Errorf("%s, %s, %v: the forecast is %.3f of the work", name, d.Subgraph, d.Values, ratio)
			}
		}
	}
}

// The hub's list has a little over three times the rows that pass between two reports, and its pairs are most of the
// work. The last of the three reports tells of about 5/9 of them.
func TestProgressMovesWhileAHubCounts(t *testing.T) {
	const nodes = 19000
	g, d := star(nodes, 0), undealtTeams(protocol.Triangle, nodes, protocol.Values{})
	trial := 0
	for countedWork(d, g, trial) < nodes*nodes/10 {
		trial++
	}
	var shares []float64
	note := func(share float64) { shares = append(shares, share) }
	run := &protocol.Trial{Graph: g, Number: trial, Machine: protocol.Machine{Workers: 1}, Progress: note}
	testenv.Must(d.Run(t.Context(), run))
	large := slices.DeleteFunc(shares, func(share float64) bool { return share < 0.05 })
	if len(large) < 3 || slices.Max(large) > 0.5 {
		t.Errorf("the large shares of progress are %.2f", large)
	}
}
