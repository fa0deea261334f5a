package report

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/output"
)

// powerLaw is y = factor · x^exponent.
type powerLaw struct {
	factor   float64
	exponent bench.Measure
}

// leastSpan is the ratio of the largest size to the smallest below which an exponent would be mostly noise.
const leastSpan = 1.5

// fit returns the least-squares line through the logarithms, or nil. The exponent's standard error is the larger of
// what the points' own errors imply and, from three points on, what their scatter about the line does.
func fit(rows []*row, y, x quantity) *powerLaw {
	var xs, ys, errors []float64
	for _, r := range where(where(rows, x.has), y.has) {
		xs, ys = append(xs, math.Log(x.of(r).Value)), append(ys, math.Log(y.of(r).Value))
		errors = append(errors, y.of(r).StdErr/y.of(r).Value)
	}
	if len(xs) < 2 || slices.Max(xs)-slices.Min(xs) < math.Log(leastSpan) {
		return nil
	}
	intercept, slope := stat.LinearRegression(xs, ys, nil, false)
	mean, variance := stat.MeanVariance(xs, nil)
	points := float64(len(xs))
	spread := (points - 1) * variance
	var implied, scatter float64
	for at := range xs {
		pull, residual := (xs[at]-mean)/spread*errors[at], ys[at]-intercept-slope*xs[at]
		implied += pull * pull
		if points > 2 {
			scatter += residual * residual / (points - 2) / spread
		}
	}
	return &powerLaw{math.Exp(intercept), bench.Measure{Value: slope, StdErr: math.Sqrt(max(implied, scatter))}}
}

func (p *powerLaw) String() string {
	switch {
	case p == nil:
		return output.Missing
	case p.exponent.StdErr == 0:
		return fmt.Sprintf("%.2f", p.exponent.Value)
	default:
		return fmt.Sprintf("%.2f ± %.2f", p.exponent.Value, p.exponent.StdErr)
	}
}

// growth is rows that differ in the size of their graph.
type growth struct {
	title string
	rows  []*row
}

var (
	costs = []quantity{timeAxis, memoryAxis}
	sizes = []quantity{nodesAxis, edgesAxis, pairsAxis}
)

// mostOfAScaling limits each of the many kinds of scaling plot. Time against nodes on one graph has mostOfAKind.
const mostOfAScaling = 4

// planGrowth draws each cost against each measure of size: within each graph that has several sizes, and across all.
func (s *section) planGrowth() {
	for _, along := range [][]*dimension{{bySize}, {byGraph, bySize}} {
		if !s.varied[along[0]] {
			continue
		}
		for _, y := range costs {
			for _, x := range sizes {
				s.planCost(y, x, along)
			}
		}
		for _, facet := range s.facets(s.plotted, along...) {
			facet = s.timedAlike(facet, along)
			if len(distinct(facet, along[0].key)) > 1 {
				title, _ := s.describe(facet, along...)
				s.growths = append(s.growths, growth{acrossGraphs(along, ", ") + title, facet})
			}
		}
	}
}

// acrossGraphs stands in for the graph's name in a plot that has several.
func acrossGraphs(along []*dimension, separator string) string {
	if slices.Contains(along, byGraph) {
		return "all graphs" + separator
	}
	return ""
}

func (s *section) planCost(y, x quantity, along []*dimension) {
	rows, kind, most := where(s.plotted, x.has), kindOf(y, x), mostOfAScaling
	facets := s.drawable(rows, y, x, along)
	fill := func(f *figure, y quantity, facet []*row) { s.addFits(f, y, x, facet, along) }
	if kind == kindOf(timeAxis, nodesAxis) && len(along) == 1 {
		most = mostOfAKind
		defer s.thinOut(rows, y, x, along, fill)
	} else {
		facets = slices.DeleteFunc(facets, func(facet []*row) bool { return len(distinct(facet, along[0].key)) < 2 })
	}
	if len(facets) > most {
		s.note("Of the plots of time and memory against size, only the first of each kind are drawn. " +
			"The table of exponents has all.")
	}
	for _, facet := range facets[:min(len(facets), most)] {
		f := s.newFigure(kind+"-"+acrossGraphs(along, ""), timeTopic, facet, along...)
		f.Title = acrossGraphs(along, ", ") + f.Title
		fill(f, y, facet)
	}
}

// addFits adds each algorithm's points, with its fitted line in place of one that joins them.
func (s *section) addFits(f *figure, y, x quantity, facet []*row, along []*dimension) {
	laws := map[string]*powerLaw{}
	for _, rows := range groupBy(facet, nameOf) {
		laws[rows[0].name] = fit(rows, y, x)
	}
	drawn := s.addCurves(f, x, y, facet, along, func(r *row) []output.Cell {
		if laws[r.name] == nil {
			return measureCells("fitted_exponent", nil)
		}
		return measureCells("fitted_exponent", &laws[r.name].exponent)
	})
	for at, rows := range drawn {
		law := laws[rows[0].name]
		if law == nil {
			continue
		}
		line := chart.Series{Style: rows[0].style, Form: chart.Guide}
		for _, end := range []*row{rows[0], rows[len(rows)-1]} {
			size := x.of(end)
			cost := law.factor * math.Pow(size.Value, law.exponent.Value)
			line.Points = append(line.Points, chart.Point{X: *size, Y: bench.Measure{Value: cost}})
		}
		f.Series[at].Form = chart.Markers
		f.Series[at].Name += fmt.Sprintf(", slope %.2f", law.exponent.Value)
		f.Series = append(f.Series, line)
	}
}

// exponentsTable has a row for each algorithm and cost that has a fit. An algorithm that runs at its own size is in
// the growth of every budget, but is listed once. Lines through only two graphs are left out where others have more.
func exponentsTable(growths []growth) *output.Table {
	table := &output.Table{
		Header: []string{"problem", "algorithm", "cost", "sizes", "nodes", "edges", "pairs"}, Labels: 3,
	}
	fewest, listed := 0, map[string][][]*row{}
	for _, g := range growths {
		for _, rows := range groupBy(g.rows, nameOf) {
			fewest = max(fewest, min(3, len(rows)))
		}
	}
	for _, g := range growths {
		for _, y := range costs {
			for _, rows := range groupBy(where(g.rows, y.has), nameOf) {
				tooFew := len(rows) < fewest && len(distinct(rows, graphOf)) > 1
				repeated := slices.ContainsFunc(listed[y.name], func(other []*row) bool {
					return slices.Equal(other, rows)
				})
				if tooFew || repeated {
					continue
				}
				listed[y.name] = append(listed[y.name], rows)
				var exponents []string
				for _, x := range sizes {
					exponents = append(exponents, fit(rows, y, x).String())
				}
				if slices.ContainsFunc(exponents, func(text string) bool { return text != output.Missing }) {
					table.Add(append([]string{g.title, rows[0].name, y.name, fmt.Sprint(len(rows))}, exponents...)...)
				}
			}
		}
	}
	table.DropIfEmpty("pairs")
	return table
}
