package report

import (
	"bytes"
	"encoding/csv"
	"encoding/xml"
	"errors"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/bench/internal/source"
	"github.com/grouprr/grouprr/bench/internal/sweep"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/testenv"
)

// saved runs a sweep on a graph with the given file name, saves its report, and returns the report's files.
func saved(t *testing.T, name, edges, settings string) map[string][]byte {
	dir := t.TempDir()
	testenv.Must(0, os.WriteFile(filepath.Join(dir, name), []byte(edges), 0o666))
	spec := testenv.Must(sweep.ParseSpec("spec", []byte("graphs = '''"+name+"'''\n"+settings)))
	s := testenv.Must(sweep.Prepare(t.Context(), spec, sweep.Options{Finder: source.Finder{Dirs: []string{dir}}, Note: func(string) {}}))
	testenv.Must(s.Run(t.Context(), dir, sweep.Shard{}, io.Discard))
	testenv.Must(0, testenv.Must(Load(dir)).Save(dir))
	files := map[string][]byte{}
	for _, entry := range testenv.Must(os.ReadDir(filepath.Join(dir, Folder))) {
		files[entry.Name()] = testenv.Must(os.ReadFile(filepath.Join(dir, Folder, entry.Name())))
	}
	return files
}

const clique = "1 2\n1 3\n1 4\n1 5\n1 6\n2 3\n2 4\n2 5\n2 6\n3 4\n3 5\n3 6\n4 5\n4 6\n5 6\n"

func TestAGraphsNameStaysText(t *testing.T) {
	const name = `=1+1<script>alert("x")<b>|*a*&.txt`
	files := saved(t, name, clique, "algorithms = ['grr-css-cap', 'arr-one-clip']\nreduction = [1, 8]\nepsilon = [1, 2]\nnodes = [4, 0]\ntrials = 2")
	if page := string(files[Page]); strings.Contains(page, "<script") || strings.Contains(page, "<b>") || !strings.Contains(page, "&lt;script&gt;") || strings.Contains(page, "http://") {
		t.Error("the page has the name as markup, or is not self-contained")
	}
	if text := string(files["summary.md"]); !strings.Contains(text, `&lt;b&gt;\|\*a\*&amp;`) || !strings.Contains(text, "| as-published |") {
		t.Errorf("the Markdown is %s", text)
	}
	if rows := testenv.Must(csv.NewReader(bytes.NewReader(files["summary.csv"])).ReadAll()); len(rows) != 17 || rows[1][slices.Index(rows[0], "graph")] != "'"+name {
		t.Errorf("the CSV has %d rows, the first %q", len(rows), rows[1])
	}
	kinds := map[string]bool{}
	for file, content := range files {
		kind, _, _ := strings.Cut(file, "-1-1-script")
		switch kinds[kind] = true; filepath.Ext(file) {
		case ".png":
			testenv.Must(png.DecodeConfig(bytes.NewReader(content)))
		case ".svg":
			for decoder := xml.NewDecoder(bytes.NewReader(content)); ; {
				token, err := decoder.Token()
				if errors.Is(err, io.EOF) {
					break
				}
				if element, isStart := token.(xml.StartElement); err != nil || isStart && element.Name.Local == "script" {
					t.Fatalf("%s: %v, %v", file, token, err)
				}
			}
		}
	}
	for _, kind := range []string{"error-vs-download", "error-vs-upload", "error-vs-epsilon", "error-vs-nodes", "time-vs-nodes", "error-split"} {
		if !kinds[kind] {
			t.Errorf("no plot of %s", kind)
		}
	}
}

func TestSweepsWithNothingToPlotStillReport(t *testing.T) {
	for _, c := range [][3]string{
		{"1 2\n2 3\n3 4\n", "reduction = [1, 2]", "| - | - |"},
		{clique, "reduction = 1\ntrials = 1", "grr-css-cap"},
		{clique, "reduction = [1, 2]\nexact = false\nwire = false", "| - | - | - |"},
		{clique, "reduction = 1e9", "Failed: "},
	} {
		if text := string(saved(t, "g.txt", c[0], c[1])["summary.md"]); !strings.Contains(text, c[2]) || strings.Contains(text, "NaN") {
			t.Errorf("%q: %s", c[1], text)
		}
	}
}

func TestEveryAlgorithmHasAColourOfItsOwn(t *testing.T) {
	owners := map[uint32]engine.Algorithm{}
	for _, a := range engine.Algorithms(engine.Triangle) {
		colour, listed := colours[a.String()]
		if other, taken := owners[colour]; !listed || taken {
			t.Errorf("%s has no colour, or that of %s", a, other)
		}
		owners[colour] = a
	}
}
