package report

import (
	"cmp"
	"encoding/json"
	"io"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/bitset"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

// This file writes the formats for programs. They keep the names that the records have.

// Write writes the summary in one of the formats table, markdown, html, latex, csv and jsonl.
func (r *Report) Write(w io.Writer, format output.Format) error {
	switch format {
	case output.FormatHTML:
		return r.writePage(w)
	case output.FormatCSV:
		writer := output.NewCSV(w)
		return r.eachRow(func(row *row) error { return writer.Write(row.cells()) })
	case output.FormatJSONLines:
		encoder := json.NewEncoder(w)
		return r.eachRow(func(row *row) error { return encoder.Encode(row.line()) })
	case output.FormatLaTeX:
		return writeText(w, r.latex())
	case output.FormatTable:
		width, _ := output.Width(w)
		return writeText(w, r.text(width))
	default:
		return writeText(w, r.markdown())
	}
}

// WriteTrials writes every trial's record, as csv or jsonl, in the order of the rows.
func (r *Report) WriteTrials(w io.Writer, format output.Format) error {
	sink := output.NewSink(w, format)
	return r.eachRow(func(row *row) error {
		for _, record := range row.records {
			if err := sink.Add(record); err != nil {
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

// summaryLine is one line of summary.jsonl.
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
	Workers int     `json:"workers"`
	Exact   *uint64 `json:"exact"`
	bench.Summary
	Estimates []float64 `json:"estimates"`

	Protect protocol.Protect `json:"protect"`
	protocol.Spending
	Values       protocol.Values `json:"parameters,omitzero"`
	Pairs        int64           `json:"pairs,omitempty"`
	SelfReported bool            `json:"self_reported,omitempty"`
	Split        engine.Split    `json:"split,omitzero"`
	Codec        bitset.Codec    `json:"codec"`
	Order        string          `json:"order,omitempty"`
	Seed         uint64          `json:"seed"`
}

func (r *row) line() summaryLine {
	line := summaryLine{
		bench.Schema, r.source, r.cell, r.Graph, r.Nodes, r.Edges, r.Subgraph, r.Algorithm, r.Guarantee, r.Epsilon,
		r.Reduction, r.DownloadBudget, r.Parameters, r.Workers, r.Exact, r.stats, nil,
		cmp.Or(r.Protect, protocol.ProtectList), output.MostSpent(r.records), r.values, r.Pairs, r.SelfReported, r.Split, r.Codec, r.order, r.Seed,
	}
	for _, record := range r.records {
		line.Estimates = append(line.Estimates, record.Estimate)
	}
	return line
}

// measureCells returns a value and its standard error, both blank for nil.
func measureCells(name string, m *bench.Measure) []output.Cell {
	known := cmp.Or(m, new(bench.Measure))
	return output.Known(m != nil, output.Number(name, known.Value), output.Number(name+"_se", known.StdErr))
}

func spreadCells(s bench.Summary) []output.Cell {
	return []output.Cell{
		output.Number("trial_seconds_sd", s.TrialSpread.StdDev), output.Number("trial_seconds_min", s.TrialSpread.Min),
		output.Number("trial_seconds_median", s.TrialSpread.Median), output.Number("trial_seconds_max", s.TrialSpread.Max),
	}
}

// cells returns a line of summary.csv. Scripts may count its columns, so new ones go last.
func (r *row) cells() []output.Cell {
	s, relative := &r.stats, cmp.Or(r.stats.Relative, new(bench.Errors))
	overall := r.Record
	overall.Spending, overall.PeakMemoryBytes = output.MostSpent(r.records), s.PeakMemoryBytes
	return slices.Concat(
		output.SettingCells(r.Record),
		[]output.Cell{output.Text("sweep", r.source), output.Number("cell", r.cell), output.Number("trials", s.Trials)},
		measureCells("mean_estimate", &s.Estimate),
		output.Known(s.Relative != nil, slices.Concat(measureCells("relative_rmse", &relative.RMSE), measureCells("relative_mean_abs", &relative.MeanAbs))...),
		output.Known(s.Relative != nil && !relative.Undivided, slices.Concat(
			measureCells("relative_sampling", &relative.Sampling), measureCells("relative_bias", &relative.Bias), measureCells("relative_noise", &relative.Noise))...),
		output.Known(s.Absolute != nil, output.Number("l2_error", cmp.Or(s.Absolute, new(bench.Errors)).L2)),
		measureCells("upload_bytes", s.Upload), measureCells("download_bytes", s.Download),
		measureCells("publish_seconds", &s.PublishSeconds), measureCells("count_seconds", &s.CountSeconds), measureCells("trial_seconds", &s.TrialSeconds),
		output.LaterCells(overall), []output.Cell{output.Text("order", r.order), output.Text("rows", string(r.Rows))}, measureCells("absolute_rmse", rmse(s.Absolute)), spreadCells(*s),
	)
}
