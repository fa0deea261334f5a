package runner

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/schedule"
	"github.com/grouprr/grouprr/bench/internal/spec"
	"github.com/grouprr/grouprr/bench/internal/store"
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
	return prepareIn(t, "", text)
}

func estimates(dir string) map[task]float64 {
	found := map[task]float64{}
	for _, e := range entries(dir) {
		for _, stored := range e.Trials {
			found[task{e.Index, stored.Trial}] = stored.Estimate
		}
	}
	return found
}

type task struct{ cell, trial int }

// entry is a cell with its trials.
type entry struct {
	store.Entry
	Trials []axes.Trial
}

// entries reads a folder as a report does.
func entries(dir string) (all []entry) {
	folder := testenv.Must(store.Open(dir))
	testenv.Must(schedule.Upgrade(folder))
	for _, e := range folder.Entries() {
		var trials []axes.Trial
		for trial, err := range folder.Trials(e.Index) {
			trials = append(trials, testenv.Must(trial, err))
		}
		all = append(all, entry{e, trials})
	}
	return all
}

// runWhole runs all of a sweep, and drops its notes.
func runWhole(t *testing.T, s *Sweep, dir string) Tally {
	return testenv.Must(s.Run(t.Context(), dir, schedule.Shard{}, io.Discard))
}

func sweepInto(t *testing.T, dir, spec string) Tally {
	return runWhole(t, resuming(t, dir, spec, Options{}), dir)
}

func write(path, text string) { testenv.Must(0, os.WriteFile(path, []byte(text), 0o666)) }

func unbroken(t *testing.T) (dir string, want map[task]float64) {
	dir = t.TempDir()
	sweepInto(t, dir, smallSpec)
	if want = estimates(dir); len(want) != 60 {
		t.Fatalf("%d trials, want 60", len(want))
	}
	return dir, want
}

func trialsFile(dir string) string {
	return testenv.Must(filepath.Glob(filepath.Join(dir, "trials-*")))[0]
}

// A kill or a full disk leaves a file cut at any byte.
func TestResumingAfterACutRepeatsNothingAndEndsTheSame(t *testing.T) {
	for _, share := range []float64{0, 0.013, 0.5, 0.9999} {
		dir, want := unbroken(t)
		text := testenv.Must(os.ReadFile(trialsFile(dir)))
		text = text[:int(share*float64(len(text)))]
		testenv.Must(0, os.WriteFile(trialsFile(dir), text, 0o666))
		kept := strings.Count(string(text), "\n")
		tally := sweepInto(t, dir, smallSpec)
		if tally != (Tally{Ran: 60 - kept, Kept: kept}) || !maps.Equal(estimates(dir), want) {
			t.Errorf("cut at %v: %+v, or other estimates", share, tally)
		}
	}
}

func TestCellsThatDifferOnlyInWorkersRunOneAfterAnother(t *testing.T) {
	dir := t.TempDir()
	sweepInto(t, dir, `
graphs = "gen:er,nodes=50"
algorithms = ["grr-css-cap", "teams-cap"]
reduction = 8
workers = [1, 2]
trials = 1`)
	var order []string
	for text := range bytes.Lines(testenv.Must(os.ReadFile(trialsFile(dir)))) {
		var l store.Line
		testenv.Must(0, json.Unmarshal(text, &l))
		order = append(order, fmt.Sprint(l.Algorithm, " ", l.Workers))
	}
	if want := []string{"grr-css-cap 1", "grr-css-cap 2", "teams-cap 1", "teams-cap 2"}; !slices.Equal(order, want) {
		t.Fatalf("the trials ran in the order %q", order)
	}
}

func TestOtherResultsAreNeverMixedIn(t *testing.T) {
	graph := filepath.Join(t.TempDir(), "g.txt")
	spec := "graphs = '" + graph + "'\nreduction = 1\ntrials = 1\n"
	dir := t.TempDir()
	run := func(edges, spec string) error {
		testenv.Must(0, os.WriteFile(graph, []byte(edges), 0o666))
		_, err := prepare(t, spec).Run(t.Context(), dir, schedule.Shard{}, io.Discard)
		return err
	}
	const paw = "1 2\n1 3\n2 3\n3 4\n"
	err := errors.Join(run(paw, spec), run("4,3\n3,2\n1,3\n1,2\n1,2\n", "# the same\n"+spec+"epsilon = [1.0]"))
	if err != nil {
		t.Fatal(err)
	}
	want := estimates(dir)
	refusals := map[string]error{"g.txt has changed": run(paw+"4 1\n", spec+"epsilon = [1, 2]")}
	other, _ := unbroken(t)
	testenv.Must(0, os.Rename(trialsFile(other), filepath.Join(dir, "trials-copied.jsonl")))
	if err := run(paw, spec); err != nil || !maps.Equal(estimates(dir), want) {
		t.Errorf("beside another sweep's trials: error %v, or other estimates", err)
	}
	testenv.Must(0, os.WriteFile(filepath.Join(dir, "trials-copied.jsonl"), []byte(`{"schema":2}`+"\n"), 0o666))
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
	s := prepare(t, "graphs = 'gen:er,nodes=20'\nreduction = [1e9, 8]\ntrials = 3")
	tally := testenv.Must(s.Run(t.Context(), dir, schedule.Shard{}, &notes))
	if tally != (Tally{Ran: 3, FailedCells: 1}) || strings.Count(notes.String(), "two groups") != 1 ||
		!strings.Contains(entries(dir)[0].Failure, "two groups") {
		t.Fatalf("%+v, with notes %q", tally, notes.String())
	}
}

// parseWith lets a test call its text spec.
var parseWith = spec.Parse
