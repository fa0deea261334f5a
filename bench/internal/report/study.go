package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/internal/units"
)

// study is the one growth that a scaling study is about. Its rows go from small to large.
type study struct {
	growth
	memory  int64 // of the machine; 0 if unknown
	stopped string
}

// onGrowingGraph is false of the cells that measure the speed-up, which alone choose their workers.
func onGrowingGraph(r *row) bool { return r.Setting.Workers == 0 }

func newStudy(g *grid, known *results.Study) *study {
	s := &study{memory: known.Memory, stopped: known.Stopped}
	facets := g.facetsOf(timeAxis, where(where(g.plotted, onGrowingGraph), timeAxis.has), bySize)
	if len(facets) == 0 {
		return s
	}
	s.rows = facets[0]
	slices.SortStableFunc(s.rows, edgesAxis.compare)
	s.title, _ = g.describe(s.rows, bySize)
	s.memory = cmp.Or(s.memory, s.rows[0].Hardware.MemoryBytes)
	if len(facets) > 1 {
		g.said.warn("More than the size varies, so the answer about growth is only for %s.", s.title)
	}
	return s
}

// The algorithms whose times and errors a study sets side by side.
const (
	smoothName = "grr-css-smooth"
	clipName   = "grr-css-clip"
)

// clipBeside returns the row of clipping at the size of a row of smooth sensitivity, and otherwise nil.
func (s *study) clipBeside(r *row) *row {
	at := slices.IndexFunc(s.rows, func(clip *row) bool { return algorithmOf(clip) == clipName && clip.Nodes == r.Nodes })
	if algorithmOf(r) != smoothName || at < 0 {
		return nil
	}
	return s.rows[at]
}

// slowdown is the time of smooth sensitivity over that of clipping.
func (s *study) slowdown() quantity {
	ratio := func(r *row) *bench.Measure {
		if clip := s.clipBeside(r); clip != nil {
			return new(timeAxis.of(r).Over(*timeAxis.of(clip)))
		}
		return nil
	}
	q := costQuantity("smooth-over-clip", "time_ratio", "time of smooth / time of clipping", plain, ratio)
	q.Linear = true
	return q
}

func plotStudy(p *plotter) {
	errors := errorQuantity(errorAxis.column, errorAxis.Axis, func(r *row) *bench.Errors {
		if algorithmOf(r) != smoothName && algorithmOf(r) != clipName {
			return nil
		}
		return r.Summary().Relative
	})
	along := []*dimension{bySize}
	for _, y := range []quantity{timeAxis, memoryAxis, p.study.slowdown(), errors} {
		if facet := where(p.study.rows, y.has); len(distinct(facet, bySize.key)) > 1 {
			p.add(kindOf(y, edgesAxis), timeTopic, facet, along...).addCurves(edgesAxis, y, facet, along, nil)
		}
	}
}

func (s *study) tables() []*document.Table {
	return []*document.Table{
		s.costTable(timeAxis, "Time against size", "The mean of publish plus count for one trial."),
		s.costTable(memoryAxis, "Memory against size", "The peak of the whole process in a trial, with its graph."),
		s.largestTable(),
		s.smoothTable(),
	}
}

// costTable has a column for each algorithm and a row for each size.
func (s *study) costTable(cost quantity, heading, key string) *document.Table {
	names := distinct(s.rows, nameOf)
	table := &document.Table{
		Name: cost.name, Heading: heading, Key: key,
		Header: append([]string{"problem", "nodes", "edges"}, names...), Labels: 2,
	}
	for _, same := range partition.By(s.rows, func(r *row) int { return r.Nodes }) {
		cells := slices.Repeat([]string{document.Missing}, len(names))
		for _, r := range same {
			cells[slices.Index(names, r.name)] = cost.text(r)
		}
		table.Add(append([]string{s.title, units.Count(same[0].Nodes), edgesAxis.text(same[0])}, cells...)...)
	}
	return table
}

// mostEdges is how large a graph an algorithm could take on this machine, or 0 if that is not known.
func (s *study) mostEdges(law timeLaw) float64 {
	last := len(law.rows) - 1
	return results.MostEdges(law.rows[last-1].Cell, law.rows[last].Cell, s.memory)
}

