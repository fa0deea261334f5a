package sketch

import (
	"context"
	"math"
	"slices"

	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine/internal/planner"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/keyed"
	"github.com/grouprr/grouprr/internal/shard"
)

// What round 1 publishes depends on the number of teams, so it cannot serve to choose that number. A survey of noisy
// degrees does, and it is all that a fit to a download budget knows of the graph.

const (
	surveyShare = 0.1 // of ε, for an edge
	surveyTrial = -1  // no real trial shares its noise
	standIns    = 8192
)

// surveySpends is the cost of a degree, which both ends of an edge publish.
func surveySpends(protocol.Setting) protocol.Spending {
	return protocol.Spending{List: surveyShare / 2, Edge: surveyShare}
}

// standIn is a made-up user, who stands for an equal share of the real ones.
type standIn struct {
	user        int     // whose noisy degree it was drawn from
	degree, low float64 // its neighbours, and those of them below it
}

// survey asks all users for their noisy degrees, and returns stand-ins in the order of the users.
func survey(s protocol.Setting, g *csr.Graph) ([]standIn, error) {
	budget := surveySpends(s).List * s.Epsilon
	asked := release{}.newDesign(s, everyone{fourCycles: true}, budget, budget, budget)
	degrees, err := asked.noisyDegrees(context.Background(), g, surveyTrial, shard.Crew{Workers: 1})
	if err != nil {
		return nil, err
	}
	thinning := planner.NewThinning(1, 1, budget, min(slices.Max(degrees), int32(s.Nodes-1)))
	random := madeUpRandom(keyed.New(0, keyed.Calibration))
	var all []standIn
	for run, runs := 0, asked.runs(); run < runs; run++ {
		from, to := run*s.Nodes/runs, (run+1)*s.Nodes/runs
		b := thinning.Believe(degrees[from:to])
		for _, k := range spreadSample(b, degrees[from:to], standIns/runs) {
			all = append(all, standIn{user: from + k, degree: float64(drawDegree(b, degrees[from+k], &random))})
		}
	}
	var published float64
	for _, degree := range degrees {
		published += float64(degree)
	}
	settle(all, max(0, published)/float64(s.Nodes), s.Nodes, &random)
	return all, nil
}

// spreadSample returns so many users, evenly spaced in the order of their noisy degrees, so that hubs get just their
// share. It lists them in their own order, and repeats them if they are too few.
func spreadSample(b belief, degrees []int32, size int) (sample []int) {
	ranks := make([]int, len(b.Published())+1) // of the next user at each point
	for point, users := range b.Published() {
		ranks[point+1] = ranks[point] + int(users)
	}
	takenBefore := func(rank int) int { return (rank*size + len(degrees)/2) / len(degrees) }
	for k, degree := range degrees {
		rank := &ranks[b.Point(degree)]
		for range takenBefore(*rank+1) - takenBefore(*rank) {
			sample = append(sample, k)
		}
		*rank++
	}
	return sample
}

// settle scales the degrees to their unbiased mean, and finds the low degrees as if edges joined nodes at random.
func settle(all []standIn, mean float64, nodes int, random *protocol.Random) {
	var total, before float64
	for _, u := range all {
		total += u.degree
	}
	total = max(1, total)
	for at, u := range all {
		degree := min(float64(nodes-1), math.Floor(u.degree*mean*float64(len(all))/total+random.Uniform()))
		all[at].degree = degree
		all[at].low = math.Floor(degree*before/total + random.Uniform())
		before += u.degree
	}
}
