package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/units"
)

// planComparisons sets the algorithms side by side, in the sources of their error and in their time, once for each
// graph and subgraph.
func (s *section) planComparisons() {
	for _, rows := range partition.By(s.plotted, func(r *row) [2]string { return [2]string{r.graph, string(r.Subgraph)} }) {
		if _, erring := errorAxis.suit(rows); len(erring) > 0 {
			s.planSplit(s.typical(erring))
		}
		if timed := where(rows, timeAxis.has); len(distinct(timed, nameOf)) > 1 {
			s.planTimes(s.typical(timed))
		}
	}
}

// typical returns the facet that has the most algorithms, then the largest size, and then the setting nearest the
// paper's usual one. An algorithm that it lacks joins it at its own such setting.
func (s *section) typical(rows []*row) []*row {
	far := func(value, from float64) float64 { return max(value/from, from/max(value, 1e-300)) }
	usual := func(a, b *row) int {
		return cmp.Or(
			b.Nodes-a.Nodes,
			cmp.Compare(far(a.Epsilon, 1), far(b.Epsilon, 1)),
			cmp.Compare(far(a.Reduction, engine.DefaultReduction), far(b.Reduction, engine.DefaultReduction)),
			b.Workers-a.Workers)
	}
	facet := slices.MinFunc(s.facets(rows), func(a, b []*row) int {
		return cmp.Or(len(b)-len(a), usual(slices.MinFunc(a, usual), slices.MinFunc(b, usual)))
	})
	for _, same := range partition.By(rows, nameOf) {
		same = where(same, func(r *row) bool {
			return !slices.ContainsFunc(problem, func(d *dimension) bool { return r.pinned[d] != facet[0].pinned[d] })
		})
		if len(same) > 0 && !slices.Contains(distinct(facet, nameOf), same[0].name) {
			facet = append(facet, slices.MinFunc(same, usual))
		}
	}
	return facet
}

// lineName names a row's line in a comparison, with the settings that the title cannot give.
func (f *figure) lineName(r *row, facet []*row) string {
	if settings := f.differing([]*row{r}, facet, nil); len(settings) > 0 {
		return r.name + " (" + strings.Join(settings, ", ") + ")"
	}
	return r.name
}

// planSplit gives each algorithm a line, with a marker for each source of its error that is not zero.
func (s *section) planSplit(facet []*row) {
	f := s.newFigure("error-split", errorTopic, facet)
	f.File, f.X = "error-split-"+facet[0].Graph, chart.Axis{Label: "part of the error / exact count", Format: plain}
	prefix := "relative_"
	if facet[0].stats.Relative == nil {
		prefix, f.X.Label = "absolute_", "part of the error (the exact count is 0)"
	}
	columns := []string{"sampling", "bias", "noise", "rmse"}
	names := []string{
		"sampling (RMS)", "clipping bias (size of the mean)", "noise (RMS)", "whole error, where undivided",
	}
	for at, name := range names {
		f.Series = append(f.Series, chart.Series{Name: name, Style: chart.Nth(at)})
	}
	for line, r := range facet {
		e := cmp.Or(r.stats.Relative, r.stats.Absolute)
		parts := []*bench.Measure{&e.Sampling, &e.Bias, &e.Noise, &e.RMSE}
		if e.Undivided {
			parts = []*bench.Measure{nil, nil, nil, &e.RMSE}
		}
		var cells []document.Field
		for at, part := range parts {
			cells = append(cells, measureCells(prefix+columns[at], part)...)
			shown := part != nil && part.Value != 0
			if part == &e.RMSE { // the whole stands in where no part can be drawn
				shown = e.Undivided || part.Value == 0
			}
			if shown {
				size := bench.Measure{Value: math.Abs(part.Value), StdErr: part.StdErr}
				f.Series[at].Points = append(f.Series[at].Points, onLine(line, around(size)))
			}
		}
		f.Categories = append(f.Categories, f.lineName(r, facet))
		s.addNumbers(f, r, cells...)
	}
	f.Series = slices.DeleteFunc(f.Series, func(series chart.Series) bool { return len(series.Points) == 0 })
}

// planTimes gives each algorithm a line, the fastest first.
func (s *section) planTimes(facet []*row) {
	f := s.newFigure("time-by-algorithm", timeTopic, facet)
	f.X = timeAxis.Axis
	slices.SortStableFunc(facet, timeAxis.compare)
	for line, r := range facet {
		f.Categories = append(f.Categories, f.lineName(r, facet))
		point := onLine(line, timeAxis.bar(r))
		f.Series = append(f.Series, chart.Series{Style: chart.Nth(1), Points: []chart.Point{point}})
		s.addNumbers(f, r, append(measureCells(timeAxis.column, timeAxis.of(r)), spreadCells(r.stats)...)...)
	}
	if first, last := facet[0], facet[len(facet)-1]; len(facet) > 1 {
		s.timings = append(s.timings, fmt.Sprintf("%s: a trial takes from %s with %s to %s with %s.", f.Title,
			units.Seconds(first.stats.TrialSeconds.Value), f.lineName(first, facet),
			units.Seconds(last.stats.TrialSeconds.Value), f.lineName(last, facet)))
	}
}
