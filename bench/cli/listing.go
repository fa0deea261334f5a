package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/render"
	"github.com/grouprr/grouprr/bench/internal/runner"
	"github.com/grouprr/grouprr/bench/internal/schedule"
	"github.com/grouprr/grouprr/internal/units"
)

// listing is what --dry-run prints: for each problem a table of the cells that have trials in the shard or are skipped.
func listing(s *runner.Sweep, shard schedule.Shard, width int) string {
	trials := map[int]int{}
	for to, span := range schedule.Deal(&s.Manifest, shard.Count) {
		if to == shard.Index {
			trials[span.Cell] += span.Len()
		}
	}
	var shown []int
	for at, cell := range s.Cells {
		if trials[at] > 0 || cell.Skipped != "" {
			shown = append(shown, at)
		}
	}
	problem := func(at int) string {
		cell := s.Cells[at]
		g := s.Graphs[cell.Graph]
		return fmt.Sprintf("%s, %s nodes, %s, ε = %v", g.Name, units.Count(g.Nodes), cell.Subgraph.Plural(), cell.Epsilon)
	}
	var parts []string
	for _, cells := range partition.By(shown, problem) {
		table := document.Table{
			Header: []string{"cell", "algorithm", "communication", "trials", "work", "parameters"},
			Labels: 3, Prose: []string{"parameters"},
		}
		for _, at := range cells {
			cell, work := s.Cells[at], document.Missing
			if cell.Forecast.Work > 0 {
				work = fmt.Sprintf("%.1e", cell.Forecast.Work)
			}
			communication := cmp.Or(axes.Communication.Words(new(s.Asked(at))), "own size")
			table.Add(fmt.Sprint(at), cell.Algorithm.String(), communication, fmt.Sprint(trials[at]), work, s.Describe(at))
		}
		parts = append(parts, prose.Wrap(problem(cells[0]), width, "")+render.Table(&table, width))
	}
	return strings.Join(append(parts, totals(s, trials, len(shown)-len(trials))), "\n")
}

func totals(s *runner.Sweep, trials map[int]int, skipped int) string {
	total, work := 0, 0.0
	for at, cell := range s.Cells {
		if trials[at] > 0 {
			total += trials[at]
			work += float64(trials[at]+cell.Warmup) * cell.Forecast.Work
		}
	}
	lines := []string{fmt.Sprintf("The forecast work is %.2g, at a nanosecond or two of one core for each unit.", work)}
	switch {
	case s.Spec.Race:
		lines = append(lines, "These trials are the most that a race's heats can have. Winners get more.")
	case s.Spec.Adapts():
		lines = append(lines, "These trials are the fewest. More follow until the precision is reached.")
	}
	if skipped > 0 {
		lines = append(lines, prose.Plural(skipped, "cell")+" would be skipped")
	}
	lines = append(lines, prose.Plural(len(trials), "cell")+", "+prose.Plural(total, "trial"))
	return strings.Join(lines, "\n") + "\n"
}
