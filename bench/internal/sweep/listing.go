package sweep

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/output"
)

// Listing returns a table of the cells that have trials in the shard, with their parameters or why they would fail,
// and of the cells that are skipped.
func (s *Sweep) Listing(shard Shard) string {
	trials, total, skips, work := map[int]int{}, 0, 0, 0.0
	for _, task := range s.Split(shard.Count)[shard.Index] {
		trials[task.Cell]++
		total++
	}
	table := output.Table{
		Header: []string{
			"cell", "graph", "nodes", "subgraph", "algorithm", "ε", "communication", "workers",
			"trials", "work", "parameters",
		},
		Labels: 11,
	}
	for _, job := range s.Jobs {
		switch {
		case job.Skipped != "":
			skips++
		case trials[job.Index] == 0:
			continue
		default:
			work += float64(trials[job.Index]+job.Warmup) * job.Cost.Work
		}
		g, workers, cost := s.Graphs[job.Graph], "auto", "-"
		if job.Workers != 0 {
			workers = fmt.Sprint(job.Workers)
		}
		if job.Cost.Work > 0 {
			cost = fmt.Sprintf("%.1e", job.Cost.Work)
		}
		communication := cmp.Or(axes.Communication.Words(new(job.trial(g))), "own size")
		table.Add(fmt.Sprint(job.Index), g.Name, fmt.Sprint(g.Nodes), string(job.Subgraph), job.Algorithm.String(),
			fmt.Sprint(job.Epsilon), communication, workers, fmt.Sprint(trials[job.Index]), cost, s.describe(job))
	}
	summary := fmt.Sprintf("the forecast work is %.2g in all, at a nanosecond or two of one core for each unit\n", work)
	switch {
	case s.Spec.Race:
		summary += "in a race these trials are the most that the heats can have, and winners get fresh ones too\n"
	case s.Spec.adapts():
		summary += "these trials are the fewest; more follow until the precision is reached\n"
	}
	if skips > 0 {
		summary += output.Plural(skips, "cell") + " would be skipped\n"
	}
	return table.Text() + summary + fmt.Sprintf("%d cells, %d trials\n", len(trials), total)
}

func (s *Sweep) describe(job Job) string {
	parts := s.Spec.variant(job.Cell)
	switch {
	case job.Skipped != "":
		parts = append(parts, "skipped: "+job.Skipped)
	case job.Err != nil:
		parts = append(parts, fmt.Sprint("would fail: ", job.Err))
	case job.program != nil:
		parts = append(parts, "runs "+strings.Join(job.program.Command, " "))
	default:
		parts = append(parts, s.Spec.catalog.Describe(job.plan.Values()))
	}
	return strings.TrimSuffix(strings.Join(parts, ", "), ", ")
}
