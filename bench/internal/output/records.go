package output

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"runtime"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

// Format names a way to write results.
type Format string

// The formats.
const (
	FormatTable     Format = "table"
	FormatJSON      Format = "json"
	FormatJSONLines Format = "jsonl"
	FormatCSV       Format = "csv"
	FormatBenchstat Format = "benchstat"
	FormatMarkdown  Format = "markdown"
	FormatHTML      Format = "html"
	FormatLaTeX     Format = "latex"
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
	format  Format
	csv     *CSV
	started bool
	records []bench.Record
}

// NewSink returns a sink for the table, jsonl, csv or benchstat format.
func NewSink(w io.Writer, format Format) *Sink { return &Sink{out: w, format: format, csv: NewCSV(w)} }

// Add takes the record of one trial.
func (s *Sink) Add(t axes.Trial) error {
	switch s.format {
	case FormatJSONLines:
		return json.NewEncoder(s.out).Encode(t)
	case FormatCSV:
		cells := slices.Concat(recordCells(t.Record), AuditCells(t.Audit), TruthCells(t.Record))
		cells = append(cells, Text("fresh", fmt.Sprint(t.Fresh)))
		return s.csv.Write(WithAxes(cells, &t, s.Parameters))
	case FormatBenchstat:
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
	width, _ := Width(s.out)
	_, err := io.WriteString(s.out, runTable(s.records, s.Catalog, width, s.Details))
	return err
}

// SettingCells returns what all trials of one configuration share.
func SettingCells(r bench.Record) []Cell {
	return slices.Concat(
		[]Cell{
			Number("schema", r.Schema), Text("graph", r.Graph), Number("nodes", r.Nodes), Number("edges", r.Edges),
			Text("subgraph", string(r.Subgraph)), Text("algorithm", r.Algorithm.String()), Text("guarantee", string(r.Guarantee)),
			Number("epsilon", r.Epsilon), Number("split_degree", r.Split[0]), Number("split_row", r.Split[1]), Number("split_count", r.Split[2]),
		},
		Known(r.Reduction != 0, Number("reduction", r.Reduction)),
		Known(r.DownloadBudget != 0, Number("download_budget", r.DownloadBudget)),
		Known(r.GroupSize != 0, Number("group_size", r.GroupSize), Number("groups", r.Groups), Number("prime", r.Prime)),
		Known(r.ServerRate != 0, Number("server_rate", r.ServerRate)),
		Known(r.ARRRate != 0, Number("arr_rate", r.ARRRate)),
		[]Cell{Text("codec", r.Codec.String()), Number("seed", r.Seed), Number("workers", r.Workers)},
		Known(r.Exact != nil, Number("exact", *cmp.Or(r.Exact, new(uint64)))),
	)
}

func recordCells(r bench.Record) []Cell {
	w := cmp.Or(r.Wire, &engine.Wire{})
	return slices.Concat(
		SettingCells(r),
		[]Cell{
			Number("trial", r.Trial), Number("estimate", r.Estimate), Number("count", r.Count), Number("clip_bias", r.ClipBias),
			Number("noise", r.Noise), Number("noise_sd", r.NoiseSD),
		},
		Known(r.Wire != nil,
			Number("upload_bytes", w.UploadBytes), Number("download_bytes", w.DownloadBytes), Number("download_row_bytes", w.DownloadRowBytes),
			Number("download_entropy_bytes", w.DownloadEntropyBytes), Text("wire_sampled", fmt.Sprint(w.Sampled)),
			Number("upload_bytes_se", w.UploadStdErr), Number("download_bytes_se", w.DownloadStdErr),
			Number("upload_users", w.UploadUsers), Number("download_users", w.DownloadUsers), Number("download_row_share", w.DownloadRowShare)),
		[]Cell{Text("rows", string(r.Rows)), Text("kernel", r.Kernel)},
		Known(!r.Untimed,
			Number("seconds_publish", r.Seconds.Publish), Number("seconds_count", r.Seconds.Count),
			Number("seconds_wire", r.Seconds.Wire), Number("seconds_total", r.Seconds.Total)),
		LaterCells(r), []Cell{Text("undivided", fmt.Sprint(r.Undivided))},
		Known(w.DownloadMaxBytes != 0, Number("download_max_bytes", w.DownloadMaxBytes)),
	)
}

// TruthCells returns the column of the exact value.
func TruthCells(r bench.Record) []Cell {
	return Known(r.Truth() != nil, Number("exact_value", *cmp.Or(r.Truth(), new(float64))))
}

// LaterCells returns the columns that follow all others, so that a script which counts columns finds those in place.
func LaterCells(r bench.Record) []Cell {
	spent := r.Spent()
	return slices.Concat(
		[]Cell{Text("protect", string(cmp.Or(r.Protect, protocol.ProtectList))), Number("list_epsilon", spent.List)},
		Known(spent.Edge != 0, Number("edge_epsilon", spent.Edge)),
		[]Cell{Text("parameters", r.Settings().String())},
		Known(r.Pairs != 0, Number("pairs", r.Pairs)),
		Known(r.PeakMemoryBytes != 0, Number("peak_memory_bytes", r.PeakMemoryBytes)),
		[]Cell{Text("self_reported", fmt.Sprint(r.SelfReported))},
	)
}

// WithAxes appends a column for each axis that the cells lack, and then for each of the named parameters.
func WithAxes(cells []Cell, t *axes.Trial, parameters []string) []Cell {
	for _, a := range axes.All {
		if !hasColumn(cells, a.Name) {
			cells = append(cells, Text(a.Name, a.Value(t)))
		}
	}
	return WithParameters(cells, t, parameters)
}

// ownColumns is the parameters that have fields in a record, and so have had columns from the start.
var ownColumns = engine.Parameters{GroupSize: 1, ServerRate: 1, ARRRate: 1}.AddTo(protocol.Values{})

// WithParameters appends a column for each of the named parameters. One whose name another column has gets the
// prefix "parameter_".
func WithParameters(cells []Cell, t *axes.Trial, parameters []string) []Cell {
	values := t.Settings()
	for _, name := range parameters {
		value, has := values.Lookup(name)
		_, own := ownColumns.Lookup(name)
		if own && hasColumn(cells, name) {
			continue
		}
		column := Text("", name).Value // a file of records may give any name
		for hasColumn(cells, column) {
			column = "parameter_" + column
		}
		cells = append(cells, Known(has, Number(column, value))...)
	}
	return cells
}

func hasColumn(cells []Cell, name string) bool {
	return slices.ContainsFunc(cells, func(c Cell) bool { return c.Name == name })
}
