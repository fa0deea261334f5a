package sketch

import (
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/sketch/kernel"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
)

// This file has the rosters of the teams protocol, which docs/teams.md defines.

// ring is C teams of equal size. An edge's job follows from its offset: the neighbour's team less the user's, modulo C.
type ring struct {
	teams, nodes int
	fourCycles   bool
	circle       kernel.Circle
	starts       []uint32 // each team's first place, twice round the circle
}

func newRing(teams, nodes int, fourCycles bool) *ring {
	r := &ring{teams: teams, nodes: nodes, fourCycles: fourCycles}
	for team := range uint64(2 * teams) {
		r.starts = append(r.starts, uint32((team<<32+uint64(teams)-1)/uint64(teams)))
	}
	return r
}

// offsets returns the offset of the neighbours in a user's row, and of those that it counts with. Their negatives
// belong to the other end, and all other edges are spare.
func (r *ring) offsets() (row, list int) {
	if r.fourCycles {
		return 1, 2
	}
	return 0, 1
}

// spareTeams returns the number of offsets whose edges are spare.
func (r *ring) spareTeams() int {
	if r.fourCycles {
		return r.teams - 4
	}
	return r.teams - 3
}

// A triangle is seen if two corners share a team and the third is in the team before. A 4-cycle is seen from any corner
// whose two neighbours are two teams on, if the last corner is three teams on.
func (r *ring) traits() traits {
	c := float64(r.teams)
	t := traits{
		teams: r.teams, teamShare: 1 / c, countingShare: 1, seen: 3 / (c * c),
		toldShare: float64(r.spareTeams()) / c, listShare: 1 / c, known: 1,
	}
	if r.fourCycles {
		t.seen = 4 / (c * c * c)
	}
	return t
}

func (r *ring) deal(key keyed.Key) roster {
	dealt := *r
	dealt.circle = kernel.NewCircle(uint64(key))
	return &dealt
}

func (r *ring) team(node int) int {
	return int(uint64(r.circle.Place(uint32(node))) * uint64(r.teams) >> 32)
}

func (r *ring) seat(user int) seat {
	_, list := r.offsets()
	team := r.team(user)
	if team+list >= r.teams {
		return seat{team: team, reads: team + list - r.teams}
	}
	return seat{team: team, reads: team + list}
}

func (r *ring) uses(user int, neighbor uint32, j job) bool {
	row, list := r.offsets()
	offset := (r.team(int(neighbor)) - r.team(user) + r.teams) % r.teams
	switch j {
	case publishing:
		return offset == row && (r.fourCycles || int(neighbor) < user)
	case counting:
		return offset == list
	}
	distance := min(offset, r.teams-offset)
	return distance != row && distance != list
}

// arc returns the places of some consecutive teams.
func (r *ring) arc(first, teams int) kernel.Arc {
	return kernel.Arc{From: r.starts[first], Width: r.starts[first+teams] - r.starts[first]}
}

func (r *ring) pick(g *csr.Graph, user int, j job, space *[]uint32) []uint32 {
	row, list := r.offsets()
	team, neighbors := r.team(user), g.Neighbors(user)
	switch j {
	case publishing:
		if !r.fourCycles {
			neighbors = g.Low(user)
		}
		*space = r.circle.Select((*space)[:0], neighbors, r.arc(team+row, 1))
	case counting:
		*space = r.circle.Select((*space)[:0], neighbors, r.arc(team+list, 1))
	case telling:
		*space = r.circle.Select((*space)[:0], neighbors, r.arc(team+list+1, r.teams-2*list-1))
		if r.fourCycles {
			*space = r.circle.Select(*space, neighbors, r.arc(team, 1))
		}
	}
	return *space
}

func (r *ring) listLength(g *csr.Graph, user int) int {
	return int(uint32(len(g.Neighbors(user))) / uint32(r.teams))
}

// Of a user's neighbours in its own team, the share user/nodes are taken to be below it.
func (r *ring) rowLength(user int, degree int32) float64 {
	return float64(min(int(degree), r.nodes)) * float64(user) / (float64(r.nodes) * float64(r.spareTeams()))
}

// twoTeams is publishers and counters, for triangles. No edge is spare, so a user tells the length of the one list
// that it has.
type twoTeams struct{ circle kernel.Circle }

// publisherShare makes a node's triangles as likely to be seen when it publishes as when it counts.
const publisherShare = 2.0 / 3

// publishers is that share of the circle.
var publishers = kernel.Arc{Width: 2 << 32 / 3}

func (twoTeams) traits() traits {
	return traits{
		teams: 1, teamShare: publisherShare, countingShare: 1 - publisherShare,
		seen: 3 * publisherShare * publisherShare * (1 - publisherShare), toldShare: 1, listShare: 1, known: 2,
	}
}

func (twoTeams) deal(key keyed.Key) roster { return twoTeams{kernel.NewCircle(uint64(key))} }

func (t twoTeams) publishes(node int) bool { return t.circle.Place(uint32(node)) < publishers.Width }

func (t twoTeams) seat(user int) seat {
	if t.publishes(user) {
		return seat{team: 0, reads: nobody}
	}
	return seat{team: nobody, reads: 0}
}

func (t twoTeams) uses(user int, neighbor uint32, j job) bool {
	if t.publishes(user) {
		return j != counting && t.publishes(int(neighbor)) && int(neighbor) < user
	}
	return j != publishing && t.publishes(int(neighbor))
}

func (t twoTeams) pick(g *csr.Graph, user int, j job, space *[]uint32) []uint32 {
	var neighbors []uint32
	switch publishes := t.publishes(user); {
	case publishes && j != counting:
		neighbors = g.Low(user)
	case !publishes && j != publishing:
		neighbors = g.Neighbors(user)
	}
	*space = t.circle.Select((*space)[:0], neighbors, publishers)
	return *space
}

func (t twoTeams) listLength(g *csr.Graph, user int) int {
	if t.publishes(user) {
		return 0
	}
	return int(publisherShare * float64(len(g.Neighbors(user))))
}

func (twoTeams) rowLength(user int, degree int32) float64 { return float64(min(user, int(degree))) }

// lengthShare is the share of ε that a list's length gets with two teams.
const lengthShare = 0.1

// teamsDesign returns the design of the teams protocol.
func (r release) teamsDesign(s protocol.Setting) *design {
	teams := int(s.Values.Get(teamCount))
	if teams == 2 {
		rest := (1 - lengthShare) * s.Epsilon
		return r.newDesign(s, twoTeams{}, lengthShare*s.Epsilon, rest, rest)
	}
	// Both ends tell of a spare edge, so each has half of its budget.
	return r.newDesign(s, newRing(teams, s.Nodes, s.Subgraph == protocol.FourCycle), s.Epsilon/2, s.Epsilon, s.Epsilon)
}
