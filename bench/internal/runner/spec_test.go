package runner

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/bench/internal/source"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/simd"
	"github.com/grouprr/grouprr/internal/testenv"
)

// Each cell must be what the engine gives for that cell's values alone.
func TestEveryParameterIsAnAxis(t *testing.T) {
	dir := t.TempDir()
	sweepInto(t, dir, `graphs = "gen:social,nodes=40"
algorithms = ["grr-css-cap", "arr-one-clip"]
group_size = [2, 3]
arr_rate = 0.2
split = [[0.1, 0.45, 0.45], [0.2, 0.4, 0.4]]
codec = ["rice", "bitmap"]
order = ["id", "random"]
seed = [3, 4]
protect = ["list", "edge"]
trials = 1`)
	whole, _, err := testenv.Must(source.Finder{}.Find("gen:social,nodes=40")).Load(t.Context(), csr.ReadOptions{}, source.ByID)
	all, labels := testenv.Must(entries(dir), err), map[string]bool{}
	for _, e := range all {
		s, got := e.Setting, e.Trials[0]
		arrangement := source.Arrangement{Order: source.Order(s.Order), Seed: s.Seed, Keep: true}
		g := testenv.Must(source.Arrange(t.Context(), whole, arrangement))
		config := engine.Config{
			Algorithm: s.Algorithm, Epsilon: 1, Values: s.Values, Split: s.Split,
			Codec: s.Codec, Seed: s.Seed, Protect: s.Protect,
		}
		want := testenv.Must(testenv.Must(engine.NewPlan(g, config)).Run(t.Context(), g, 0))
		if labels[e.Label] = true; got.Estimate != want.Estimate || *got.Wire != *want.Wire || got.Protect != s.Protect {
			t.Errorf("%s: got %+v, want %+v", e.Label, got.Result, want)
		}
	}
	if len(all) != 3*32 || len(labels) != len(all) {
		t.Errorf("%d cells with %d labels, want 96", len(all), len(labels))
	}
}

func TestAGraphCarriesItsOwnOptions(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.csv")
	write(path, "a;b;c\n1;2;3\n2;3;4\n3;1;5\n")
	spec := strings.ReplaceAll(`reduction = [1, 2]
trials = 1
graphs = [
  { path = 'PATH', name = "ab", columns = "a,b", header = true, delimiter = "semicolon", reduction = 1 },
  { path = 'PATH', name = "ac", columns = [1, 3], header = "yes", bipartite = true },
]`, "PATH", path)
	dir := t.TempDir()
	sweepInto(t, dir, spec)
	var got []string
	for _, e := range entries(dir) {
		got = append(got, fmt.Sprint(e.Trials[0].Graph, " ", e.Graph.Nodes, *e.Trials[0].Exact, e.Setting.Reduction))
	}
	if want := []string{"ab 3 1 1", "ac 6 0 1", "ac 6 0 2"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	unnamed := testenv.Must(parseWith(nil, "spec", []byte(strings.ReplaceAll(spec, `"ac"`, `"ab"`))))
	_, err := Prepare(t.Context(), unnamed, Options{Note: func(string) {}})
	if err == nil || !strings.Contains(err.Error(), "name of its own") {
		t.Errorf("two graphs of one name: %v", err)
	}
}

func TestHowATrialRunsIsAnAxisToo(t *testing.T) {
	dir := t.TempDir()
	sweepInto(t, dir, "graphs = 'gen:er,nodes=40'\nreduction = 8\nrows = ['stored', 'lazy']\nkernel = ['go', 'auto']\ntrials = 1")
	var got []string
	for _, e := range entries(dir) {
		got = append(got, fmt.Sprint(e.Trials[0].Rows, " ", e.Trials[0].Kernel))
	}
	auto := simd.Current().String()
	if !slices.Equal(got, []string{"stored go", "stored " + auto, "lazy go", "lazy " + auto}) {
		t.Errorf("got %q", got)
	}
}

func TestOnlyAReadersErrorExplainsItsFlags(t *testing.T) {
	dir := t.TempDir()
	write(filepath.Join(dir, "g.txt"), "# 1 2\n")
	testenv.Must(0, os.Mkdir(filepath.Join(dir, "a --folder"), 0o777))
	for name, explained := range map[string]bool{"g.txt": true, "a --folder": false} {
		spec := testenv.Must(parseWith(nil, "spec", []byte("graphs = '"+filepath.Join(dir, name)+"'")))
		_, err := Prepare(t.Context(), spec, Options{Note: func(string) {}})
		if err == nil || strings.Contains(err.Error(), "a key of its graph") != explained {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestAGraphsOwnEpsilonReplacesTheSpecs(t *testing.T) {
	s := prepare(t, "epsilon = [1, 2]\ngraphs = ['gen:er,nodes=50', { path = 'gen:er,nodes=60', epsilon = 4 }]")
	var epsilons []float64
	for _, cell := range s.Cells {
		epsilons = append(epsilons, cell.Epsilon)
	}
	if !slices.Equal(epsilons, []float64{1, 2, 4}) {
		t.Errorf("the cells have ε = %v", epsilons)
	}
}
