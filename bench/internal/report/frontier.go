package report

import (
	"fmt"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/sweep"
)

// mostFrontiers is higher than mostOfAKind, since a leaderboard has one for each graph and subgraph.
const mostFrontiers = 2 * mostOfAKind

// highestError is where a frontier stops drawing a curve, so that the contenders are not squeezed together.
const highestError = 3

// tuning returns the dimensions along which an algorithm may be set up in several ways for one problem.
func (s *section) tuning() []*dimension {
	return slices.Concat(s.sizing(), []*dimension{bySplit}, timing)
}

// planFrontiers ranks the private algorithms on each problem, over all the ways in which they were tuned.
func (s *section) planFrontiers() {
	for _, facet := range s.facets(s.once(where(s.plotted, absoluteAxis.has)), s.tuning()...) {
		rivals := where(facet, func(r *row) bool { return r.private() && !r.withdrawn })
		if len(rivals) == 0 {
			continue
		}
		title, _ := s.describe(facet, s.tuning()...)
		s.contests = append(s.contests, contest{
			title: title, facet: facet, rows: rivals, frontier: unbeaten(rivals), rounds: rounds(rivals, s.unrunOn(rivals[0])),
		})
	}
	drawable := slices.DeleteFunc(s.graphsFirst(), func(c contest) bool { return len(distinct(c.plottable(), nameOf)) < 2 })
	for _, c := range limit(s, drawable, mostFrontiers, "the frontier") {
		f := s.newFigure("frontier", frontierTopic, c.plottable(), s.tuning()...)
		f.choose(c.plottable(), c.frontier)
		s.addFrontier(f, c)
	}
	for _, o := range limit(s, s.overviews(), mostOfAKind, "the frontier by graph") {
		s.planPanels(o)
	}
}

// graphsFirst orders the contests so that all graphs come at one ε and subgraph before any comes at the next.
func (s *section) graphsFirst() (contests []contest) {
	for _, same := range partition.By(s.contests, func(c contest) float64 { return c.rows[0].Epsilon }) {
		bySubgraph := partition.By(same, func(c contest) string { return string(c.rows[0].Subgraph) })
		contests = append(contests, slices.Concat(bySubgraph...)...)
	}
	return contests
}

func (c contest) plottable() []*row { return where(c.facet, bytesAxis.has) }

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

// addFrontier draws boldly each algorithm that has an unbeaten point.
func (s *section) addFrontier(f *figure, c contest) {
	y, facet := errorAxis.suit(c.plottable())
	unbeaten := func(r *row) bool { return slices.Contains(c.frontier, r) }
	drawn := s.addCurves(f, bytesAxis, y, facet, s.tuning(), func(r *row) []document.Field {
		return []document.Field{document.Text("on_frontier", fmt.Sprint(unbeaten(r)))}
	})
	for number, rows := range drawn {
		series := &f.Series[number]
		series.Bold = slices.ContainsFunc(rows, unbeaten)
		offScale := func(p chart.Point) bool { return y.Mark > 0 && p.Y.Value > highestError }
		if kept := slices.DeleteFunc(slices.Clone(series.Points), offScale); len(kept) > 0 && !rows[0].isUsers() {
			f.cut = f.cut || len(kept) < len(series.Points)
			series.Points = kept
		}
	}
}
