package report

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/render"
	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

// This file writes the formats for programs. They keep the names that the records have.

// Write writes the summary in one of the formats table, markdown, html, latex, csv and jsonl.
func (r *Report) Write(w io.Writer, format render.Format) error {
	switch format {
	case render.FormatHTML:
		return r.writePage(w)
	case render.FormatCSV:
		writer := render.NewCSV(w)
		parameters := parameterNames(r.rows())
		return r.eachRow(func(row *row) error {
			return writer.Write(WithAxes(row.cells(), &row.Trial, parameters))
		})
	case render.FormatJSONLines:
		return r.eachRow(func(row *row) error { return row.writeLine(w) })
	case render.FormatLaTeX:
		return writeText(w, r.latex())
	case render.FormatTable:
		width, _ := prose.Width(w)
		return writeText(w, r.text(width))
	default:
		return writeText(w, r.markdown())
	}
}

// WriteTrials writes every trial's record, as csv or jsonl, in the order of the rows.
func (r *Report) WriteTrials(w io.Writer, format render.Format) error {
	sink := NewSink(w, format)
	sink.Parameters = parameterNames(r.rows())
	return r.eachRow(func(row *row) error {
		for _, t := range row.trials {
			if err := sink.Add(t); err != nil {
				return err
			}
		}
		return nil
	})
}

func (r *Report) eachRow(visit func(*row) error) error {
	for _, s := range r.sections {
		for _, row := range s.rows {
			if err := visit(row); err != nil {
				return err
			}
		}
	}
	return nil
}

// summaryLine is the start of a line of summary.jsonl. The axes that it lacks follow.
type summaryLine struct {
	Schema         int              `json:"schema"`
	Sweep          string           `json:"sweep"`
	Cell           int              `json:"cell"`
	Graph          string           `json:"graph"`
	Nodes          int              `json:"nodes"`
	Edges          int64            `json:"edges"`
	Subgraph       engine.Subgraph  `json:"subgraph"`
	Algorithm      engine.Algorithm `json:"algorithm"`
	Guarantee      engine.Guarantee `json:"guarantee"`
	Epsilon        float64          `json:"epsilon"`
	Reduction      float64          `json:"reduction,omitempty"`
	DownloadBudget float64          `json:"download_budget,omitempty"`
	engine.Parameters
	Workers    int      `json:"workers"`
	Exact      *uint64  `json:"exact"`
	ExactValue *float64 `json:"exact_value"`
	bench.Summary
	Estimates []float64 `json:"estimates"`

	Protect protocol.Protect `json:"protect"`
	protocol.Spending
	Values       protocol.Values `json:"parameters,omitzero"`
	Pairs        int64           `json:"pairs,omitempty"`
	SelfReported bool            `json:"self_reported,omitempty"`
	Split        engine.Split    `json:"split,omitzero"`
	Codec        bitset.Codec    `json:"codec"`
	Seed         uint64          `json:"seed"`
	TimedTrials  int             `json:"timed_trials"`
	FreshTrials  int             `json:"fresh_trials,omitempty"`
	Audit        axes.Audit      `json:"audit,omitzero"`
}

func (r *row) line() summaryLine {
	line := summaryLine{
		Schema: bench.Schema, Sweep: r.source, Cell: r.cell,
		Graph: r.Graph, Nodes: r.Nodes, Edges: r.Edges, Pairs: r.Pairs, Subgraph: r.Subgraph, Exact: r.Exact,
		ExactValue: r.Truth(),
		Algorithm:  r.Algorithm, Guarantee: r.Guarantee, SelfReported: r.SelfReported,
		Epsilon: r.Epsilon, Protect: cmp.Or(r.Protect, protocol.ProtectList), Spending: MostSpent(r.records),
		Reduction: r.Reduction, DownloadBudget: r.DownloadBudget, Parameters: r.Parameters, Values: r.values,
		Split: r.Split, Codec: r.Codec, Seed: r.Seed, Workers: r.Workers,
		Summary: r.stats, TimedTrials: r.timed, FreshTrials: r.fresh, Audit: r.Audit,
	}
	for _, record := range r.records {
		line.Estimates = append(line.Estimates, record.Estimate)
	}
	return line
}

