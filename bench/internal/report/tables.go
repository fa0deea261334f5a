package report

import (
	"cmp"
	_ "embed"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html/template"
	"io"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/units"
)

const legend = "Errors are relative to the exact count, except ℓ2, which sums over the trials (the paper has 10); ± and the bars in plots are one standard error. " +
	"Sampling, bias and noise are the error's sources: round 1, clipping, and the release. " +
	"Bytes are per user, and time is publish plus count per trial. " +
	"Guarantees: proven is ε-edge LDP with a proof; as-published follows its paper, whose noise does not cover every neighbour list; none adds no noise to the count."

//go:embed page.html
var pageText string

var page = template.Must(template.New("page").Parse(pageText))

// Write writes the summary in one of the formats html, markdown, csv and jsonl.
func (r *Report) Write(w io.Writer, format output.Format) error {
	switch format {
	case output.FormatHTML:
		return page.Execute(w, struct {
			Sections []*section
			Legend   string
		}{r.sections, legend})
	case output.FormatCSV:
		writer := output.NewCSV(w)
		return r.eachRow(func(s *section, row row) error { return writer.Write(row.cells(s.Name)) })
	case output.FormatJSONLines:
		encoder := json.NewEncoder(w)
		return r.eachRow(func(s *section, row row) error { return encoder.Encode(row.line(s.Name)) })
	default:
		_, err := io.WriteString(w, r.markdown())
		return err
	}
}

// WriteTrials writes every trial's record, as csv or jsonl, in the order of the spec.
func (r *Report) WriteTrials(w io.Writer, format output.Format) error {
	sink := output.NewSink(w, format)
	return r.eachRow(func(_ *section, row row) error {
		for _, record := range row.records {
			if err := sink.Add(record); err != nil {
				return err
			}
		}
		return nil
	})
}

func (r *Report) eachRow(visit func(*section, row) error) error {
	for _, s := range r.sections {
		for _, row := range s.rows {
			if err := visit(s, row); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *Report) markdown() string {
	var text strings.Builder
	for _, s := range r.sections {
		text.WriteString("## " + output.Markdown(s.Title) + "\n\n")
		for _, note := range s.Notes {
			text.WriteString("- " + output.Markdown(note) + "\n")
		}
		text.WriteString("\n" + s.Table().Markdown() + "\n")
	}
	return text.String() + legend + "\n"
}

// Table returns the section's rows for people to read, without the settings that all rows share.
func (s *section) Table() *output.Table {
	table := &output.Table{Labels: 7, Header: []string{
		"graph", "subgraph", "algorithm", "guarantee", "ε", "communication", "parameters", "nodes", "workers", "trials",
		"RMSE", "mean error", "ℓ2", "sampling", "bias", "noise", "upload", "download", "time",
	}}
	for _, row := range s.rows {
		first, split := row.first(), []string{output.Missing, output.Missing, output.Missing}
		if e := row.Relative; e != nil {
			split = []string{units.Number(e.Sampling.Value), units.Number(e.Bias.Value), units.Number(e.Noise.Value)}
		}
		table.Add(slices.Concat(
			[]string{
				first.Graph, string(first.Subgraph), first.Algorithm.String(), string(first.Guarantee), fmt.Sprint(first.Epsilon),
				row.cell.Communication(), output.Parameters(first.Parameters), units.Count(first.Nodes), fmt.Sprint(first.Workers), fmt.Sprint(row.Trials),
			},
			output.ErrorCells(row.Summary), split,
			[]string{output.Bytes(row.Upload), output.Bytes(row.Download), units.Seconds(row.TrialSeconds.Value)},
		)...)
	}
	for _, name := range []string{"subgraph", "workers", "trials"} {

		if len(s.rows) > 0 && (name != "trials" || s.rows[0].Trials == s.rows[0].wanted) {
			table.DropIfConstant(name)
		}
	}
	return table
}

// Image returns the figure as a data address. Shown through an img element, an SVG can run nothing.
func (f *figure) Image() template.URL {
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(f.svg))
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
}

func (r row) line(sweep string) summaryLine {
	f := r.first()
	line := summaryLine{
		bench.Schema, sweep, r.cell.Index, f.Graph, f.Nodes, f.Edges, f.Subgraph, f.Algorithm, f.Guarantee, f.Epsilon,
		f.Reduction, f.DownloadBudget, f.Parameters, f.Workers, f.Exact, r.Summary, nil,
	}
	for _, record := range r.records {
		line.Estimates = append(line.Estimates, record.Estimate)
	}
	return line
}

func (r row) cells(sweep string) []output.Cell {
	measure := func(name string, m bench.Measure) []output.Cell {
		return []output.Cell{output.Number(name, m.Value), output.Number(name+"_se", m.StdErr)}
	}
	relative, none := cmp.Or(r.Relative, new(bench.Errors)), new(bench.Measure)
	return slices.Concat(
		output.SettingCells(*r.first()),
		[]output.Cell{output.Text("sweep", sweep), output.Number("cell", r.cell.Index), output.Number("trials", r.Trials)},
		measure("mean_estimate", r.Estimate),
		output.Known(r.Relative != nil, slices.Concat(
			measure("relative_rmse", relative.RMSE), measure("relative_mean_abs", relative.MeanAbs), measure("relative_sampling", relative.Sampling),
			measure("relative_bias", relative.Bias), measure("relative_noise", relative.Noise))...),
		output.Known(r.Absolute != nil, output.Number("l2_error", cmp.Or(r.Absolute, new(bench.Errors)).L2)),
		output.Known(r.Upload != nil, slices.Concat(measure("upload_bytes", *cmp.Or(r.Upload, none)), measure("download_bytes", *cmp.Or(r.Download, none)))...),
		measure("publish_seconds", r.PublishSeconds), measure("count_seconds", r.CountSeconds), measure("trial_seconds", r.TrialSeconds),
	)
}
