// Package compare runs several algorithms on one graph under one set of options.
package compare

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/progress"
	"github.com/grouprr/grouprr/internal/units"
)

// Configs returns a checked config for each algorithm, or for the default one. An explicit rate goes only to the
// algorithms that have such a rate, so GroupRR's and ARR's can be given together; one that suits none is an error.
func Configs(shared engine.Config, algorithms []engine.Algorithm) ([]engine.Config, error) {
	if len(algorithms) == 0 {
		algorithms = []engine.Algorithm{engine.DefaultAlgorithm(shared.Subgraph)}
	}
	has := func(test func(engine.Algorithm) bool) bool { return slices.ContainsFunc(algorithms, test) }
	both := shared.GroupSize != 0 && shared.ARRRate != 0 &&
		has(func(a engine.Algorithm) bool { return a.Mechanism == engine.GRR }) && has(func(a engine.Algorithm) bool { return a.Mechanism == engine.ARR })
	sampled := has(func(a engine.Algorithm) bool { return a.Download == engine.CSS })
	var configs []engine.Config
	for at, a := range algorithms {
		if slices.Contains(algorithms[:at], a) {
			continue
		}
		c := shared
		if c.Algorithm = a; sampled && a.Download != engine.CSS {
			c.ServerRate = 0
		}
		if both && a.Mechanism == engine.GRR {
			c.ARRRate = 0
		} else if both {
			c.GroupSize = 0
		}
		if err := c.Validate(); err != nil {
			return nil, err
		}
		configs = append(configs, c)
	}
	return configs, nil
}

// Plans plans every config before any of them runs, and says on notes what a download budget led to.
func Plans(g *csr.Graph, configs []engine.Config, notes io.Writer) (plans []*engine.Plan, err error) {
	for _, c := range configs {
		plan, err := engine.NewPlan(g, c)
		if err != nil {
			return nil, err
		}
		plans = append(plans, plan)
	}
	for _, plan := range plans {
		if c := plan.Config(); c.DownloadBudget != 0 {
			_, _ = fmt.Fprintf(notes, "%s: chose %s for a download of %s\n", c.Algorithm, output.Parameters(plan.Parameters()), units.Bytes(c.DownloadBudget))
		}
	}
	return plans, nil
}

// Run runs the trials of each plan in turn and hands every record to add.
func Run(ctx context.Context, subject bench.Subject, plans []*engine.Plan, trials int, add func(bench.Record) error, notes io.Writer) error {
	var work float64
	for _, plan := range plans {
		work += float64(trials) * plan.Cost(subject.Graph).Work
	}
	meter := progress.New(notes, "", work)
	defer meter.Clear()
	for _, plan := range plans {
		c, cost := plan.Config(), plan.Cost(subject.Graph).Work
		watched := engine.WithProgress(ctx, func(share float64) { meter.Add(share * cost) })
		var download float64
		for trial := range trials {
			meter.Label(fmt.Sprintf("%s, trial %d of %d", c.Algorithm, trial+1, trials))
			record, err := subject.Run(watched, plan, trial)
			if err != nil {
				return err
			}
			meter.Clear()
			if err := add(record); err != nil {
				return err
			}
			if record.Wire != nil {
				download += record.DownloadBytes / float64(trials)
			}
		}
		if c.DownloadBudget != 0 && !c.NoWire && math.Abs(download/c.DownloadBudget-1) > 0.1 {
			_, _ = fmt.Fprintf(notes, "warning: %s downloaded %s, more than a tenth off the budget; the noisy degrees forecast this graph poorly, so set the rates by hand\n",
				c.Algorithm, units.Bytes(download))
		}
	}
	return nil
}