// writeLine writes a line of summary.jsonl.
func (r *row) writeLine(w io.Writer) error {
	text, err := json.Marshal(r.line())
	if err != nil {
		return err
	}
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(text, &fields); err != nil {
		return err
	}
	text = bytes.TrimSuffix(text, []byte("}"))
	for _, a := range axes.All {
		value := []byte(a.Value(&r.Trial))
		if fields[a.Name] != nil || len(value) == 0 {
			continue
		}
		if !a.Numeric {
			value, _ = json.Marshal(string(value)) // any text has a form
		}
		text = fmt.Appendf(text, ",%q:%s", a.Name, value)
	}
	return writeText(w, string(text)+"}\n")
}

// measureCells returns a value and its standard error, both blank for nil.
func measureCells(name string, m *bench.Measure) []document.Field {
	known := cmp.Or(m, new(bench.Measure))
	return document.Known(m != nil, document.Number(name, known.Value), document.Number(name+"_se", known.StdErr))
}

// expectedCells returns the errors that tables and plots show.
func expectedCells(s bench.Summary) []document.Field {
	cells := func(name string, errors *bench.Errors) []document.Field {
		i := cmp.Or(errors, new(bench.Errors)).Expected
		return slices.Concat(
			document.Known(errors != nil, measureCells(name, &i.Measure)...),
			document.Known(i.High != 0, document.Number(name+"_low", i.Low), document.Number(name+"_high", i.High)))
	}
	return append(cells("expected_relative_rmse", s.Relative), cells("expected_absolute_rmse", s.Absolute)...)
}

func spreadCells(s bench.Summary) []document.Field {
	return []document.Field{
		document.Number("trial_seconds_sd", s.TrialSpread.StdDev), document.Number("trial_seconds_min", s.TrialSpread.Min),
		document.Number("trial_seconds_median", s.TrialSpread.Median),
		document.Number("trial_seconds_max", s.TrialSpread.Max),
	}
}

// cells returns a line of summary.csv. Scripts may count its columns, so new ones go last.
func (r *row) cells() []document.Field {
	s, relative := &r.stats, cmp.Or(r.stats.Relative, new(bench.Errors))
	overall := r.Record
	overall.Spending, overall.PeakMemoryBytes = MostSpent(r.records), s.PeakMemoryBytes
	return slices.Concat(
		SettingCells(r.Record),
		[]document.Field{document.Text("sweep", r.source), document.Number("cell", r.cell), document.Number("trials", s.Trials)},
		measureCells("mean_estimate", &s.Estimate),
		document.Known(s.Relative != nil, slices.Concat(
			measureCells("relative_rmse", &relative.RMSE), measureCells("relative_mean_abs", &relative.MeanAbs))...),
		document.Known(s.Relative != nil && !relative.Undivided, slices.Concat(
			measureCells("relative_sampling", &relative.Sampling), measureCells("relative_bias", &relative.Bias),
			measureCells("relative_noise", &relative.Noise))...),
		document.Known(s.Absolute != nil, document.Number("l2_error", cmp.Or(s.Absolute, new(bench.Errors)).L2)),
		measureCells("upload_bytes", s.Upload), measureCells("download_bytes", s.Download),
		measureCells("publish_seconds", &s.PublishSeconds), measureCells("count_seconds", &s.CountSeconds),
		measureCells("trial_seconds", &s.TrialSeconds),
		LaterCells(overall),
		[]document.Field{document.Text("order", r.Order), document.Text("rows", axes.Rows.Value(&r.Trial))},
		measureCells("absolute_rmse", rmse(s.Absolute)), spreadCells(*s),
		[]document.Field{document.Number("timed_trials", r.timed)}, AuditCells(r.Audit), TruthCells(r.Record),
		expectedCells(*s), []document.Field{document.Number("fresh_trials", r.fresh)},
	)
}
