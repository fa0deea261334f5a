package report

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/units"
)

// This file decides which plots a sweep gets; plot.go draws them.

// quantity is what one axis of a plot shows. A value of zero is not plotted.
type quantity struct {
	name, label string
	tick        func(float64) string
	of          func(row) bench.Measure
}

func plain(value float64) string { return fmt.Sprintf("%g", value) }

func exactly[T int | float64](of func(*bench.Record) T) func(row) bench.Measure {
	return func(r row) bench.Measure { return bench.Measure{Value: float64(of(r.first()))} }
}

var (
	errorAxis = quantity{"error", "RMSE / exact count", plain, func(r row) bench.Measure { return cmp.Or(r.Relative, new(bench.Errors)).RMSE }}
	timeAxis  = quantity{"time", "time per trial (publish + count)", units.Seconds, func(r row) bench.Measure { return r.TrialSeconds }}

	downloadAxis = quantity{"download", "measured download per user", units.Bytes, func(r row) bench.Measure { return *cmp.Or(r.Download, new(bench.Measure)) }}
	uploadAxis   = quantity{"upload", "measured upload per user", units.Bytes, func(r row) bench.Measure { return *cmp.Or(r.Upload, new(bench.Measure)) }}

	reductionAxis = quantity{"reduction", "nominal reduction R", plain, exactly(func(r *bench.Record) float64 { return r.Reduction })}
	epsilonAxis   = quantity{"epsilon", "privacy budget ε", plain, exactly(func(r *bench.Record) float64 { return r.Epsilon })}
	nodesAxis     = quantity{"nodes", "nodes n", units.Number, exactly(func(r *bench.Record) int { return r.Nodes })}
	workersAxis   = quantity{"workers", "workers", plain, exactly(func(r *bench.Record) int { return r.Workers })}
)

// sweepAxis is an axis of the spec.
type sweepAxis int

const (
	communication sweepAxis = iota
	epsilon
	nodes
	workers
)

// forget clears the axis in a cell, so that cells which differ only along it become equal.
func (a sweepAxis) forget(c cell) cell {
	switch c.Index, c.Algorithm = 0, (engine.Algorithm{}); a {
	case communication:
		c.Reduction, c.DownloadBudget = 0, 0
	case epsilon:
		c.Epsilon = 0
	case nodes:
		c.Nodes = 0
	case workers:
		c.Workers = 0
	}
	return c
}

func (a sweepAxis) length(cells []cell) int {
	values := map[float64]bool{}
	for _, c := range cells {
		values[[]float64{communication: c.Reduction + c.DownloadBudget, epsilon: c.Epsilon, nodes: float64(c.Nodes), workers: float64(c.Workers)}[a]] = true
	}
	return len(values)
}

// curves lists the plots, each drawn where the spec has several values along its axis.
var curves = []struct {
	y, x  quantity
	along sweepAxis
}{
	{errorAxis, downloadAxis, communication},
	{errorAxis, uploadAxis, communication},
	{errorAxis, reductionAxis, communication},
	{downloadAxis, reductionAxis, communication},
	{errorAxis, epsilonAxis, epsilon},
	{errorAxis, nodesAxis, nodes},
	{timeAxis, nodesAxis, nodes},
	{timeAxis, workersAxis, workers},
}

// Limits that keep a report readable. The tables have every row regardless.
const (
	mostOfAKind = 12
	mostLines   = 8
)

// groupBy splits rows by a key, in the order in which the keys first occur.
func groupBy[K comparable](rows []row, key func(row) K) (groups [][]row) {
	at := map[K]int{}
	for _, r := range rows {
		if _, seen := at[key(r)]; !seen {
			at[key(r)], groups = len(groups), append(groups, nil)
		}
		groups[at[key(r)]] = append(groups[at[key(r)]], r)
	}
	return groups
}

func algorithmOf(r row) engine.Algorithm { return r.cell.Algorithm }

func (r *Report) draw() error {
	taken := map[string]bool{}
	for _, s := range r.sections {
		s.planCurves()
		s.planSplits()
		for _, f := range s.Figures {
			if len(r.sections) > 1 {
				f.File = s.Name + "-" + f.File
			}
			f.File = uniqueFileName(f.File, taken)
			if err := f.render(); err != nil {
				return fmt.Errorf("drawing %s: %w", f.File, err)
			}
		}
	}
	return nil
}

var notInFileName = regexp.MustCompile(`[^a-z0-9]+`)

