package sketch

import (
	"context"
	"iter"

	"github.com/grouprr/grouprr/engine/internal/planner"
	"github.com/grouprr/grouprr/internal/shard"
)

// cohort is a run of consecutive users, with a belief of its own about their true degrees. In most graphs a node's
// number says much about its degree, and a user who is known to have few neighbours needs little noise.
type cohort struct {
	from, to int
	*planner.Belief
	likely []float64 // the mean true degree, at each point that one of them published
}

// A cohort needs some thousands of users for its belief to be sound, and each costs time to plan for.
const (
	fewestInCohort = 2000
	mostCohorts    = 16
)

func (d *design) cohorts(ctx context.Context, degrees []int32, workers int) ([]cohort, error) {
	all := make([]cohort, max(1, min(mostCohorts, d.Nodes/fewestInCohort)))
	return all, shard.Run(ctx, workers, len(all), func(_, at int) error {
		c := cohort{from: at * d.Nodes / len(all), to: (at + 1) * d.Nodes / len(all)}
		c.Belief = planner.Believe(degrees[c.from:c.to], d.Nodes-1, d.degreeBudget)
		c.likely = make([]float64, len(c.Users))
		for point, users := range c.Users {
			if users > 0 {
				first, posterior := c.Posterior(point)
				for x, weight := range posterior {
					c.likely[point] += weight * float64((first+x)*c.Step)
				}
			}
		}
		all[at] = c
		return nil
	})
}

// likelyDegrees yields each user, and the mean of what its true degree may be.
func (d *design) likelyDegrees(cohorts []cohort, degrees []int32) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for _, c := range cohorts {
			for k := c.from; k < c.to; k++ {
				if !yield(k, min(c.likely[c.Point(degrees[k])], float64(d.visible(k)))) {
					return
				}
			}
		}
	}
}
