package sketch

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/grouprr/grouprr/engine/internal/planner"
	"github.com/grouprr/grouprr/internal/shard"
)

// This file chooses each user's allowance κ from what round 1 published. Any such choice is private; it only
// trades bias against noise. loads.go predicts the bias.

// mostAllowance is above any allowance that is planned.
const mostAllowance = planner.Top

// allowancePlan is every user's κ, with the variance V and the bias B that it predicts for their summed answers.
type allowancePlan struct {
	allowances     []int64
	variance, bias float64
}

// class is the users of a cohort whose published degrees are on one rung.
type class struct {
	users  float64
	biases []float64 // of them all, by the rung of κ, until it is negligible
	rung   int       // the choice
	bias   float64   // at that rung
}

// choose takes the rung of κ with the least variance plus price times bias. variances is one user's, by rung.
func (c *class) choose(variances []float64, price float64) {
	c.rung, c.bias = len(c.biases), 0
	least := c.users * variances[c.rung]
	for rung, bias := range c.biases {
		if c.users*variances[rung] >= least { // higher rungs have more noise still
			break
		}
		if cost := c.users*variances[rung] + price*bias; cost < least {
			c.rung, c.bias, least = rung, bias, cost
		}
	}
}

// plan returns every user's κ.
func (h *hashes) plan(ctx context.Context, degrees []int32, published *rows, workers int) (p allowancePlan, err error) {
	if !h.release.capped {
		return allowancePlan{allowances: slices.Repeat([]int64{unlimited}, len(degrees))}, nil
	}
	cohorts, err := h.cohorts(ctx, degrees, workers)
	if err != nil {
		return p, err
	}
	kinds, err := h.rowKinds(ctx, degrees, cohorts, published, workers)
	if err != nil {
		return p, err
	}
	known := h.known
	if h.fourCycles && !h.released {
		known *= h.overlap(degrees, cohorts, published)
	}
	cohorts = slices.DeleteFunc(cohorts, func(c cohort) bool { return !h.anyCounts(c) })
	losses, err := lossTables(ctx, h.loadModel(kinds, known), cohorts, workers)
	if err != nil {
		return p, err
	}
	byCohort, classAt := make([][]*class, len(cohorts)), make([][]*class, len(cohorts))
	err = shard.Run(ctx, workers, len(cohorts), func(_, at int) error {
		byCohort[at], classAt[at] = classify(cohorts[at].belief, losses)
		return nil
	})
	if err != nil {
		return p, err
	}
	p.variance, p.bias, err = h.chooseRungs(ctx, slices.Concat(byCohort...), workers)
	if err != nil {
		return p, err
	}
	p.allowances = make([]int64, len(degrees))
	return p, shard.Run(ctx, workers, len(cohorts), func(_, at int) error {
		c := cohorts[at]
		for i := range h.members(c) {
			if h.visible(i) >= 2 { // with fewer rows there are no pairs
				p.allowances[i] = int64(planner.Ladder[classAt[at][c.Point(degrees[i])].rung])
			}
		}
		return nil
	})
}

// chooseRungs has all classes choose at the right price of bias, and returns V and B.
func (d *design) chooseRungs(ctx context.Context, classes []*class, workers int) (variance, bias float64, err error) {
	var variances []float64
	for _, c := range classes {
		for len(variances) <= len(c.biases) {
			variances = append(variances, noiseVariance(d.countBudget/planner.Ladder[len(variances)]))
		}
	}
	firstGuess := math.Sqrt(float64(d.Nodes)) * 100 / d.countBudget
	const classesPerWorker = 256 // fewer are not worth starting one, for each price that is tried
	batches := slices.Collect(slices.Chunk(classes, classesPerWorker))
	planner.FindPrice(firstGuess, func(price float64) (float64, float64) {
		err = cmp.Or(err, shard.Run(ctx, workers, len(batches), func(_, at int) error {
			for _, c := range batches[at] {
				c.choose(variances, price)
			}
			return nil
		}))
		variance, bias = 0, 0
		for _, c := range classes {
			variance += c.users * variances[c.rung]
			bias += c.bias
		}
		return variance, bias
	})
	return variance, bias, err
}

// classify returns a cohort's classes, with the bias summed over the true degrees that each may have. It also returns
// the class of each point that a user published.
func classify(belief belief, losses [][]float64) (classes, classAt []*class) {
	published := belief.Published()
	rungs := make([]int, len(published)+1)
	for point := range rungs {
		rungs[point] = planner.RungOf(float64(belief.Degree(point)))
	}
	classAt = make([]*class, len(published))
	c := new(class)
	mass := make([]float64, rungs[len(rungs)-1]+1)
	for point, users := range published {
		classAt[point] = c
		if users > 0 {
			c.users += users
			first, posterior := belief.Posterior(point)
			for x, weight := range posterior {
				mass[rungs[first+x]] += users * weight
			}
		}
		rungGoesOn := rungs[point+1] == rungs[point] && point+1 < len(published)
		if c.users == 0 || rungGoesOn {
			continue
		}
		for rung, users := range mass {
			if users > 0 {
				table := losses[rung]
				c.biases = append(c.biases, make([]float64, max(0, len(table)-len(c.biases)))...)
				floats.AddScaled(c.biases[:len(table)], users, table)
			}
		}
		classes = append(classes, c)
		c = new(class)
		clear(mass)
	}
	return classes, classAt
}

// lossTables returns the lossTable of each rung of the true degree that the cohorts' beliefs reach.
func lossTables(ctx context.Context, model loadModel, cohorts []cohort, workers int) ([][]float64, error) {
	var largest int
	for _, c := range cohorts {
		largest = max(largest, c.Degree(len(c.Published())))
	}
	tables := make([][]float64, planner.RungOf(float64(largest))+1)
	return tables, shard.Run(ctx, workers, len(tables), func(_, rung int) error {
		tables[rung] = lossTable(model(planner.Middle(rung)))
		return nil
	})
}

// lossTable returns, for each rung of κ until it is negligible, how much of one user's true count the cap removes.
//
// A neighbour loses what its positive terms exceed κ by, and gets back what its negative ones do. Where both ends
// of most pairs are cut, that counts a loss twice, so it is held to the whole count.
func lossTable(loads []load) []float64 {
	const far = 12 // scales of the logistic distribution, beyond which its tail is left out
	var whole, reach float64
	for _, l := range loads {
		whole += l.neighbors * (l.positive.mean - l.negative.mean) / 2
		reach = max(reach, l.positive.mean+far*l.positive.scale)
	}
	table := make([]float64, min(len(planner.Ladder)-1, planner.RungOf(reach)+1))
	// Far below both of its sums, a load loses all that it counts. ends has those losses, at the rung where that stops.
	ends := make([]float64, len(table)+1)
	for _, l := range loads {
		first := min(len(table), planner.RungOf(l.negative.mean-far/2*l.negative.scale))
		ends[first] += l.neighbors * (l.positive.mean - l.negative.mean)
		for rung := first; rung < len(table) && planner.Ladder[rung] < l.positive.mean+far*l.positive.scale; rung++ {
			allowance := planner.Ladder[rung]
			lost := l.positive.excess(allowance) - l.negative.excess(allowance)
			table[rung] += l.neighbors * lost
		}
	}
	var farAbove float64 // the loss of the loads that lie far above the rung
	for rung := len(table) - 1; rung >= 0; rung-- {
		farAbove += ends[rung+1]
		table[rung] = max(0, min(whole, table[rung]+farAbove))
	}
	return table
}
