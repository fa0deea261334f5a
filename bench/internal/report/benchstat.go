package report

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/document"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

var (
	// namedByRule is the axes that a benchmark's name gives in a short form, or only where they are unusual.
	namedByRule = []*axes.Axis{
		axes.Graph, axes.Size, axes.Subgraph, axes.Algorithm, axes.Epsilon, axes.Communication,
		axes.Protect, axes.Split, axes.Codec, axes.Rows, axes.Order, axes.Workers,
	}
	// comparedByBenchstat is the axes along which a user repeats a benchmark, or compares two files of them.
	comparedByBenchstat = []*axes.Axis{axes.Seed, axes.Code, axes.Kernel, axes.Warmup, axes.Build, axes.Machine}
)

// Benchmark returns a trial with every setting that is not at its default, so that benchstat pools only what is alike.
// Rows is the kind that the run asked for, which a record does not show.
func Benchmark(t *axes.Trial, catalog *engine.Catalog, rows engine.RowMode) document.Benchmark {
	p, err := catalog.Find(t.Algorithm.String())
	if err != nil {
		p = new(protocol.Protocol) // with no defaults, so the name has everything
	}
	p = t.Subgraph.Adapt(p)
	settings := slices.Concat(
		document.Record{
			document.Text("graph", t.Graph),
			document.Number("nodes", t.Nodes),
			document.Text("subgraph", string(t.Subgraph)),
			document.Text("algorithm", t.Algorithm.String()),
			document.Number("epsilon", t.Epsilon),
		},
		sizeSettings(&t.Record), parameterSettings(&t.Record, p), unusualSettings(t, p, rows))
	for _, a := range axes.All {
		if !slices.Contains(namedByRule, a) && !slices.Contains(comparedByBenchstat, a) && a.Value(t) != "" {
			settings = append(settings, document.Text(a.Name, a.Value(t)))
		}
	}
	// The workers come last, since a name that ended like 1e-3 would be read as GOMAXPROCS.
	settings = append(settings, document.Number("workers", t.Workers))
	return document.Benchmark{Settings: settings, Figures: benchmarkFigures(t.Record)}
}

// sizeSettings returns what set the size of the download.
func sizeSettings(r *bench.Record) document.Record {
	switch {
	case r.Reduction != 0:
		return document.Record{document.Number("reduction", r.Reduction)}
	case r.DownloadBudget != 0:
		return document.Record{document.Number("budget", r.DownloadBudget)}
	case r.ARRRate != 0:
		return document.Record{document.Number("rate", r.ARRRate)}
	case r.GroupSize != 0:
		return document.Record{document.Number("s", r.GroupSize), document.Number("rate", cmp.Or(r.ServerRate, 1))}
	default:
		return nil
	}
}

// parameterSettings leaves out the parameters that are at their default, or that follow from sizeSettings.
func parameterSettings(r *bench.Record, p *protocol.Protocol) (settings document.Record) {
	sized := r.Reduction != 0 || r.DownloadBudget != 0
	named := r.AddTo(protocol.Values{})
	for name, value := range r.Values.All() {
		_, isNamed := named.Lookup(name)
		implied := func(q protocol.Parameter) bool { return q.Name == name && (q.Default == value || q.Sizes && sized) }
		if !isNamed && !slices.ContainsFunc(p.Parameters, implied) {
			settings = append(settings, document.Number(name, value))
		}
	}
	return settings
}

func unusualSettings(t *axes.Trial, p *protocol.Protocol, rows engine.RowMode) (settings document.Record) {
	var usualSplit engine.Split
	if p.Split != nil {
		usualSplit = engine.Split(p.Split(protocol.Setting{
			Subgraph: protocol.Subgraph(t.Subgraph), Epsilon: t.Epsilon, Protect: t.Protect, Reduction: t.Reduction,
			DownloadBudget: t.DownloadBudget, Values: t.Settings(), Codec: t.Codec,
		}))
	}
	for _, setting := range []struct {
		unusual     bool
		name, value string
	}{
		{t.Protect == protocol.ProtectEdge, "protect", string(t.Protect)},
		{t.Split != usualSplit, "split", fmt.Sprintf("%g,%g,%g", t.Split[0], t.Split[1], t.Split[2])},
		{t.Codec != engine.Config{}.Codec, "codec", t.Codec.String()},
		{rows != "", "rows", string(rows)},
		{t.Order != "" && t.Order != axes.Order.Assumed, "order", t.Order},
	} {
		if setting.unusual {
			settings = append(settings, document.Field{Name: setting.name, Value: setting.value})
		}
	}
	return settings
}

func benchmarkFigures(r bench.Record) (figures document.Record) {
	add := func(format string, value float64, unit string) {
		figures = append(figures, document.Field{Name: unit, Value: fmt.Sprintf(format, value)})
	}
	if !r.Untimed {
		const nanoseconds = 1e9
		add("%.0f", nanoseconds*(r.Seconds.Publish+r.Seconds.Count), "ns/op")
		add("%.0f", nanoseconds*r.Seconds.Publish, "publish-ns/op")
		add("%.0f", nanoseconds*r.Seconds.Count, "count-ns/op")
		if r.Wire != nil {
			add("%.0f", nanoseconds*r.Seconds.Wire, "wire-ns/op")
		}
	}
	if r.Wire != nil {
		add("%.1f", r.UploadBytes, "upload-B/op")
		add("%.1f", r.DownloadBytes, "download-B/op")
	}
	if relative := bench.Summarize([]bench.Record{r}).Relative; relative != nil {
		add("%.6g", relative.MeanAbs.Value, "relative-error")
	}
	return figures
}