func uniqueFileName(wish string, taken map[string]bool) string {
	base := fmt.Sprintf("%.120s", strings.Trim(notInFileName.ReplaceAllString(strings.ToLower(wish), "-"), "-"))
	name := base
	for count := 2; taken[name]; count++ {
		name = fmt.Sprint(base, "-", count)
	}
	taken[name] = true
	return name
}

// planCurves gives each setting of the other axes its own plot, and each release where there are many algorithms.
func (s *section) planCurves() {
	onePoint := max(communication.length(s.cells), epsilon.length(s.cells), nodes.length(s.cells)) < 2
	for kind, c := range curves {
		if c.along.length(s.cells) < 2 && (!onePoint || kind > 1) {
			continue
		}
		rows := slices.DeleteFunc(slices.Clone(s.rows), func(r row) bool { return c.x.of(r).Value <= 0 || c.y.of(r).Value <= 0 })
		crowded := len(groupBy(rows, algorithmOf)) > mostLines
		groups := groupBy(rows, func(r row) cell {
			facet := c.along.forget(r.cell)
			if crowded {
				facet.Algorithm.Release = r.cell.Algorithm.Release
			}
			return facet
		})
		if len(groups) > mostOfAKind {
			s.note("Only the first %d of %d plots of %s against %s are drawn.", mostOfAKind, len(groups), c.y.name, c.x.name)
		}
		for _, group := range groups[:min(len(groups), mostOfAKind)] {
			title, file := s.describe(group[0], c.along)
			if release := string(group[0].cell.Algorithm.Release); crowded {
				title, file = title+", "+release+" release", file+"-"+release
			}
			f := &figure{Title: title, File: c.y.name + "-vs-" + c.x.name + "-" + file, x: c.x, y: c.y}
			for _, line := range groupBy(group, algorithmOf) {
				f.addCurve(line)
			}
			s.Figures = append(s.Figures, f)
		}
	}
}

// planSplits shows the sources of the error for each graph and subgraph, at the largest size and the setting
// nearest the paper's usual one.
func (s *section) planSplits() {
	rows := slices.DeleteFunc(slices.Clone(s.rows), func(r row) bool { return r.Relative == nil || r.Relative.RMSE.Value == 0 })
	for _, graph := range groupBy(rows, func(r row) cell { return cell{Graph: r.cell.Graph, Subgraph: r.cell.Subgraph} }) {
		settings := groupBy(graph, func(r row) cell { return workers.forget(r.cell) })
		far := func(value, from float64) float64 { return max(value/from, from/max(value, 1e-300)) }
		chosen := slices.MinFunc(settings, func(a, b []row) int {
			x, y := a[0].first(), b[0].first()
			return cmp.Or(y.Nodes-x.Nodes, cmp.Compare(far(x.Epsilon, 1), far(y.Epsilon, 1)),
				cmp.Compare(far(x.Reduction, engine.DefaultReduction), far(y.Reduction, engine.DefaultReduction)))
		})
		title, _ := s.describe(chosen[0], workers)
		f := &figure{Title: title, File: "error-split-" + chosen[0].first().Graph, x: quantity{label: "part of the error / exact count", tick: plain}}
		for _, same := range groupBy(chosen, algorithmOf) {
			f.addSplit(same[0])
		}
		s.Figures = append(s.Figures, f)
	}
}

// describe returns a plot's title, which has the settings that it holds fixed, and a part of its file name,
// which has those among them that the sweep varies.
func (s *section) describe(r row, along sweepAxis) (title, file string) {
	first := r.first()
	title, file = fmt.Sprintf("%.60s, %ss", output.Printable(first.Graph), first.Subgraph), first.Graph
	if slices.ContainsFunc(s.cells, func(c cell) bool { return c.Subgraph != first.Subgraph }) {
		file += " " + string(first.Subgraph)
	}
	for _, axis := range []struct {
		sweepAxis
		text   string
		always bool
	}{
		{nodes, fmt.Sprint("n = ", first.Nodes), r.cell.Nodes != 0},
		{epsilon, fmt.Sprint("ε = ", first.Epsilon), true},
		{communication, r.cell.Communication(), true},
		{workers, fmt.Sprint(first.Workers, " workers"), false},
	} {
		varies := axis.length(s.cells) > 1
		if axis.sweepAxis == along && (varies || along == workers) {
			continue
		}
		if axis.always || varies {
			title += ", " + axis.text
		}
		if varies {
			file += " " + strings.Replace(axis.text, "ε", "epsilon", 1)
		}
	}
	return title, file
}
