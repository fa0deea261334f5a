package output

import (
	"fmt"
	"strings"
	"testing"

	"github.com/rivo/uniseg"
	"pgregory.net/rapid"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/engine/protocol"
	"github.com/grouprr/grouprr/internal/testenv"
)

func TestMain(m *testing.M) { testenv.Main(m) }

func TestAFittedTableKeepsItsWidthAndEveryFigure(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		table := Table{Labels: rapid.IntRange(1, 3).Draw(t, "labels"), Prose: []string{"column 4"}}
		for c := range rapid.IntRange(table.Labels, 12).Draw(t, "columns") {
			table.Header = append(table.Header, fmt.Sprint("column ", c))
		}
		var figures []string
		for r := range 3 {
			row := make([]string, len(table.Header))
			for c := range row {
				if row[c] = fmt.Sprintf("%d.%d ± 1", r, c); table.IsText(c) {
					row[c] = rapid.StringOfN(rapid.RuneFrom([]rune("ab 中\n")), 0, 100, -1).Draw(t, "text")
				} else {
					figures = append(figures, row[c])
				}
			}
			table.Add(row...)
		}
		width := rapid.IntRange(40, 120).Draw(t, "width")
		text := table.Fit(width)
		for line := range strings.Lines(text) {
			if uniseg.StringWidth(line) > width {
				t.Fatalf("wider than %d:\n%s", width, text)
			}
		}
		for _, figure := range figures {
			if !strings.Contains(text, figure) {
				t.Fatalf("%s is not in\n%s", figure, text)
			}
		}
	})
}

func TestWideCharactersAreAligned(t *testing.T) {
	table := Table{Header: []string{"name", "n"}, Labels: 1, Rows: [][]string{{"中文名", "1"}, {"a", "22"}}}
	if got, want := table.Text(), "name     n\n中文名   1\na       22\n"; got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestLaTeXEscapes(t *testing.T) {
	if got, want := LaTeX(`a_b&c% \x{é}--ε中`), `a\_b\&c\% $\backslash$x$\{$\'{e}$\}$-{}-$\varepsilon${[}U+4E2D{]}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func record(algorithm string, download float64) bench.Record {
	r := bench.Record{
		Graph: "g", Nodes: 9, Subgraph: engine.Triangle, Algorithm: engine.Named(algorithm), Guarantee: engine.Proven, Epsilon: 1, Workers: 2, Exact: new(uint64(10)),
	}
	r.Estimate, r.Spending = -123456789, protocol.Spending{List: 1, Edge: 1}
	r.Wire = &engine.Wire{UploadBytes: 10, DownloadBytes: download, Sampled: true, UploadUsers: 5, DownloadUsers: 7 * int(min(1, download))}
	return r
}

func TestTheTableOfARun(t *testing.T) {
	silent, costly, unmeasured := record("silent", 0), record("a-costly-algorithm", 5000), record("unmeasured", 0)
	costly.Edge, costly.Guarantee, costly.Values = 1.4, engine.Claimed, costly.Values.With("levels", 16)
	unmeasured.Wire = nil
	text := runTable([]bench.Record{silent, costly, unmeasured}, nil, 80, true)
	for line := range strings.Lines(text) {
		if uniseg.StringWidth(line) > 80 || strings.Contains(line, "NaN") || strings.Contains(line, "Inf") {
			t.Errorf("the table has the line %s", line)
		}
	}
	for _, want := range []string{
		"levels=16", "claimed by an outside author: a-costly", "downloads 5.00 KB and silent nothing", "edge ε differs, from 1 for silent to 1.4 for a-costly-algorithm", "from 5 or more",
	} {
		if !strings.Contains(strings.Join(strings.Fields(text), " "), want) {
			t.Errorf("%q is not in\n%s", want, text)
		}
	}
}

func TestBenchmarkNamesHaveWhatIsNotTheDefault(t *testing.T) {
	for want, change := range map[string]func(*Sink, *axes.Trial){
		"":                   func(*Sink, *axes.Trial) {},
		"/split=0.2,0.4,0.4": func(_ *Sink, r *axes.Trial) { r.Split = engine.Split{0.2, 0.4, 0.4} },
		"/codec=zstd":        func(_ *Sink, r *axes.Trial) { testenv.Must(0, r.Codec.UnmarshalText([]byte("zstd"))) },
		"/protect=edge":      func(_ *Sink, r *axes.Trial) { r.Protect = protocol.ProtectEdge },
		"/levels=4":          func(_ *Sink, r *axes.Trial) { r.Values = r.Values.With("levels", 4) },
		"/rows=lazy":         func(s *Sink, _ *axes.Trial) { s.Rows = engine.LazyRows },
		"/order=random":      func(_ *Sink, r *axes.Trial) { r.Order = "random" },
	} {
		sink, r := NewSink(nil, FormatBenchstat), axes.Trial{Record: record("grr-css-cap", 1), Order: "id"}
		r.Reduction, r.GroupSize, r.Values, r.Split, r.Rows = 8, 2, r.Values.With("group_size", 2), engine.Split{0.1, 0.45, 0.45}, engine.StoredRows
		change(sink, &r)
		if got := sink.benchmarkName(r); got != "BenchmarkRun/graph=g/nodes=9/subgraph=triangle/algorithm=grr-css-cap/epsilon=1/reduction=8"+want+"/workers=2" {
			t.Errorf("got %s, want it with %q", got, want)
		}
	}
}