func (s *study) largestTable() *document.Table {
	table := &document.Table{
		Name: "growth", Heading: "Exponents, and the largest graph",
		Key: "A cost grows as the edges to the power of its exponent, ± one standard error. Memory includes a " +
			"constant, which lowers its exponent. The largest graph is extrapolated, not run: it has the same " +
			"mean degree, and fills this machine's memory.",
		Header: []string{"problem", "algorithm", "time exponent", "memory exponent", "max nodes", "max edges", "its time"},
		Labels: 2,
	}
	for _, law := range s.timeLaws() {
		last := law.rows[len(law.rows)-1]
		cells := map[string]string{
			"problem": s.title, "algorithm": last.name, "time exponent": exponentText(law.PowerLaw),
			"memory exponent": exponentText(fit(law.rows, memoryAxis, edgesAxis)),
		}
		if factor := s.mostEdges(law) / float64(last.Edges); factor > 0 {
			cells["max nodes"] = short(factor * float64(last.Nodes))
			cells["max edges"] = short(factor * float64(last.Edges))
			if len(law.rows) >= leastSizes && !slices.ContainsFunc(law.rows, (*row).TimedWhileBusy) {
				cells["its time"] = roughTime(timeAxis.of(last).Value * math.Pow(factor, law.Exponent.Value))
			}
		}
		table.AddNamed(cells)
	}
	return table
}

// relativeError is zero without an exact count.
func relativeError(r *row) bench.Interval {
	return cmp.Or(r.Summary().Relative, new(bench.Errors)).Expected
}

func (s *study) smoothTable() *document.Table {
	table := &document.Table{
		Name: "smooth", Heading: "What smooth sensitivity costs and buys",
		Key: "The time ratio is smooth's over clipping's. Noise is the standard deviation of the release's noise, " +
			"which one trial gives. RMSE adds the other errors of the trials to it. Both are over the exact count.",
		Header: []string{"problem", "nodes", "time ratio", "smooth noise", "clip noise", "smooth RMSE", "clip RMSE"},
		Labels: 2,
	}
	for _, smooth := range where(s.rows, s.slowdown().has) {
		clip := s.clipBeside(smooth)
		table.Add(s.title, units.Count(smooth.Nodes), measureText(*s.slowdown().of(smooth)),
			units.Number(smooth.RelativeNoise()), units.Number(clip.RelativeNoise()),
			intervalText(relativeError(smooth)), intervalText(relativeError(clip)))
	}
	return table
}

func studyFindings(a *analysis) []string {
	s := a.study
	all := []string{s.timesFinding(), s.exponentsFinding(), s.smoothFinding(), s.memoryFinding()}
	for _, u := range a.speedUps {
		all = append(all, u.finding())
	}
	for _, c := range where(where(a.cells, onGrowingGraph), isAbsent) {
		all = append(all, c.name+" dropped out at "+units.Count(c.Nodes)+" nodes: "+c.reason()+".")
	}
	all = append(all, prose.Printable(s.stopped))
	return slices.DeleteFunc(all, func(finding string) bool { return finding == "" })
}

// Each of these findings is empty where the study has not come far enough for it.

func (s *study) timesFinding() string {
	if len(s.rows) == 0 {
		return ""
	}
	largest := s.rows[len(s.rows)-1]
	var times []string
	for _, rows := range partition.By(s.rows, nameOf) {
		if last := rows[len(rows)-1]; last.Nodes == largest.Nodes {
			times = append(times, timeAxis.text(last)+" for "+last.name)
		}
	}
	return fmt.Sprintf("At %s nodes and %s edges, a trial takes %s.", units.Count(largest.Nodes),
		edgesAxis.text(largest), strings.Join(times, ", "))
}

func (s *study) exponentsFinding() string {
	exponents := distinct(s.timeLaws(), timeLaw.String)
	return unlessEmpty("Time grows as the edges to the power %s.", strings.Join(exponents, ", "))
}

func (s *study) smoothFinding() string {
	paired := where(s.rows, s.slowdown().has)
	if len(paired) == 0 {
		return ""
	}
	smooth := paired[len(paired)-1]
	text := fmt.Sprintf("At %s nodes, smooth sensitivity takes %s times as long as clipping",
		units.Count(smooth.Nodes), measureText(*s.slowdown().of(smooth)))
	if clipError := relativeError(s.clipBeside(smooth)); clipError.Value != 0 {
		text += fmt.Sprintf(", and its RMSE is %s times the exact count where clipping's is %s",
			intervalText(relativeError(smooth)), intervalText(clipError))
	}
	return text + "."
}

func (s *study) memoryFinding() string {
	edges := 0.0
	for _, law := range s.timeLaws() {
		edges = max(edges, s.mostEdges(law))
	}
	if edges == 0 {
		return ""
	}
	return fmt.Sprintf("By extrapolation, the %s of memory on this machine could take about %s edges.",
		units.Bytes(float64(s.memory)), short(edges))
}
