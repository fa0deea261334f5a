package runner

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/internal/units"
)

// Listing returns tables of the cells that have trials in the shard, with their parameters or why they would fail,
// and of the cells that are skipped.
func (s *Sweep) Listing(shard Shard, width int) string {
	trials, total, skips, work := map[int]int{}, 0, 0, 0.0
	for _, task := range s.Split(shard.Count)[shard.Index] {
		trials[task.Cell]++
		total++
	}
	var parts, headings []string
	var tables []*output.Table
	var table *output.Table
	problem := ""
	for _, job := range s.Jobs {
		switch {
		case job.Skipped != "":
			skips++
		case trials[job.Index] == 0:
			continue
		default:
			work += float64(trials[job.Index]+job.Warmup) * job.Cost.Work
		}
		g := s.Graphs[job.Graph]
		own := fmt.Sprintf("%s, %s nodes, %s, ε = %v", g.Name, units.Count(g.Nodes), job.Subgraph.Plural(), job.Epsilon)
		if own != problem {
			problem, table = own, newListing()
			headings, tables = append(headings, own), append(tables, table)
		}
		cost := output.Missing
		if job.Cost.Work > 0 {
			cost = fmt.Sprintf("%.1e", job.Cost.Work)
		}
		communication := cmp.Or(axes.Communication.Words(new(job.trial(g))), "own size")
		table.Add(fmt.Sprint(job.Index), job.Algorithm.String(), communication, fmt.Sprint(trials[job.Index]), cost,
			s.describe(job))
	}
	for at, heading := range headings {
		parts = append(parts, output.Wrap(heading, width, "")+tables[at].Fit(width))
	}
	lines := []string{fmt.Sprintf("The forecast work is %.2g, at a nanosecond or two of one core for each unit.", work)}
	switch {
	case s.Spec.Race:
		lines = append(lines, "These trials are the most that a race's heats can have. Winners get more.")
	case s.Spec.Adapts():
		lines = append(lines, "These trials are the fewest. More follow until the precision is reached.")
	}
	if skips > 0 {
		lines = append(lines, output.Plural(skips, "cell")+" would be skipped")
	}
	lines = append(lines, output.Plural(len(trials), "cell")+", "+output.Plural(total, "trial"))
	return strings.Join(append(parts, strings.Join(lines, "\n")+"\n"), "\n")
}

func newListing() *output.Table {
	return &output.Table{
		Header: []string{"cell", "algorithm", "communication", "trials", "work", "parameters"},
		Labels: 3, Prose: []string{"parameters"},
	}
}

func (s *Sweep) describe(job Job) string {
	parts := s.Spec.Variant(job.Cell.Cell)
	if job.Workers != 0 {
		parts = append(parts, output.Plural(job.Workers, "worker"))
	}
	switch {
	case job.Skipped != "":
		parts = append(parts, "skipped: "+job.Skipped)
	case job.Err != nil:
		parts = append(parts, fmt.Sprint("would fail: ", job.Err))
	case job.program != nil:
		parts = append(parts, "runs "+strings.Join(job.program.Command, " "))
	default:
		parts = append(parts, s.Spec.Catalog().Describe(job.plan.Values()))
	}
	return strings.TrimSuffix(strings.Join(parts, ", "), ", ")
}
