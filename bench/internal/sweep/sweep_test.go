package sweep

import (
	"errors"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/grouprr/grouprr/internal/testenv"
)

const smallSpec = `
graphs = ["gen:social,nodes=120"]
algorithms = ["grr-css-cap", "arr-one-clip", "grr-css-smooth"]
epsilon = [0.5, 1]
reduction = 8
nodes = [60, 0]
trials = 5
`

func prepare(t *testing.T, text string) *Sweep {
	return testenv.Must(Prepare(t.Context(), testenv.Must(ParseSpec("spec", []byte(text))), Options{Note: func(string) {}}))
}

func estimates(dir string) map[Task]float64 {
	found := map[Task]float64{}
	for task, stored := range testenv.Must(Load(dir)).Trials {
		found[task] = stored.Estimate
	}
	return found
}

func unbroken(t *testing.T) (dir string, want map[Task]float64) {
	dir = t.TempDir()
	testenv.Must(prepare(t, smallSpec).Run(t.Context(), dir, Shard{}, io.Discard))
	if want = estimates(dir); len(want) != 60 {
		t.Fatalf("%d trials, want 60", len(want))
	}
	return dir, want
}

func trialsFile(dir string) string {
	return testenv.Must(filepath.Glob(filepath.Join(dir, trialsPrefix+"*")))[0]
}

// A kill or a full disk leaves a file cut at any byte.
func TestResumingAfterACutRepeatsNothingAndEndsTheSame(t *testing.T) {
	for _, share := range []float64{0, 0.013, 0.5, 0.9999} {
		dir, want := unbroken(t)
		text := testenv.Must(os.ReadFile(trialsFile(dir)))
		text = text[:int(share*float64(len(text)))]
		testenv.Must(0, os.WriteFile(trialsFile(dir), text, 0o666))
		kept := strings.Count(string(text), "\n")
		if tally := testenv.Must(prepare(t, smallSpec).Run(t.Context(), dir, Shard{}, io.Discard)); tally != (Tally{Ran: 60 - kept, Kept: kept}) || !maps.Equal(estimates(dir), want) {
			t.Errorf("cut at %v: %+v, or other estimates", share, tally)
		}
	}
}

func TestShardsShareAFolderAndEqualOneRun(t *testing.T) {
	_, want := unbroken(t)
	dir, tallies := filepath.Join(t.TempDir(), "new"), make([]Tally, 4)
	var group sync.WaitGroup
	for index := range tallies {
		group.Go(func() {
			tallies[index] = testenv.Must(prepare(t, smallSpec).Run(t.Context(), dir, Shard{index, 4}, io.Discard))
		})
	}
	group.Wait()
	if ran := tallies[0].Ran + tallies[1].Ran + tallies[2].Ran + tallies[3].Ran; ran != len(want) || !maps.Equal(estimates(dir), want) {
		t.Fatalf("%+v, or other estimates", tallies)
	}
}

func TestSplitBalancesByCostNotByCount(t *testing.T) {
	s := prepare(t, "graphs = 'gen:er'\nnodes = [50, 8000]\nalgorithms = 'grr-css-smooth'\nreduction = 8\ntrials = 7\nwire = false")
	var loads []float64
	for _, tasks := range s.Split(3) {
		var load float64
		for _, task := range tasks {
			load += s.Jobs[task.Cell].Cost.Work
		}
		loads = append(loads, load)
	}
	if slices.Max(loads)-slices.Min(loads) > s.Jobs[1].Cost.Work || len(s.Split(3)[0]) != 3 {
		t.Fatalf("loads %v of %v", loads, s.Split(3))
	}
}

