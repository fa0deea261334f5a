package report

import (
	"fmt"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/bench/internal/sweep"
)

// mostFrontiers is higher than mostOfAKind, since a leaderboard has one for each graph and subgraph.
const mostFrontiers = 2 * mostOfAKind

// planFrontiers ranks the private algorithms on each problem, over all the ways in which they were tuned.
func (s *section) planFrontiers() {
	along := slices.Concat(s.sizing(), []*dimension{bySplit}, timing)
	var drawn [][]*row
	for _, facet := range s.facets(s.once(where(s.plotted, absoluteAxis.has)), along...) {
		rivals := where(facet, (*row).private)
		if len(rivals) == 0 {
			continue
		}
		title, _ := s.describe(facet, along...)
		c := contest{title: title, rows: rivals, frontier: unbeaten(rivals), rounds: rounds(rivals, s.unrunOn(rivals[0]))}
		if at := slices.IndexFunc(facet, isCentral); at >= 0 {
			c.central = facet[at]
		}
		s.contests = append(s.contests, c)
		if len(distinct(where(facet, bytesAxis.has), nameOf)) > 1 {
			drawn = append(drawn, where(facet, bytesAxis.has))
		}
	}
	for _, facet := range s.limit(drawn, mostFrontiers, "the frontier") {
		s.planFrontier(facet, along)
	}
}

// unbeaten returns the useful rows that no other beats, the cheapest first. A row is beaten by one with a lower error and at
// most a tenth more bytes, so that of those which aim at one budget the cheapest by a hair does not count.
func unbeaten(rows []*row) []*row {
	rows = where(where(rows, bytesAxis.has), (*row).useful)
	frontier := where(rows, func(r *row) bool {
		return !slices.ContainsFunc(rows, func(other *row) bool {
			bytes, own, errors := bytesAxis.of(other).Value, bytesAxis.of(r).Value, absoluteAxis.compare(other, r)
			return errors < 0 && bytes <= sweep.OverBudget*own || errors == 0 && bytes < own
		})
	})
	slices.SortStableFunc(frontier, bytesAxis.compare)
	return frontier
}

// planFrontier draws boldly each algorithm that has an unbeaten point, over the steps that those points form.
func (s *section) planFrontier(facet []*row, along []*dimension) {
	y, _ := errorAxis.suit(facet)
	frontier := unbeaten(where(facet, (*row).private))
	at := func(x, height *row) chart.Point {
		return chart.At(bytesAxis.of(x).Value, y.of(height).Value)
	}
	f := s.newFigure("frontier", frontierTopic, facet, along...)
	drawn := s.addCurves(f, bytesAxis, y, facet, along, func(r *row) []output.Cell {
		return []output.Cell{output.Text("on_frontier", fmt.Sprint(slices.Contains(frontier, r)))}
	})
	for number, rows := range drawn {
		series := &f.Series[number]
		series.Emphasis, series.Tag = chart.Faint, rows[0].name
		for _, r := range rows {
			if slices.Contains(frontier, r) {
				series.Emphasis, series.TagAt = chart.Bold, append(series.TagAt, at(r, r))
			} else if len(rows) == 1 { // a lone faint marker is hard to find in the legend
				series.TagAt = append(series.TagAt, at(r, r))
			}
		}
	}
	steps := chart.Series{Name: "frontier", Style: chart.Neutral, Form: chart.Guide}
	for number, r := range frontier {
		next := slices.MaxFunc(facet, bytesAxis.compare)
		if number+1 < len(frontier) {
			next = frontier[number+1]
		}
		steps.Points = append(steps.Points, at(r, r), at(next, r))
	}
	f.Series = append(f.Series, steps)
}
