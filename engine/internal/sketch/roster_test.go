package sketch

import (
	"math"
	"slices"
	"testing"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/testenv"
)

// dealtTeams returns a trial's design at ε = 1, or nil if that number of teams is not allowed.
func dealtTeams(subgraph protocol.Subgraph, teams, nodes int) *design {
	s := protocol.Setting{Nodes: nodes, Subgraph: subgraph, Epsilon: 1}
	s.Values = s.Values.With(teamCount, float64(teams))
	if checkTeams("teams-cap", &s) != nil {
		return nil
	}
	return release{capped: true}.teamsDesign(s).hashes(keyed.Key(teams)).design
}

func eachDeal(teams []int, nodes int, check func(d *design)) {
	for _, subgraph := range []protocol.Subgraph{protocol.Triangle, protocol.FourCycle} {
		for _, count := range teams {
			if d := dealtTeams(subgraph, count, nodes); d != nil {
				check(d)
			}
		}
	}
}

var someTeams = []int{2, 4, 5, 6, 7, 8, 13, 64, 1000}

// With two teams, an edge between two counters has no job.
func TestAnEdgeCostsEpsilonAtBothEndsTogether(t *testing.T) {
	eachDeal(someTeams, 120, func(d *design) {
		budgets := map[job]float64{telling: d.degreeBudget, publishing: d.rowBudget, counting: d.countBudget}
		for i := range d.Nodes {
			for k := range i {
				var spent float64
				for j, budget := range budgets {
					for _, ends := range [][2]int{{i, k}, {k, i}} {
						if d.roster.uses(ends[0], uint32(ends[1]), j) {
							spent += budget
						}
					}
				}
				want := 1.0
				if !d.hasRow(i) && !d.hasRow(k) {
					want = 0
				}
				if math.Abs(spent-want) > 1e-12 {
					t.Fatalf("%s, %v: the edge %d–%d costs %v", d.Subgraph, d.Values, i, k, spent)
				}
			}
		}
	})
}

func TestPickEqualsUses(t *testing.T) {
	g := testenv.Must(csr.Generator{Model: csr.Social, Nodes: 400, Edges: 20000, Seed: 1}.Generate(t.Context()))
	eachDeal(someTeams, g.Nodes(), func(d *design) {
		var space []uint32
		for i := range g.Nodes() {
			literal := user{hashes: hashes{design: d}, index: i, neighbors: g.Neighbors(i)}
			for _, j := range []job{telling, publishing, counting} {
				picked := d.roster.pick(g, i, j, &space)
				if j == telling {
					slices.Sort(picked)
				}
				if want := literal.list(j); !slices.Equal(picked, want) {
					t.Fatalf("%s, %v, user %d, job %d: picked %v, want %v", d.Subgraph, d.Values, i, j, picked, want)
				}
			}
		}
	})
}

// With many teams, no affordable number of trials sees a small graph's subgraphs. So this counts the ways to deal a
// subgraph's corners into teams in which the last corner sees it, for every ring that is allowed.
func TestEveryRingSeesSubgraphsAsOftenAsItsWeightSays(t *testing.T) {
	var all []int
	for teams := 4; teams <= mostTeams; teams++ {
		all = append(all, teams)
	}
	eachDeal(all, math.MaxInt32, func(d *design) {
		r, teams := d.roster.(*ring), float64(d.teams)
		members, counter := twoOfEachTeam(r), 0
		var ways float64
		for _, pair := range members {
			if width := r.arc(r.team(pair[0]), 1).Width; math.Abs(float64(width)-(1<<32)/teams) >= 1 {
				t.Fatalf("%v teams: one has %d places", teams, width)
			}
			if !r.uses(counter, uint32(pair[0]), counting) || !d.downloads(counter, pair[0]) {
				continue
			}
			if !d.fourCycles && r.uses(pair[1], uint32(pair[0]), publishing) {
				ways += 3 / (teams * teams)
			}
			for _, last := range members {
				if d.fourCycles && r.uses(pair[0], uint32(last[0]), publishing) {
					ways += 4 / (teams * teams * teams)
				}
			}
		}
		if mean := ways * d.weight() / float64(max(1, d.families)); math.Abs(mean-1) > 1e-12 {
			t.Fatalf("%s, %v teams: a subgraph counts for %v on average", d.Subgraph, teams, mean)
		}
	})
}

// twoOfEachTeam returns the two lowest nodes of each team, node 0 aside.
func twoOfEachTeam(r *ring) [][2]int {
	members := make([][2]int, r.teams)
	for node, missing := 1, 2*r.teams; missing > 0; node++ {
		pair := &members[r.team(node)]
		if pair[1] == 0 {
			pair[min(1, pair[0])] = node
			missing--
		}
	}
	return members
}
