package report

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"runtime"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/render"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

// Sink takes the records of a run. The formats for programs write each at once, so that an interrupted run
// loses no finished trial; the table is written by Close.
type Sink struct {
	// Catalog has the symbols and defaults of parameters. The built-in one serves if it is nil.
	Catalog *engine.Catalog
	// Rows is what the run asked for, which a record does not show.
	Rows engine.RowMode
	// Parameters names those that get a column of CSV.
	Parameters []string
	// Details adds further tables to the one for people.
	Details bool

	out     io.Writer
	format  render.Format
	csv     *render.CSV
	started bool
	records []bench.Record
}

// NewSink returns a sink for the table, jsonl, csv or benchstat format.
func NewSink(w io.Writer, format render.Format) *Sink {
	return &Sink{out: w, format: format, csv: render.NewCSV(w)}
}

// Add takes the record of one trial.
func (s *Sink) Add(t axes.Trial) error {
	switch s.format {
	case render.FormatJSONLines:
		return json.NewEncoder(s.out).Encode(t)
	case render.FormatCSV:
		cells := slices.Concat(recordCells(t.Record), AuditCells(t.Audit), TruthCells(t.Record))
		cells = append(cells, document.Text("fresh", fmt.Sprint(t.Fresh)))
		return s.csv.Write(WithAxes(cells, &t, s.Parameters))
	case render.FormatBenchstat:
		text := s.benchmarkName(t) + benchmarkFigures(t.Record)
		if !s.started {
			text, s.started = fmt.Sprintf("goos: %s\ngoarch: %s\n%s", runtime.GOOS, runtime.GOARCH, text), true
		}
		_, err := io.WriteString(s.out, text)
		return err
	default:
		s.records = append(s.records, t.Record)
		return nil
	}
}

// Close writes the table, if that is the format.
func (s *Sink) Close() error {
	if len(s.records) == 0 {
		return nil
	}
	width, _ := prose.Width(s.out)
	_, err := io.WriteString(s.out, runTable(s.records, s.Catalog, width, s.Details))
	return err
}

// SettingCells returns what all trials of one configuration share.
func SettingCells(r bench.Record) []document.Field {
	return slices.Concat(
		[]document.Field{
			document.Number("schema", r.Schema), document.Text("graph", r.Graph), document.Number("nodes", r.Nodes), document.Number("edges", r.Edges),
			document.Text("subgraph", string(r.Subgraph)), document.Text("algorithm", r.Algorithm.String()), document.Text("guarantee", string(r.Guarantee)),
			document.Number("epsilon", r.Epsilon), document.Number("split_degree", r.Split[0]), document.Number("split_row", r.Split[1]), document.Number("split_count", r.Split[2]),
		},
		document.Known(r.Reduction != 0, document.Number("reduction", r.Reduction)),
		document.Known(r.DownloadBudget != 0, document.Number("download_budget", r.DownloadBudget)),
		document.Known(r.GroupSize != 0, document.Number("group_size", r.GroupSize), document.Number("groups", r.Groups), document.Number("prime", r.Prime)),
		document.Known(r.ServerRate != 0, document.Number("server_rate", r.ServerRate)),
		document.Known(r.ARRRate != 0, document.Number("arr_rate", r.ARRRate)),
		[]document.Field{document.Text("codec", r.Codec.String()), document.Number("seed", r.Seed), document.Number("workers", r.Workers)},
		document.Known(r.Exact != nil, document.Number("exact", *cmp.Or(r.Exact, new(uint64)))),
	)
}

func recordCells(r bench.Record) []document.Field {
	w := cmp.Or(r.Wire, &engine.Wire{})
	return slices.Concat(
		SettingCells(r),
		[]document.Field{
			document.Number("trial", r.Trial), document.Number("estimate", r.Estimate), document.Number("count", r.Count), document.Number("clip_bias", r.ClipBias),
			document.Number("noise", r.Noise), document.Number("noise_sd", r.NoiseSD),
		},
		document.Known(r.Wire != nil,
			document.Number("upload_bytes", w.UploadBytes), document.Number("download_bytes", w.DownloadBytes), document.Number("download_row_bytes", w.DownloadRowBytes),
			document.Number("download_entropy_bytes", w.DownloadEntropyBytes), document.Text("wire_sampled", fmt.Sprint(w.Sampled)),
			document.Number("upload_bytes_se", w.UploadStdErr), document.Number("download_bytes_se", w.DownloadStdErr),
			document.Number("upload_users", w.UploadUsers), document.Number("download_users", w.DownloadUsers), document.Number("download_row_share", w.DownloadRowShare)),
		[]document.Field{document.Text("rows", string(r.Rows)), document.Text("kernel", r.Kernel)},
		document.Known(!r.Untimed,
			document.Number("seconds_publish", r.Seconds.Publish), document.Number("seconds_count", r.Seconds.Count),
			document.Number("seconds_wire", r.Seconds.Wire), document.Number("seconds_total", r.Seconds.Total)),
		LaterCells(r), []document.Field{document.Text("undivided", fmt.Sprint(r.Undivided))},
		document.Known(w.DownloadMaxBytes != 0, document.Number("download_max_bytes", w.DownloadMaxBytes)),
	)
}

// TruthCells returns the column of the exact value.
func TruthCells(r bench.Record) []document.Field {
	return document.Known(r.Truth() != nil, document.Number("exact_value", *cmp.Or(r.Truth(), new(float64))))
}

// LaterCells returns the columns that follow all others, so that a script which counts columns finds those in place.
func LaterCells(r bench.Record) []document.Field {
	spent := r.Spent()
	return slices.Concat(
		[]document.Field{document.Text("protect", string(cmp.Or(r.Protect, protocol.ProtectList))), document.Number("list_epsilon", spent.List)},
		document.Known(spent.Edge != 0, document.Number("edge_epsilon", spent.Edge)),
		[]document.Field{document.Text("parameters", r.Settings().String())},
		document.Known(r.Pairs != 0, document.Number("pairs", r.Pairs)),
		document.Known(r.PeakMemoryBytes != 0, document.Number("peak_memory_bytes", r.PeakMemoryBytes)),
		[]document.Field{document.Text("self_reported", fmt.Sprint(r.SelfReported))},
	)
}

// WithAxes appends a column for each axis that the cells lack, and then for each of the named parameters.
func WithAxes(cells []document.Field, t *axes.Trial, parameters []string) []document.Field {
	for _, a := range axes.All {
		if !hasColumn(cells, a.Name) {
			cells = append(cells, document.Text(a.Name, a.Value(t)))
		}
	}
	return WithParameters(cells, t, parameters)
}

// ownColumns is the parameters that have fields in a record, and so have had columns from the start.
var ownColumns = engine.Parameters{GroupSize: 1, ServerRate: 1, ARRRate: 1}.AddTo(protocol.Values{})

// WithParameters appends a column for each of the named parameters. One whose name another column has gets the
// prefix "parameter_".
func WithParameters(cells []document.Field, t *axes.Trial, parameters []string) []document.Field {
	values := t.Settings()
	for _, name := range parameters {
		value, has := values.Lookup(name)
		_, own := ownColumns.Lookup(name)
		if own && hasColumn(cells, name) {
			continue
		}
		column := document.Text("", name).Value // a file of records may give any name
		for hasColumn(cells, column) {
			column = "parameter_" + column
		}
		cells = append(cells, document.Known(has, document.Number(column, value))...)
	}
	return cells
}

func hasColumn(cells []document.Field, name string) bool {
	return slices.ContainsFunc(cells, func(c document.Field) bool { return c.Name == name })
}
