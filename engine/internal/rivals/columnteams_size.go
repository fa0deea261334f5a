package rivals

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/rivals/noisy"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/units"
)

const mostTeams = 4096

var teamCount = protocol.Parameter{
	Name: "teams", Symbol: "C", Usage: "the number of teams", Least: 2, Most: mostTeams, Whole: true, Sizes: true,
}

// bestTeams is the number of teams with the least error, where bytes do not matter. With three teams for triangles,
// and four for 4-cycles, a subgraph is as likely to be seen whichever job one of its edges has. So the luck of the
// seats adds the least. Two teams see more triangles, which matters more where the noise is large.
func bestTeams(s protocol.Setting) int {
	const littleNoise = 2 // the ε from which three teams were ahead on generated graphs
	switch {
	case s.Subgraph == protocol.FourCycle:
		return 4
	case s.Epsilon >= littleNoise:
		return 3
	}
	return 2
}

// checkColumnTeams also gives the teams their default.
func checkColumnTeams(s *protocol.Setting) error {
	teams, given := s.Values.Lookup(teamCount.Name)
	if !given {
		s.Values = s.Values.With(teamCount.Name, float64(bestTeams(*s)))
	} else if s.Subgraph == protocol.FourCycle && teams < 3 {
		return fmt.Errorf("teams is %v; column-teams needs at least 3 to see any 4-cycle", teams)
	}
	return checkStep(s, "row", 1)
}

// size is all that follows from the numbers of nodes, teams and bits.
type size struct {
	nodes  int
	teams  noisy.Teams
	bits   int // b
	cycles bool
}

// newSize uses fewer teams than nodes, since nothing is seen without two teammates.
func newSize(s protocol.Setting, teams, bits int) size {
	teams = max(1, min(teams, s.Nodes-1))
	return size{s.Nodes, noisy.NewTeams(s.Nodes, teams), bits, s.Subgraph == protocol.FourCycle}
}

func (z size) corners() float64 {
	if z.cycles {
		return 4
	}
	return 3
}

// seen returns the probability that exactly one edge of a subgraph is within a team. It counts the ways to seat the
// two ends of that edge, and then the other corners.
func (z size) seen() float64 {
	n, corners := float64(z.nodes), z.corners()
	if n < corners {
		return 1 // there is nothing to miss
	}
	var squares, ways float64
	for team := range z.teams.Count {
		members := float64(z.teams.At(team).Len())
		squares += members * members
	}
	for team := range z.teams.Count {
		members := float64(z.teams.At(team).Len())
		others := n - members
		if z.cycles { // in two different teams
			others = others*others - (squares - members*members)
		}
		ways += corners * members * (members - 1) * others
	}
	for corner := range int(corners) {
		ways /= n - float64(corner)
	}
	return ways
}

// download returns the mean bytes per user.
func (z size) download() (mean float64) {
	for seat := range z.nodes {
		mean += columnBytes(seat-z.teams.Of(seat).From, z.bits)
	}
	return mean / float64(z.nodes)
}

func (z size) largestDownload() float64 { return columnBytes(z.teams.At(0).Len()-1, z.bits) }

// variance predicts that of the estimate, up to a factor that is the same for all sizes. It weighs the entries that a
// user reads against the user's own noise. Nothing is known of the graph, so it supposes triangles in one that is like
// the generated social graphs. An entry's size is in units of √n.
func (z size) variance(epsilon float64) float64 {
	const (
		meanDegree = 1
		endDegree  = 2.5 // of the end of an average edge, which is more often a hub
		trueEntry  = 1
	)
	v, teams := noisy.NewResponse(epsilon).Variance, float64(z.teams.Count)
	limit := func(degree float64) float64 {
		bound, gain := limitFor(noisy.Weights{Sum: degree, SumVariance: v, EntryVariance: v * v})
		return bound / gain
	}
	step := 2 * limit(endDegree) / newGrid(0, z.bits).top
	luck := trueEntry * (1 - z.corners()/teams) // of the seats; see bestTeams
	laplace := limit(meanDegree) / epsilon
	entries := meanDegree * math.Sqrt(float64(z.nodes)) / 2 / teams
	// Each of these variances is in proportion to teams·seen, and the server divides the sum by seen.
	return (entries*(v*v+step*step/6+luck*luck) + 2*laplace*laplace) * teams / z.seen()
}

// fitColumnTeams gives each number of bits the fewest teams that fit the budget. Of the sizes whose predicted
// variance is near the least, it takes the one with the fewest bits.
func fitColumnTeams(s protocol.Setting, _ *csr.Graph) (protocol.Values, error) {
	const near = 1.01
	var teams, variances []float64 // for 1 bit, 2 bits and so on
	fewest := bestTeams(s)
	for bits := 1; bits <= mostBits; bits++ {
		count := fewest + sort.Search(mostTeams+1-fewest, func(more int) bool {
			return newSize(s, fewest+more, bits).download() <= s.DownloadBudget
		})
		if count > mostTeams {
			break
		}
		teams, variances = append(teams, float64(count)), append(variances, newSize(s, count, bits).variance(s.Epsilon))
	}
	if len(teams) == 0 {
		least := math.Ceil(newSize(s, mostTeams, 1).download())
		return protocol.Values{}, fmt.Errorf("a download budget of %s is out of reach: "+
			"on %d nodes column-teams needs at least %s", units.Bytes(s.DownloadBudget), s.Nodes, units.Bytes(least))
	}
	enough := near * slices.Min(variances)
	at := slices.IndexFunc(variances, func(variance float64) bool { return variance <= enough })
	return protocol.Values{}.With(teamCount.Name, teams[at]).With(entryBits.Name, float64(at+1)), nil
}
