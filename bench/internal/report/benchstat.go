package report

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
)

var notInBenchmarkName = regexp.MustCompile(`[^\pL\pN._-]+`)

// benchmarkName has every setting that is not at its default, so that benchstat pools only what is alike. It ends
// with the workers, since a name that ended like 1e-3 would be read as GOMAXPROCS.
func (s *Sink) benchmarkName(t axes.Trial) string {
	r := t.Record
	name := fmt.Sprintf("BenchmarkRun/graph=%s/nodes=%d/subgraph=%s/algorithm=%s/epsilon=%g",
		notInBenchmarkName.ReplaceAllString(r.Graph, "_"), r.Nodes, r.Subgraph, r.Algorithm, r.Epsilon)
	switch {
	case r.Reduction != 0:
		name += fmt.Sprintf("/reduction=%g", r.Reduction)
	case r.DownloadBudget != 0:
		name += fmt.Sprintf("/budget=%g", r.DownloadBudget)
	case r.ARRRate != 0:
		name += fmt.Sprintf("/rate=%g", r.ARRRate)
	case r.GroupSize != 0:
		name += fmt.Sprintf("/s=%d/rate=%g", r.GroupSize, cmp.Or(r.ServerRate, 1))
	}
	p, err := s.Catalog.Find(r.Algorithm.String())
	if err != nil {
		p = new(protocol.Protocol) // with no defaults, so the name has everything
	}
	p = r.Subgraph.Adapt(p)
	derived := r.Reduction != 0 || r.DownloadBudget != 0
	for key, value := range r.Values.All() {
		_, named := r.AddTo(protocol.Values{}).Lookup(key)
		if !named && !slices.ContainsFunc(p.Parameters, func(q protocol.Parameter) bool { return q.Name == key && (q.Default == value || q.Sizes && derived) }) {
			name += fmt.Sprintf("/%s=%g", notInBenchmarkName.ReplaceAllString(key, "_"), value)
		}
	}
	var usualSplit engine.Split
	if p.Split != nil {
		usualSplit = engine.Split(p.Split(protocol.Setting{
			Subgraph: protocol.Subgraph(r.Subgraph), Epsilon: r.Epsilon, Protect: r.Protect, Reduction: r.Reduction, DownloadBudget: r.DownloadBudget, Values: r.Settings(), Codec: r.Codec,
		}))
	}
	for _, setting := range []struct {
		unusual bool
		text    string
	}{
		{r.Protect == protocol.ProtectEdge, "/protect=edge"},
		{r.Split != usualSplit, fmt.Sprintf("/split=%g,%g,%g", r.Split[0], r.Split[1], r.Split[2])},
		{r.Codec != engine.Config{}.Codec, "/codec=" + r.Codec.String()},
		{s.Rows != "", "/rows=" + string(s.Rows)},
		{t.Order != "" && t.Order != axes.Order.Assumed, "/order=" + t.Order},
	} {
		if setting.unusual {
			name += setting.text
		}
	}
	return fmt.Sprintf("%s/workers=%d", name, r.Workers)
}

func benchmarkFigures(r bench.Record) string {
	s := r.Seconds
	line := fmt.Sprintf(" 1 %.0f ns/op %.0f publish-ns/op %.0f count-ns/op", 1e9*(s.Publish+s.Count), 1e9*s.Publish, 1e9*s.Count)
	if r.Wire != nil {
		line += fmt.Sprintf(" %.0f wire-ns/op", 1e9*s.Wire)
	}
	if r.Untimed {
		line = " 1"
	}
	if r.Wire != nil {
		line += fmt.Sprintf(" %.1f upload-B/op %.1f download-B/op", r.UploadBytes, r.DownloadBytes)
	}
	if relative := bench.Summarize([]bench.Record{r}).Relative; relative != nil {
		line += fmt.Sprintf(" %.6g relative-error", relative.MeanAbs.Value)
	}
	return line + "\n"
}
