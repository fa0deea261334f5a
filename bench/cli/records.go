package cli

import (
	"encoding/json"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/render"
	"github.com/grouprr/grouprr/bench/internal/report"
	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/engine"
)

// sink prints trials. The formats for programs print each at once, so that an interrupted run loses no finished trial.
// The table is printed by close.
type sink struct {
	console
	format     render.Format
	parameters []string       // that get a column of CSV
	rows       engine.RowMode // as the run asked for them
	details    bool           // adds further tables to the one for people

	csv       *render.CSV
	benchstat *render.Benchstat
	cells     []*results.Cell // one for each algorithm
}

func newSink(c console, format render.Format) *sink {
	return &sink{console: c, format: format, csv: render.NewCSV(c.out), benchstat: render.NewBenchstat(c.out)}
}

func (s *sink) add(t axes.Trial) error {
	switch s.format {
	case render.FormatJSONLines:
		return json.NewEncoder(s.out).Encode(t)
	case render.FormatCSV:
		return s.csv.Write(report.TrialRecord(&t, s.parameters))
	case render.FormatBenchstat:
		return s.benchstat.Write(report.Benchmark(&t, s.catalog, s.rows))
	}
	if len(s.cells) == 0 || s.cells[len(s.cells)-1].Algorithm != t.Algorithm {
		s.cells = append(s.cells, results.NewCell(t))
	}
	s.cells[len(s.cells)-1].Add(t)
	return nil
}

func (s *sink) close() error {
	if len(s.cells) == 0 {
		return nil
	}
	width, _ := prose.Width(s.out)
	return s.print(render.Sheet(report.Run(s.cells, s.catalog, s.details), width))
}
