package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/chart"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/results"
)

// This file says how time and memory grow with the size of the graph.

var (
	costs = []quantity{timeAxis, memoryAxis}
	sizes = []quantity{nodesAxis, edgesAxis, pairsAxis}
)

// leastSizes is how many it takes to trust a line through them, since two always lie on one.
const leastSizes = 3

// fit returns the power law through the rows that have both quantities, or nil.
func fit(rows []*row, y, x quantity) *results.PowerLaw {
	var xs []float64
	var ys []bench.Measure
	for _, r := range rows {
		if x.has(r) && y.has(r) {
			xs = append(xs, x.of(r).Value)
			ys = append(ys, *y.of(r))
		}
	}
	return results.Fit(xs, ys)
}

func exponentText(law *results.PowerLaw) string {
	switch {
	case law == nil:
		return document.Missing
	case law.Exponent.StdErr == 0:
		return fmt.Sprintf("%.2f", law.Exponent.Value)
	default:
		return fmt.Sprintf("%.2f ± %.2f", law.Exponent.Value, law.Exponent.StdErr)
	}
}

// growth is rows that differ in the size of their graph.
type growth struct {
	title string
	rows  []*row
}

// waysToGrow returns the dimensions along which sizes differ: within a graph, and across all graphs.
func waysToGrow(g *grid) [][]*dimension {
	ways := [][]*dimension{{bySize}, {byGraph, bySize}}
	return partition.Where(ways, func(along []*dimension) bool { return g.varied[along[0]] })
}

func growths(g *grid) (all []growth) {
	for _, along := range waysToGrow(g) {
		for _, facet := range g.facets(g.plotted, along...) {
			facet = g.timedAlike(facet, along)
			if len(distinct(facet, along[0].key)) > 1 {
				title, _ := g.describe(facet, along...)
				all = append(all, growth{acrossGraphs(along, ", ") + title, facet})
			}
		}
	}
	return all
}

// acrossGraphs stands in for the graph's name in a plot that has several.
func acrossGraphs(along []*dimension, separator string) string {
	if slices.Contains(along, byGraph) {
		return "all graphs" + separator
	}
	return ""
}

// timeLaw is how one algorithm's time grows with the edges.
type timeLaw struct {
	*results.PowerLaw
	rows []*row
}

func (l timeLaw) String() string { return exponentText(l.PowerLaw) + " for " + l.rows[0].name }

// timeLaws leaves out the algorithms whose sizes lie too close together.
func (g growth) timeLaws() (laws []timeLaw) {
	for _, rows := range partition.By(g.rows, nameOf) {
		if law := fit(rows, timeAxis, edgesAxis); law != nil {
			laws = append(laws, timeLaw{law, rows})
		}
	}
	return laws
}

// finding is empty unless some algorithm has enough sizes.
func (g growth) finding() string {
	laws := partition.Where(g.timeLaws(), func(l timeLaw) bool { return len(l.rows) >= leastSizes })
	if len(laws) == 0 {
		return ""
	}
	slices.SortStableFunc(laws, func(a, b timeLaw) int { return cmp.Compare(a.Exponent.Value, b.Exponent.Value) })
	text := fmt.Sprintf("%s: time grows as the edges to the power %v", g.title, laws[0])
	if len(laws) > 1 {
		text += fmt.Sprintf(", and up to %v", laws[len(laws)-1])
	}
	return text + "."
}

// exponentsTable has a row for each algorithm and cost that has a fit. An algorithm that runs at its own size is in
// the growth of every budget, but is listed once. Lines through only two graphs are left out where others have more.
func exponentsTable(growths []growth) *document.Table {
	table := &document.Table{
		Name: "exponents", Heading: "Fitted exponents",
		Key: "The cost grows as the nodes, the edges or the pairs of low neighbours to this power: " +
			"the slope of a least-squares line through the logarithms.",
		Header: []string{"problem", "algorithm", "cost", "sizes", "nodes", "edges", "pairs"}, Labels: 3,
	}
	fewest := 0
	for _, g := range growths {
		for _, rows := range partition.By(g.rows, nameOf) {
			fewest = max(fewest, min(leastSizes, len(rows)))
		}
	}
	listed := map[string][][]*row{} // by cost
	for _, g := range growths {
		for _, y := range costs {
			for _, rows := range partition.By(where(g.rows, y.has), nameOf) {
				tooFew := len(rows) < fewest && len(distinct(rows, graphOf)) > 1
				same := func(other []*row) bool { return slices.Equal(other, rows) }
				if tooFew || slices.ContainsFunc(listed[y.name], same) {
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

// mostOfAScaling limits each of the many kinds of scaling plot. Time against nodes on one graph has mostOfAKind.
const mostOfAScaling = 4

// plotGrowth draws each cost against each measure of size.
func plotGrowth(p *plotter) {
	if p.race {
		return
	}
	for _, along := range waysToGrow(p.grid) {
		for _, y := range costs {
			for _, x := range sizes {
				plotCost(p, y, x, along)
			}
		}
	}
}

func plotCost(p *plotter, y, x quantity, along []*dimension) {
	rows := where(p.plotted, x.has)
	facets := drawable(p.grid, rows, y, x, along)
	isMain := kindOf(y, x) == kindOf(timeAxis, nodesAxis) && len(along) == 1
	most := mostOfAKind
	if !isMain {
		most = mostOfAScaling
		facets = partition.Where(facets, func(facet []*row) bool {
			values := distinct(facet, func(r *row) float64 { return x.of(r).Value })
			return len(distinct(facet, along[0].key)) > 1 && len(values) > 1
		})
	}
	if len(facets) > most {
		p.said.note("Of the plots of time and memory against size, only the first of each kind are drawn. " +
			"The table of exponents has all.")
	}
	fill := func(f *figure, y quantity, facet []*row) { f.addFits(y, x, facet, along) }
	for _, facet := range first(facets, most) {
		f := p.add(kindOf(y, x)+"-"+acrossGraphs(along, ""), timeTopic, facet, along...)
		f.Title = acrossGraphs(along, ", ") + f.Title
		fill(f, y, facet)
	}
	if isMain && isCrowded(rows) {
		p.thinOut(facets, y, x, along, fill)
	}
}

// addFits adds each algorithm's points, with its fitted line in place of one that joins them.
func (f *figure) addFits(y, x quantity, facet []*row, along []*dimension) {
	laws := map[string]*results.PowerLaw{}
	for _, rows := range partition.By(facet, nameOf) {
		laws[rows[0].name] = fit(rows, y, x)
	}
	drawn := f.addCurves(x, y, facet, along, func(r *row) document.Record {
		if laws[r.name] == nil {
			return measureFields("fitted_exponent", nil)
		}
		return measureFields("fitted_exponent", &laws[r.name].Exponent)
	})
	for at, rows := range drawn {
		law := laws[rows[0].name]
		if law == nil {
			continue
		}
		points := &f.Series[at]
		points.Form = chart.Markers
		points.Remark = unlessEmpty("%s, ", points.Remark) + fmt.Sprintf("slope %.2f", law.Exponent.Value)
		from, to := x.of(rows[0]).Value, x.of(rows[len(rows)-1]).Value
		f.Series = append(f.Series, chart.Series{
			Style: points.Style, Form: chart.Guide,
			Points: []chart.Point{chart.At(from, law.At(from)), chart.At(to, law.At(to))},
		})
	}
}