func TestOtherResultsAreNeverMixedIn(t *testing.T) {
	graph := filepath.Join(t.TempDir(), "g.txt")
	spec := "graphs = '" + graph + "'\nreduction = 1\ntrials = 1\n"
	dir := t.TempDir()
	run := func(edges, spec string) error {
		testenv.Must(0, os.WriteFile(graph, []byte(edges), 0o666))
		_, err := prepare(t, spec).Run(t.Context(), dir, Shard{}, io.Discard)
		return err
	}
	const paw = "1 2\n1 3\n2 3\n3 4\n"
	if err := errors.Join(run(paw, spec), run("4,3\n3,2\n1,3\n1,2\n1,2\n", "# the same\n"+spec+"epsilon = [1.0]")); err != nil {
		t.Fatal(err)
	}
	refusals := map[string]error{"changed: epsilon, seed": run(paw, spec+"epsilon = 2\nseed = 5"), "g.txt has changed": run(paw+"4 1\n", spec)}
	other, _ := unbroken(t)
	testenv.Must(0, os.Rename(trialsFile(other), filepath.Join(dir, trialsPrefix+"copied.jsonl")))
	refusals["another spec or graph"] = run(paw, spec)
	testenv.Must(0, os.WriteFile(filepath.Join(dir, trialsPrefix+"copied.jsonl"), []byte(`{"schema":2}`+"\n"), 0o666))
	refusals["newer grouprr"] = run(paw, spec)
	for want, err := range refusals {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error with %q, got %v", want, err)
		}
	}
}

func TestOneFailingCellStopsNoOther(t *testing.T) {
	dir := t.TempDir()
	var notes strings.Builder
	tally := testenv.Must(prepare(t, "graphs = 'gen:er,nodes=20'\nreduction = [1e9, 8]\ntrials = 3").Run(t.Context(), dir, Shard{}, &notes))
	if tally != (Tally{Ran: 3, FailedCells: 1}) || strings.Count(notes.String(), "two groups") != 1 || !strings.Contains(testenv.Must(Load(dir)).Failures[0], "two groups") {
		t.Fatalf("%+v, with notes %q", tally, notes.String())
	}
}

func TestWrongSpecsNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"epsilom = 1":            `unknown key "epsilom"`,
		"[run]\ntrials = 1":      `unknown key "run"`,
		"epsilon = [1, -1]":      "epsilon is -1",
		"epsilon = nan":          "epsilon is NaN",
		"epsilon = []":           "epsilon: the list is empty",
		"epsilon = [1, 1.0]":     "listed twice",
		"epsilon = 'one'":        "epsilon: ",
		"algorithms = 'grr-one'": "nearest valid",
		"subgraph = '4-cycle'\nalgorithms = 'grr-css-cap'": "cannot count 4-cycles",
		"reduction = 8\ndownload_budget = '12KB'":          "conflict",
		"download_budget = '12 KG'":                        "not a size",
		"reduction = 0":                                    "reduction is 0",
		"split = [0.5, 0.5]":                               "split",
		"trials = 0":                                       "trials is 0",
		"trials = 99999999999":                             "in all",
		"seed = -1":                                        "negative",
		"codec = 'lz'":                                     "unknown codec",
		"order = 'degree'":                                 "unknown order",
		"trials = ":                                        "line 2",
	} {
		_, err := ParseSpec("spec.toml", []byte("graphs = 'g'\n"+text))
		if _, typed := errors.AsType[SpecError](err); !typed || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: want a SpecError with %q, got %v", text, want, err)
		}
	}
}

// Every release must open this folder, find it complete, and give its seed the same estimates.
func TestVersion1ResultsStayReadableAndReproducible(t *testing.T) {
	const stored = "../../../testdata/sweep-v1"
	spec := testenv.Must(Load(stored)).Spec
	fresh, copied := t.TempDir(), t.TempDir()
	testenv.Must(0, os.CopyFS(copied, os.DirFS(stored)))
	for dir, want := range map[string]Tally{fresh: {Ran: 8}, copied: {Kept: 8}} {
		if tally := testenv.Must(testenv.Must(Prepare(t.Context(), spec, Options{Note: func(string) {}})).Run(t.Context(), dir, Shard{}, io.Discard)); tally != want {
			t.Fatalf("got %+v, want %+v", tally, want)
		}
	}
	if !maps.EqualFunc(estimates(fresh), estimates(stored), func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
		t.Fatalf("estimates were %v and are now %v", estimates(stored), estimates(fresh))
	}
}
