package sketch

import (
	"context"
	"iter"
	"slices"

	"github.com/grouprr/grouprr/engine/internal/planner"
	"github.com/grouprr/grouprr/internal/shard"
)

// cohort is the users in a run of consecutive ones who have a row, or those who have none, with a belief of its own
// about their lists. In most graphs a node's number says much about its degree, and a user who is known to have few
// neighbours needs little noise.
type cohort struct {
	from, to int
	hasRows  bool
	belief
	likely []float64 // the mean length of a list, at each point that one of them published
}

// belief is what a cohort's noisy degrees say about the lengths of their lists. Both are points on a scale of its own.
type belief interface {
	Point(degree int32) int
	Degree(point int) int
	Published() []float64 // the number of users at each point
	Posterior(point int) (first int, weights []float64)
}

// A cohort needs some thousands of users for its belief to be sound, and each costs time to plan for.
const (
	fewestInCohort = 2000
	mostCohorts    = 16
)

// runs returns the number of runs of users that get beliefs of their own.
func (d *design) runs() int { return max(1, min(mostCohorts, d.Nodes/fewestInCohort)) }

func (d *design) cohorts(ctx context.Context, degrees []int32, workers int) ([]cohort, error) {
	runs, believe := d.runs(), d.believer(degrees)
	all := make([]cohort, 2*runs)
	err := shard.Run(ctx, workers, runs, func(_, run int) error {
		from, to := run*d.Nodes/runs, (run+1)*d.Nodes/runs
		published := make([]int32, 0, to-from)
		for side, hasRows := range []bool{true, false} {
			c := cohort{from: from, to: to, hasRows: hasRows}
			published = published[:0]
			for k := range d.members(c) {
				published = append(published, degrees[k])
			}
			if len(published) > 0 {
				c.belief = believe(published)
				c.likely = likelyLengths(c.belief)
				all[2*run+side] = c
			}
			if len(published) == to-from {
				break
			}
		}
		return nil
	})
	return slices.DeleteFunc(all, func(c cohort) bool { return c.belief == nil }), err
}

// believer returns the function that forms a cohort's belief. The sketch's noisy degree is the list's length plus
// noise. Among teams it may count other edges than the list's, and lists are so short that each length matters.
func (d *design) believer(degrees []int32) func(published []int32) belief {
	if d.released {
		return func(published []int32) belief { return planner.Believe(published, d.Nodes-1, d.degreeBudget) }
	}
	most := min(int(slices.Max(degrees)), d.Nodes-1)
	thinning := planner.NewThinning(d.toldShare, d.listShare, d.degreeBudget, int32(most))
	return func(published []int32) belief { return thinning.Believe(published) }
}

func likelyLengths(b belief) []float64 {
	likely := make([]float64, len(b.Published()))
	for point, users := range b.Published() {
		if users > 0 {
			first, posterior := b.Posterior(point)
			for x, weight := range posterior {
				likely[point] += weight * float64(b.Degree(first+x))
			}
		}
	}
	return likely
}

func (d *design) members(c cohort) iter.Seq[int] {
	return func(yield func(int) bool) {
		for k := c.from; k < c.to; k++ {
			if d.hasRow(k) == c.hasRows && !yield(k) {
				return
			}
		}
	}
}

// anyCounts reports whether a cohort's members count. They all do, or none does.
func (d *design) anyCounts(c cohort) bool {
	for k := range d.members(c) {
		return d.counts(k)
	}
	return false
}

// likelyDegree returns the mean of what the length of a member's list may be.
func (d *design) likelyDegree(c *cohort, k int, published int32) float64 {
	return min(c.likely[c.Point(published)], float64(d.visible(k)))
}
