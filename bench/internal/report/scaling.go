package report

import (
	"fmt"
	"math"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/results"
)

// fit returns the power law through the rows that have both quantities, or nil.
func fit(rows []*row, y, x quantity) *results.PowerLaw {
	var sizes []float64
	var costs []bench.Measure
	for _, r := range where(where(rows, x.has), y.has) {
		sizes, costs = append(sizes, x.of(r).Value), append(costs, *y.of(r))
	}
	return results.Fit(sizes, costs)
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
		facets = slices.DeleteFunc(facets, func(facet []*row) bool {
			values := distinct(facet, func(r *row) float64 { return x.of(r).Value })
			return len(distinct(facet, along[0].key)) < 2 || len(values) < 2
		})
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
	laws := map[string]*results.PowerLaw{}
	for _, rows := range partition.By(facet, nameOf) {
		laws[rows[0].name] = fit(rows, y, x)
	}
	drawn := s.addCurves(f, x, y, facet, along, func(r *row) []document.Field {
		if laws[r.name] == nil {
			return measureCells("fitted_exponent", nil)
		}
		return measureCells("fitted_exponent", &laws[r.name].Exponent)
	})
	for at, rows := range drawn {
		law := laws[rows[0].name]
		if law == nil {
			continue
		}
		line := chart.Series{Style: f.Series[at].Style, Form: chart.Guide}
		for _, end := range []*row{rows[0], rows[len(rows)-1]} {
			size := x.of(end)
			cost := law.Factor * math.Pow(size.Value, law.Exponent.Value)
			line.Points = append(line.Points, chart.At(size.Value, cost))
		}
		f.Series[at].Form = chart.Markers
		f.Series[at].Remark = unlessZero("%s, ", f.Series[at].Remark) + fmt.Sprintf("slope %.2f", law.Exponent.Value)
		f.Series = append(f.Series, line)
	}
}

// exponentsTable has a row for each algorithm and cost that has a fit. An algorithm that runs at its own size is in
// the growth of every budget, but is listed once. Lines through only two graphs are left out where others have more.
func exponentsTable(growths []growth) *document.Table {
	table := &document.Table{
		Header: []string{"problem", "algorithm", "cost", "sizes", "nodes", "edges", "pairs"}, Labels: 3,
	}
	fewest, listed := 0, map[string][][]*row{}
	for _, g := range growths {
		for _, rows := range partition.By(g.rows, nameOf) {
			fewest = max(fewest, min(3, len(rows)))
		}
	}
	for _, g := range growths {
		for _, y := range costs {
			for _, rows := range partition.By(where(g.rows, y.has), nameOf) {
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
					exponents = append(exponents, exponentText(fit(rows, y, x)))
				}
				if slices.ContainsFunc(exponents, func(text string) bool { return text != document.Missing }) {
					table.Add(append([]string{g.title, rows[0].name, y.name, fmt.Sprint(len(rows))}, exponents...)...)
				}
			}
		}
	}
	table.DropIfEmpty("pairs")
	return table
}

func exponentText(p *results.PowerLaw) string {
	switch {
	case p == nil:
		return document.Missing
	case p.Exponent.StdErr == 0:
		return fmt.Sprintf("%.2f", p.Exponent.Value)
	default:
		return fmt.Sprintf("%.2f ± %.2f", p.Exponent.Value, p.Exponent.StdErr)
	}
}
