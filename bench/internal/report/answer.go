package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/internal/units"
)

// Point is one algorithm at one size.
type Point struct {
	Nodes   int
	Edges   int64
	Seconds bench.Measure // for a trial
	Memory  int64
	Records []bench.Record
}

// Curve is one algorithm's points, from small to large. It has at least one.
type Curve struct {
	Algorithm, Name string // Name is for display
	Points          []Point
}

// Table is a part of the answer.
type Table struct {
	Name, Heading, Key string
	*document.Table
}

// Answer is the results of a study.
type Answer struct {
	Curves []Curve
	Memory int64 // of the machine; 0 if unknown
}

// Tables returns new tables on each call. Some may have no rows.
func (a Answer) Tables() []Table {
	return []Table{
		{"time", "Time against size", "The mean of publish plus count for one trial.", a.bySize(seconds, units.Seconds)},
		{
			"memory", "Memory against size", "The peak of the whole process in a trial, with its graph.",
			a.bySize(memory, units.Bytes),
		},
		{
			"growth", "Exponents, and the largest graph",
			"A cost grows as the edges to the power of its exponent, ± one standard error. Memory includes a " +
				"constant, which lowers its exponent. The largest graph is extrapolated, not run: it has the same " +
				"mean degree, and fills this machine's memory.",
			a.growthTable(),
		},
		{
			"smooth", "What smooth sensitivity costs and buys",
			"The time ratio is smooth's over clipping's. Noise is the standard deviation of the release's noise, " +
				"which one trial gives. RMSE adds the other errors of the trials to it. Both are over the exact count.",
			a.smoothTable(),
		},
	}
}

func seconds(p Point) bench.Measure { return p.Seconds }
func memory(p Point) bench.Measure  { return bench.Measure{Value: float64(p.Memory)} }

func (c Curve) last() Point { return c.Points[len(c.Points)-1] }

func (c Curve) at(nodes int) (p Point, found bool) {
	place := slices.IndexFunc(c.Points, func(p Point) bool { return p.Nodes == nodes })
	if place < 0 {
		return p, false
	}
	return c.Points[place], true
}

func (c Curve) fit(cost func(Point) bench.Measure) *results.PowerLaw {
	var sizes []float64
	var costs []bench.Measure
	for _, p := range c.Points {
		if cost(p).Value > 0 {
			sizes = append(sizes, float64(p.Edges))
			costs = append(costs, cost(p))
		}
	}
	return results.Fit(sizes, costs)
}

// bySize has a column for each algorithm and a row for each size.
func (a Answer) bySize(cost func(Point) bench.Measure, format func(float64) string) *document.Table {
	table := &document.Table{Header: []string{"nodes", "edges"}, Labels: 1}
	var sizes []Point
	for _, c := range a.Curves {
		table.Header = append(table.Header, c.Name)
		sizes = append(sizes, c.Points...)
	}
	slices.SortFunc(sizes, func(a, b Point) int { return a.Nodes - b.Nodes })
	for _, size := range slices.CompactFunc(sizes, func(a, b Point) bool { return a.Nodes == b.Nodes }) {
		cells := []string{units.Count(size.Nodes), Short(float64(size.Edges))}
		for _, c := range a.Curves {
			cell := document.Missing
			if p, found := c.at(size.Nodes); found && cost(p).Value > 0 {
				cell = format(cost(p).Value)
			}
			cells = append(cells, cell)
		}
		table.Add(cells...)
	}
	return table
}

// Short writes a size of a graph, as in 20k or 5M.
func Short(value float64) string {
	prefixes := []string{"", "k", "M", "G", "T"}
	for ; value >= 999.5 && len(prefixes) > 1; value /= 1000 {
		prefixes = prefixes[1:]
	}
	return fmt.Sprintf("%.3g%s", value, prefixes[0])
}

// largest returns the most edges with which both loading and a trial fit in memory. A trial's peak goes on along the
// line through its last two sizes, but grows at least as the graph itself does. It is 0 if a memory is unknown.
func (c Curve) largest(memory int64) (edges float64) {
	last, before := c.last(), c.Points[len(c.Points)-2]
	if memory == 0 || last.Memory == 0 {
		return 0
	}
	nodesPerEdge := float64(last.Nodes) / float64(last.Edges)
	slope := float64(last.Memory-before.Memory) / float64(last.Edges-before.Edges)
	slope = max(slope, results.GraphBytes(nodesPerEdge, 1))
	edges = min(float64(last.Edges)+float64(memory-last.Memory)/slope,
		float64(memory)/results.LoadingBytes(nodesPerEdge, 1))
	return max(edges, float64(last.Edges)) // which has run
}

// leastSizes is how many it takes to extrapolate a time, since two always lie on a line.
const leastSizes = 3

func (a Answer) growthTable() *document.Table {
	table := &document.Table{
		Header: []string{"algorithm", "time exponent", "memory exponent", "max nodes", "max edges", "its time"},
		Labels: 1,
	}
	for _, c := range a.Curves {
		law, last := c.fit(seconds), c.last()
		if law == nil {
			continue
		}
		nodes, edges, trial := document.Missing, document.Missing, document.Missing
		if growth := c.largest(a.Memory) / float64(last.Edges); growth > 0 {
			nodes, edges = Short(growth*float64(last.Nodes)), Short(growth*float64(last.Edges))
			if len(c.Points) >= leastSizes {
				trial = roughly(last.Seconds.Value * math.Pow(growth, law.Exponent.Value))
			}
		}
		table.Add(c.Name, exponentText(law), exponentText(c.fit(memory)), nodes, edges, trial)
	}
	return table
}

// roughly writes an extrapolated time in whole units.
func roughly(seconds float64) string {
	const minute, hour, day = 60, 3600, 86400
	switch {
	case seconds < 2*minute:
		return fmt.Sprintf("%.0f s", math.Ceil(seconds))
	case seconds < 2*hour:
		return fmt.Sprintf("%.0f min", seconds/minute)
	case seconds < 2*day:
		return fmt.Sprintf("%.0f h", seconds/hour)
	default:
		return fmt.Sprintf("%.0f days", seconds/day)
	}
}

// Findings returns the answer in a few sentences.
func (a Answer) Findings() (findings []string) {
	if len(a.Curves) == 0 {
		return nil
	}
	top := slices.MaxFunc(a.Curves, func(a, b Curve) int { return a.last().Nodes - b.last().Nodes }).last()
	var times, exponents []string
	mostEdges := 0.0
	for _, c := range a.Curves {
		if p, found := c.at(top.Nodes); found {
			times = append(times, units.Seconds(p.Seconds.Value)+" for "+c.Name)
		}
		if law := c.fit(seconds); law != nil {
			exponents = append(exponents, fmt.Sprintf("%s for %s", exponentText(law), c.Name))
			mostEdges = max(mostEdges, c.largest(a.Memory))
		}
	}
	findings = append(findings, fmt.Sprintf("At %s nodes and %s edges, a trial takes %s.", units.Count(top.Nodes),
		Short(float64(top.Edges)), strings.Join(times, ", ")))
	if len(exponents) > 0 {
		findings = append(findings, "Time grows as the edges to the power "+strings.Join(exponents, ", ")+".")
	}
	if pairs := a.pairs(); len(pairs) > 0 {
		findings = append(findings, pairs[len(pairs)-1].finding())
	}
	if mostEdges > 0 {
		findings = append(findings, fmt.Sprintf(
			"By extrapolation, the %s of memory on this machine could take about %s edges.",
			units.Bytes(float64(a.Memory)), Short(mostEdges)))
	}
	return findings
}
