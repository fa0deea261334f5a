package sketch

import (
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/internal/keyed"
)

// job is something that a user does with an edge.
type job int

const (
	telling    job = iota // it adds to the noisy degree that the user sends
	publishing            // it is in the user's row
	counting              // it is in the list that the user counts with
)

// seat is a user's place in a trial.
type seat struct {
	team  int // whose rows its own is sent with, or nobody if it has no row
	reads int // the team whose rows it downloads, or nobody if it does not count
}

const nobody = -1

// roster says which edges do which job, and who downloads which rows. It is all that sets the teams protocol apart
// from the sketch. It never depends on the graph.
type roster interface {
	traits() traits
	// deal returns the roster of the trial that has the key. Until then, seats and jobs mean nothing.
	deal(key keyed.Key) roster
	seat(user int) seat
	// uses reports whether a user does a job with its edge to a neighbour.
	uses(user int, neighbor uint32, j job) bool
	// pick is the fast twin of uses: it returns the neighbours that a user does a job with, in space if need be. Those
	// for telling are in no order.
	pick(g *csr.Graph, user int, j job, space *[]uint32) []uint32
	// listLength returns about how many neighbours a user counts with, at no cost.
	listLength(g *csr.Graph, user int) int
	// rowLength returns about how many neighbours are in the row of a user who sent a noisy degree, for triangles.
	rowLength(user int, degree int32) float64
}

// traits is the numbers that describe a roster.
type traits struct {
	teams         int     // that publish rows
	teamShare     float64 // of the users, who are in one of those teams
	countingShare float64 // of the users, who count
	seen          float64 // how often a subgraph is counted, on average, before any division into families
	prefix        bool    // whether a user downloads only the rows below its own
	own           int32   // what a counting user adds to the inner product of two of its neighbours' rows

	// toldShare and listShare are the shares of one set of a user's neighbours that it tells of, and counts with.
	toldShare, listShare float64
	// known is how many of a list one of its nodes may know, over the length that is believed of that node's own list.
	known float64
	// released is set for the sketch. Its estimates must stay, so later refinements of the planner pass it by.
	released bool
}

// everyone is the sketch's roster. All users are one team, and each does all three jobs with the same neighbours.
type everyone struct{ fourCycles bool }

func (e everyone) traits() traits {
	t := traits{teams: 1, teamShare: 1, countingShare: 1, toldShare: 1, listShare: 1, released: true}
	if e.fourCycles {
		t.seen, t.own, t.known = 4, 1, 1
	} else {
		t.seen, t.prefix, t.known = 1, true, 2
	}
	return t
}

func (e everyone) deal(keyed.Key) roster { return e }

func (everyone) seat(int) seat { return seat{} }

func (e everyone) uses(user int, neighbor uint32, _ job) bool {
	return e.fourCycles || int(neighbor) < user
}

func (e everyone) pick(g *csr.Graph, user int, _ job, _ *[]uint32) []uint32 {
	if e.fourCycles {
		return g.Neighbors(user)
	}
	return g.Low(user)
}

func (e everyone) listLength(g *csr.Graph, user int) int { return len(e.pick(g, user, counting, nil)) }

// No list is longer than the rows that the user sees.
func (everyone) rowLength(user int, degree int32) float64 { return float64(min(user, int(degree))) }
