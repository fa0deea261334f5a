package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/units"
)

// section is results that share their tables and plots.
type section struct {
	name, title string
	notes       []string
	cells       []*row // with trials or not
	study       *study // nil unless it is a scaling study

	race bool

	// analyse fills in the rest.
	catalog    *engine.Catalog
	rows       []*row // the cells with trials
	plotted    []*row // the rows that repeat no other
	parameters []*dimension
	varied     map[*dimension]bool // the axes
	mixed      map[*dimension]bool // not the same in all rows, though perhaps no axis
	warnings   []string
	timings    []string // a sentence for each comparison of times
	contests   []contest
	growths    []growth
	speedUps   []speedUp
	figures    []*figure
	styles     map[string]int // shared by the report's figures
}

// note adds a remark, once.
func (s *section) note(format string, args ...any) {
	if text := prose.Printable(fmt.Sprintf(format, args...)); !slices.Contains(s.notes, text) {
		s.notes = append(s.notes, text)
	}
}

func (s *section) warn(format string, args ...any) {
	s.warnings = append(s.warnings, prose.Printable(fmt.Sprintf(format, args...)))
}

func (s *section) analyse(catalog *engine.Catalog) {
	s.catalog, s.rows = catalog, where(s.cells, func(c *row) bool { return len(c.records) > 0 })
	s.plotted = where(s.rows, func(r *row) bool { return !r.repeat })
	s.parameters = parameterDimensions(s.rows, catalog)
	s.pin()

	aboutFiles := s.notes
	s.notes = nil
	s.noteSettings()
	s.noteAudits()
	s.noteOrigins()
	s.noteGaps()
	s.notes = append(s.notes, aboutFiles...)
	s.warnOfConditions()
	s.warnOfBudgets()
	s.warnOfForms()
	s.warnOfPrecision()
	if warning := unequalPrivacy(s.rows); warning != "" {
		s.warnings = append(s.warnings, warning)
	}

	if s.study != nil {
		s.planStudy()
		return
	}
	s.planFrontiers()
	s.planCurves()
	s.planParameters()
	s.planChoices()
	s.planComparisons()
	if !s.race { // whose times are of single trials
		s.planGrowth()
	}
	s.planSpeedUps(where(s.plotted, func(r *row) bool { return r.pinned[byWorkers] != "" }))
}

// noteSettings says what all rows share.
func (s *section) noteSettings() {
	var shared []string
	s.mixed = map[*dimension]bool{}
	if wanted := distinct(s.cells, func(c *row) int { return max(c.wanted, len(c.records)) }); len(wanted) == 1 {
		shared = append(shared, prose.Plural(wanted[0], "trial")+" for each cell")
	}
	for _, d := range minor {
		values := distinct(s.cells, d.words)
		s.mixed[d] = len(values) > 1 && !d.Automatic
		if len(values) == 1 && d.Role == axes.Method && !d.Automatic {
			shared = append(shared, values[0])
		}
	}
	if text := strings.Join(shared, ", "); text != "" {
		s.note("%s.", strings.ToUpper(text[:1])+text[1:])
	}
	for _, graph := range distinct(where(s.cells, func(c *row) bool { return c.Generated }), graphOf) {
		s.note("%s is a generated graph, not real data.", graph)
	}
	if subgraphs := distinct(s.cells, bySubgraph.words); len(subgraphs) == 1 {
		s.note("The estimates are of %s.", s.cells[0].Subgraph.Plural())
	}
}

// noteGaps explains each figure that the tables and plots lack.
func (s *section) noteGaps() {
	names := func(of func(*row) string, test func(*row) bool) string {
		return prose.List(distinct(where(s.rows, test), of), 6)
	}
	for _, same := range partition.By(s.rows, bySubgraph.words) {
		empty := where(same, func(r *row) bool { return r.stats.Absolute != nil && r.stats.Relative == nil })
		if graphs := distinct(empty, s.sizedGraph); len(graphs) > 0 {
			none := "are no " + same[0].Subgraph.Plural()
			if same[0].Subgraph == engine.Clustering {
				none = "is no clustering"
			}
			s.note("There %s in %s, so errors there are absolute, and left out of any plot of relative ones.",
				none, prose.List(graphs, 6))
		}
	}
	if graphs := names(graphOf, func(r *row) bool { return r.stats.Absolute == nil }); graphs != "" {
		s.note("Cells without the exact count of %s have no errors, and are on no plot of errors.", graphs)
	}
	if algorithms := names(nameOf, func(r *row) bool { return r.stats.Download == nil }); algorithms != "" {
		s.note("Cells of %s have no measured bytes, so they are on no plot of bytes and win no budget.", algorithms)
	}
	undivided := func(r *row) bool { return r.stats.Absolute != nil && r.stats.Absolute.Undivided }
	if algorithms := names(nameOf, undivided); algorithms != "" {
		s.note("The error of %s is not divided into sampling, bias and noise.", algorithms)
	}
	for _, same := range partition.By(s.rows, func(r *row) string { return r.graph + bySize.words(r) }) {
		if edges := distinct(same, func(r *row) string { return units.Count(r.Edges) }); len(edges) > 1 {
			s.note("%s names different graphs of %d nodes, with %s edges. Their cells are not compared.", same[0].graph,
				same[0].Nodes, prose.List(edges, 4))
		}
	}
	if unrun := s.unrun(); unrun > 0 {
		s.note("Incomplete: %s still to run.", prose.Plural(unrun, "trial"))
	}
}

// warnOfBudgets names the rows whose download is far from what was asked for.
func (s *section) warnOfBudgets() {
	describe := func(misses func(download, budget float64) bool) string {
		missed := where(s.rows, func(r *row) bool { return downloadAxis.has(r) && misses(*r.download(), r.DownloadBudget) })
		return prose.List(distinct(missed, func(r *row) string {
			return fmt.Sprintf("%s on %s (%s for a budget of %s)",
				r.name, s.sizedGraph(r), units.Bytes(*r.download()), units.Bytes(r.DownloadBudget))
		}), 3)
	}
	if over := describe(results.ExceedsBudget); over != "" {
		s.warn("a download is more than a tenth over its budget: %s.", over)
	}
	if under := describe(results.LeavesBudget); under != "" {
		s.note("A download is more than a tenth under its budget: %s.", under)
	}
}

func (s *section) warnOfPrecision() {
	if short := where(s.rows, func(r *row) bool { return r.imprecise }); len(short) > 0 {
		names := distinct(short, func(r *row) string { return r.name + " on " + s.sizedGraph(r) })
		s.warn("the trials of %s ran out before the precision was reached: %s.", prose.Plural(len(short), "cell"),
			prose.List(names, 3))
	}
}

func (s *section) warnOfForms() {
	var timed []Spender
	for _, r := range where(s.rows, timeAxis.has) {
		timed = append(timed, Spender{Name: r.name, Records: r.records})
	}
	if warning := UnequalForms(timed); warning != "" {
		s.warn("%s", warning)
	}
}

// sizedGraph names a row's graph, with its size where that varies.
func (s *section) sizedGraph(r *row) string {
	if s.varied[bySize] {
		return r.graph + " at " + bySize.words(r)
	}
	return r.graph
}
