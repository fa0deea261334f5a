package report

import (
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
)

// This file plans the plots along each setting that a section varies.

func kindOf(y, x quantity) string { return y.name + "-vs-" + x.name }

// drawable returns the facets in which some row has both quantities, each with the rows that have y.
func (s *section) drawable(rows []*row, y, x quantity, along []*dimension) [][]*row {
	return slices.DeleteFunc(s.facetsOf(y, rows, along...), func(facet []*row) bool {
		return !slices.ContainsFunc(facet, x.has)
	})
}

// curves draws y against x for each setting of the dimensions that the plot does not run along.
func (s *section) curves(rows []*row, y, x quantity, along ...*dimension) {
	for _, facet := range limit(s, s.drawable(rows, y, x, along), mostOfAKind, kindOf(y, x)) {
		y, _ := y.suit(facet)
		s.addCurves(s.newFigure(kindOf(y, x), y.topic(), facet, along...), x, y, facet, along, nil)
	}
	s.thinOut(rows, y, x, along, func(f *figure, y quantity, part []*row) { s.addCurves(f, x, y, part, along, nil) })
}

// thinOut follows a plot that has too many algorithms with smaller ones: one for the names of three words that end in
// each word, such as cap.
func (s *section) thinOut(rows []*row, y, x quantity, along []*dimension, fill func(*figure, quantity, []*row)) {
	if len(distinct(rows, nameOf)) <= chart.Colours {
		return
	}
	ending := func(r *row) string {
		if words := strings.Split(algorithmOf(r), "-"); len(words) == 3 {
			return words[2]
		}
		return ""
	}
	var parts [][]*row
	for _, facet := range s.drawable(rows, y, x, along) {
		facet = where(facet, func(r *row) bool { return ending(r) != "" && x.has(r) })
		parts = append(parts, partition.By(facet, ending)...)
	}
	for _, part := range limit(s, parts, mostOfAKind, kindOf(y, x)+" for some of the algorithms") {
		y, _ := y.suit(part)
		f := s.newFigure(kindOf(y, x), y.topic(), part, along...)
		f.Title, f.File = f.Title+", *-"+prose.Printable(ending(part[0])), f.File+"-"+ending(part[0])
		fill(f, y, part)
	}
}

// sizing returns the dimensions that trade an algorithm's error for its bytes.
func (s *section) sizing() []*dimension {
	return append([]*dimension{byCommunication}, s.parameters...)
}

func (s *section) varies(dimensions ...*dimension) bool {
	return slices.ContainsFunc(dimensions, func(d *dimension) bool { return s.varied[d] })
}

func (s *section) planCurves() {
	if s.varies(s.sizing()...) || !s.varies(byEpsilon, bySize) {
		withBytes := where(s.plotted, bytesAxis.has)
		s.curves(withBytes, errorAxis, downloadAxis, s.sizing()...)
		s.curves(withBytes, errorAxis, uploadAxis, s.sizing()...)
	}
	if s.varies(byCommunication) {
		s.curves(s.plotted, errorAxis, reductionAxis, byCommunication)
		s.curves(s.plotted, downloadAxis, reductionAxis, byCommunication)
	}
	if s.varies(byEpsilon) {
		s.curves(s.plotted, errorAxis, epsilonAxis, byEpsilon)
	}
	if s.varies(bySize) {
		s.curves(s.plotted, errorAxis, nodesAxis, bySize)
	}
	if s.varies(byWorkers) {
		s.curves(s.plotted, timeAxis, workersAxis, byWorkers)
	}
}

// planParameters draws error, download and time against each parameter that was set to several values. An algorithm
// without the parameter is a level line.
func (s *section) planParameters() {
	for _, d := range s.parameters {
		if !s.varied[d] {
			continue
		}
		x := chosen(d.Name, parameterLabel(d.Name, s.catalog), func(r *row) *bench.Measure {
			if value, has := r.values.Lookup(d.Name); has {
				return &bench.Measure{Value: value}
			}
			return nil
		})
		negative := func(r *row) bool { return r.values.Get(d.Name) < 0 }
		if slices.ContainsFunc(s.plotted, negative) { // no logarithmic axis has those
			s.choices(d)
			continue
		}
		rows := where(s.plotted, func(r *row) bool { return r.pinned[d] != "" || !x.has(r) })
		for _, effect := range d.Plots {
			s.curves(rows, quantities[effect], x, d)
		}
	}
}

// planChoices draws what depends on each setting whose values are not numbers on a scale.
func (s *section) planChoices() {
	for _, d := range placing {
		if s.varied[d] {
			s.choices(d)
		}
	}
}

// choices gives each of a dimension's values a line, with a marker for each algorithm.
func (s *section) choices(d *dimension) {
	rows := where(s.plotted, func(r *row) bool { return d.words(r) != "" })
	for _, effect := range d.Plots {
		q := quantities[effect]
		kind := q.name + "-vs-" + d.Name
		facets := slices.DeleteFunc(s.facetsOf(q, rows, d), func(facet []*row) bool {
			return len(distinct(facet, d.words)) < 2
		})
		for _, facet := range limit(s, facets, mostOfAKind, kind) {
			q, facet := q.suit(facet)
			f := s.newFigure(kind, q.topic(), facet, d)
			f.X, f.Categories = q.Axis, distinct(facet, d.words)
			f.choose(facet, nil)
			for _, same := range partition.By(facet, nameOf) {
				var points []chart.Point
				for _, r := range same {
					points = append(points, onLine(slices.Index(f.Categories, d.words(r)), q.bar(r)))
					s.addNumbers(f, r, append([]document.Field{document.Text(d.Name, d.words(r))}, q.cells(r)...)...)
				}
				if slices.Contains(f.drawn, same[0].name) {
					series := f.newSeries(same, facet, []*dimension{d}, q.isBytes())
					series.Points = points
					f.Series = append(f.Series, series)
				}
			}
		}
	}
}

func onLine(category int, value bench.Interval) chart.Point {
	return chart.Point{X: value, Y: chart.At(0, float64(category)).Y}
}
