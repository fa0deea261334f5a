package output

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"regexp"
	"runtime"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/engine"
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
)

// Sink takes the records of a run. The formats for programs write each at once, so that an interrupted run
// loses no finished trial; the table is written by Close.
type Sink struct {
	Add   func(bench.Record) error
	Close func() error
}

// NewSink returns a sink for the table, jsonl, csv or benchstat format.
func NewSink(w io.Writer, format Format) Sink {
	sink := Sink{Close: func() error { return nil }}
	switch format {
	case FormatJSONLines:
		encoder := json.NewEncoder(w)
		sink.Add = func(r bench.Record) error { return encoder.Encode(r) }
	case FormatCSV:
		writer := NewCSV(w)
		sink.Add = func(r bench.Record) error { return writer.Write(recordCells(r)) }
	case FormatBenchstat:
		preamble := fmt.Sprintf("goos: %s\ngoarch: %s\n", runtime.GOOS, runtime.GOARCH)
		sink.Add = func(r bench.Record) error {
			_, err := io.WriteString(w, preamble+benchmarkLine(r))
			preamble = ""
			return err
		}
	default:
		var records []bench.Record
		sink.Add = func(r bench.Record) error { records = append(records, r); return nil }
		sink.Close = func() error { _, err := io.WriteString(w, runTable(records)); return err }
	}
	return sink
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
		[]Cell{
			Text("rows", string(r.Rows)), Text("kernel", r.Kernel), Number("seconds_publish", r.Seconds.Publish),
			Number("seconds_count", r.Seconds.Count), Number("seconds_wire", r.Seconds.Wire), Number("seconds_total", r.Seconds.Total),
		},
	)
}

var notInBenchmarkName = regexp.MustCompile(`[^\pL\pN._-]+`)

// benchmarkLine ends the name with the workers, since a name that ended like 1e-3 would be read as GOMAXPROCS.
func benchmarkLine(r bench.Record) string {
	name := fmt.Sprintf("BenchmarkRun/graph=%s/nodes=%d/subgraph=%s/algorithm=%s/epsilon=%g",
		notInBenchmarkName.ReplaceAllString(r.Graph, "_"), r.Nodes, r.Subgraph, r.Algorithm, r.Epsilon)
	switch {
	case r.Reduction != 0:
		name += fmt.Sprintf("/reduction=%g", r.Reduction)
	case r.DownloadBudget != 0:
		name += fmt.Sprintf("/budget=%g", r.DownloadBudget)
	case r.ARRRate != 0:
		name += fmt.Sprintf("/rate=%g", r.ARRRate)
	default:
		name += fmt.Sprintf("/s=%d/rate=%g", r.GroupSize, cmp.Or(r.ServerRate, 1))
	}
	s := r.Seconds
	line := fmt.Sprintf("%s/workers=%d 1 %.0f ns/op %.0f publish-ns/op %.0f count-ns/op", name, r.Workers, 1e9*(s.Publish+s.Count), 1e9*s.Publish, 1e9*s.Count)
	if r.Wire != nil {
		line += fmt.Sprintf(" %.0f wire-ns/op %.1f upload-B/op %.1f download-B/op", 1e9*s.Wire, r.UploadBytes, r.DownloadBytes)
	}
	if relative := bench.Summarize([]bench.Record{r}).Relative; relative != nil {
		line += fmt.Sprintf(" %.6g relative-error", relative.MeanAbs.Value)
	}
	return line + "\n"
}
