package report

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/collect"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/bench/internal/render"
	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

// change alters an invented record.
type change func(*bench.Record)

// invent returns four trials on a graph with 1,000 triangles. Their relative errors are 0.9 and 1.1 times the given
// one, all of it known noise, so the RMSE is 1.005 times it, with an interval from 0.96 to 1.11 times it.
func invent(algorithm string, relativeError, download float64, changes ...change) (records []bench.Record) {
	for trial, factor := range []float64{0.9, -0.9, 1.1, -1.1} {
		r := bench.Record{
			Schema: bench.Schema, Graph: "g.txt", Nodes: 100, Edges: 500, Pairs: 2000, Subgraph: engine.Triangle,
			Algorithm: engine.Named(algorithm),
			Guarantee: engine.Proven, Epsilon: 1, Seed: 1, Trial: trial, Workers: 1, Exact: new(uint64(1000)),
			PeakMemoryBytes: 1e7,
		}
		r.Noise = 1000 * relativeError * factor
		r.NoiseSD = 1000 * relativeError * math.Sqrt(0.51+0.5*math.Abs(factor))
		r.Count, r.Estimate, r.Spending = 1000, 1000+r.Noise, protocol.Spending{List: 1, Edge: 1}
		r.Wire, r.Seconds.Count = &engine.Wire{UploadBytes: 50, DownloadBytes: download}, 0.01*(1+factor/10)
		for _, apply := range changes {
			apply(&r)
		}
		records = append(records, r)
	}
	return records
}

func budget(bytes float64) change     { return func(r *bench.Record) { r.DownloadBudget = bytes } }
func reduction(factor float64) change { return func(r *bench.Record) { r.Reduction = factor } }
func seed(seed uint64) change         { return func(r *bench.Record) { r.Seed = seed } }
func onGraph(name string) change      { return func(r *bench.Record) { r.Graph = name } }

func value(name string, value float64) change {
	return func(r *bench.Record) { r.Values = r.Values.With(name, value) }
}

func jsonLines(runs ...[]bench.Record) string {
	var lines strings.Builder
	for _, r := range slices.Concat(runs...) {
		testenv.Must(0, json.NewEncoder(&lines).Encode(r))
	}
	return lines.String()
}

// presented is a document with the input that it was made of.
type presented struct {
	*document.Document
	in *collect.Input
}

func read(text string, paths ...string) *collect.Input {
	return testenv.Must(collect.Read(collect.Options{Stdin: strings.NewReader(text), Replay: true}, paths...))
}

func present(in *collect.Input, options Options) presented {
	return presented{testenv.Must(New(in.Sets, options)), in}
}

func reportOn(options Options, runs ...[]bench.Record) presented {
	return present(read(jsonLines(runs...), "-"), options)
}

func (r presented) cells() []*results.Cell { return r.in.Sets[0].Cells }

func (r presented) written(format render.Format) string {
	var text strings.Builder
	testenv.Must(0, render.Write(&text, r.Document, format))
	return text.String()
}

func (r presented) markdown() string { return r.written(render.FormatMarkdown) }

func (r presented) files() []string {
	return distinct(r.Sections[0].Plots, func(p *document.Plot) string { return p.Name })
}

type plot struct{ *document.Plot }

func (r presented) figure(t *testing.T, file string) plot {
	t.Helper()
	at := slices.Index(r.files(), file)
	if at < 0 {
		t.Fatalf("%s is not among %v", file, r.files())
	}
	return plot{r.Sections[0].Plots[at]}
}

func csvOf(records []document.Record) string {
	var text strings.Builder
	writer := render.NewCSV(&text)
	for _, record := range records {
		testenv.Must(0, writer.Write(record))
	}
	return text.String()
}

// column returns the named column of a plot's CSV, joined by spaces.
func (p plot) column(name string) string { return csvColumn(csvOf(slices.Collect(p.Numbers)), name) }

func write(t *testing.T, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	testenv.Must(0, os.WriteFile(path, []byte(content), 0o666))
	return path
}

func expect(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %q, want %q", what, got, want)
	}
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is not in\n%s", part, text)
		}
	}
}

// awkward is a name that every format must escape.
const awkward = `=1+1<script>alert("x")<b>|*a*&_%#$~^{}\[é]中.txt`

// crowded returns a report with many algorithms, long and awkward names, and every optional column.
func crowded(options Options, algorithms int) presented {
	var runs [][]bench.Record
	for n := range algorithms {
		name := "an-algorithm-called-" + string(rune('a'+n%26)) + strings.Repeat("x", n/26)
		for _, bytes := range []float64{900, 12_000} {
			runs = append(runs, invent(name, float64(1+n*7%11)*100/bytes, bytes*(1+float64(n%3)/50), budget(bytes),
				onGraph(awkward),
				value("group_size", 12), value("server_rate", 1/bytes), value("a_long_parameter", 0.123),
				func(r *bench.Record) {
					r.Guarantee, r.SelfReported, r.Edge = engine.AsPublished, n == 1, 1+float64(n%2)*0.59
				}))
		}
	}
	unlike := invent("an-algorithm-called-a", 0.1, 900, budget(900), seed(2), onGraph("another-graph.txt"),
		func(r *bench.Record) {
			r.Subgraph, r.Nodes, r.Exact = engine.FourCycle, 1_000_000, new(uint64)
			r.Epsilon, r.Protect, r.Workers = 0.25, protocol.ProtectEdge, 16
		})
	return reportOn(options, append(runs, unlike[:3])...)
}
