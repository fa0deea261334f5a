package runner

import (
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/grouprr/grouprr/bench/internal/schedule"
	"github.com/grouprr/grouprr/bench/internal/store"
	"github.com/grouprr/grouprr/internal/testenv"
)

// inShards runs a spec as several shards that start at once, and adds up their tallies.
func inShards(t *testing.T, dir, spec string) (sum Tally) {
	var group sync.WaitGroup
	var mutex sync.Mutex
	var sweeps []*Sweep
	for range 4 {
		sweeps = append(sweeps, resuming(t, dir, spec, Options{}))
	}
	for index, s := range sweeps {
		group.Go(func() {
			tally := testenv.Must(s.Run(t.Context(), dir, schedule.Shard{Index: index, Count: len(sweeps)}, io.Discard))
			mutex.Lock()
			defer mutex.Unlock()
			sum.Ran, sum.Kept = sum.Ran+tally.Ran, sum.Kept+tally.Kept
		})
	}
	group.Wait()
	return sum
}

// sameAsFresh compares a folder with that of one unbroken run of the spec.
func sameAsFresh(t *testing.T, dir, spec string) {
	t.Helper()
	fresh := t.TempDir()
	sweepInto(t, fresh, spec)
	sameCell := func(a, b entry) bool { return a.Label == b.Label && a.Failure == b.Failure && a.Graph == b.Graph }
	if !maps.EqualFunc(estimates(dir), estimates(fresh), near) ||
		!slices.EqualFunc(entries(dir), entries(fresh), sameCell) {
		t.Fatalf("the results differ from a fresh run's of %s", spec)
	}
}

// near allows for stored samples that were made on another kind of processor.
func near(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(1, math.Abs(a)) }

func TestASpecGrowsAndNarrowsWithoutRepeatingOrLosingATrial(t *testing.T) {
	dir, spec := filepath.Join(t.TempDir(), "new"), smallSpec
	for _, step := range []struct {
		old, new  string
		ran, kept int
	}{
		{"", "", 60, 0},
		{"trials = 5", "trials = 6\ntitle = 'New'", 12, 60},
		{`["grr-css-cap"`, `["arr-two-cap", "grr-css-cap"`, 24, 72},
		{"[0.5, 1]", "[1, 2]", 48, 48},
		{"trials = 6", "trials = 1", 0, 16},
		{`["gen:social`, `["gen:er,nodes=70", "gen:social`, 16, 16},
		{"reduction = 8", "reduction = 8\nseed = [2, 1]\nsplit = [0.1, 0.45, 0.45]\nprotect = 'list'", 32, 32},
	} {
		spec = strings.Replace(spec, step.old, step.new, 1)
		if tally := inShards(t, dir, spec); tally != (Tally{Ran: step.ran, Kept: step.kept}) {
			t.Fatalf("%+v: got %+v", step, tally)
		}
		sameAsFresh(t, dir, spec)
	}
	if tally := sweepInto(t, dir, smallSpec); tally != (Tally{Kept: 60}) {
		t.Errorf("back at the first spec: %+v", tally)
	}
	if notes := testenv.Must(store.Open(dir)).Notes(); len(notes) != 1 || !strings.Contains(notes[0], "132 trials") {
		t.Errorf("the notes are %q", notes)
	}
}

func TestAFailureStaysWithItsCellAsIndicesShift(t *testing.T) {
	dir := t.TempDir()
	for _, reductions := range []string{"[1e9, 8]", "[8, 4, 1e9]", "[8]"} {
		spec := "graphs = 'gen:er,nodes=20'\ntrials = 2\nreduction = " + reductions
		testenv.Must(prepare(t, spec).Open(dir))
		if slices.ContainsFunc(entries(dir), func(e entry) bool { return e.Failure != "" && e.Setting.Reduction != 1e9 }) {
			t.Errorf("%s: a failure has moved to another cell", reductions)
		}
		inShards(t, dir, spec)
		sameAsFresh(t, dir, spec)
	}
	if left := testenv.Must(filepath.Glob(filepath.Join(dir, "failed-*"))); len(left) > 0 {
		t.Errorf("%v outlived its cell", left)
	}
}

func TestATaskOfAnEarlierSubmissionLeavesTheGrownSpec(t *testing.T) {
	dir, grown := t.TempDir(), strings.Replace(smallSpec, "reduction = 8", "reduction = [27, 8]", 1)
	testenv.Must(prepare(t, grown).Open(dir))
	task := prepare(t, smallSpec)
	task.options.Submitted = true
	runWhole(t, task, dir)
	if len(entries(dir)) != 24 || len(estimates(dir)) != 60 {
		t.Errorf("%d cells with %d trials, want 24 with 60", len(entries(dir)), len(estimates(dir)))
	}
}

func TestTwoNamesForOneGraphShareTheirTrials(t *testing.T) {
	dir := t.TempDir()
	tally := inShards(t, dir, "graphs = 'gen:er,nodes=30'\nnodes = [30, 0]\nreduction = 8")
	if tally.Ran != 10 || len(estimates(dir)) != 20 {
		t.Errorf("%+v, and %d estimates", tally, len(estimates(dir)))
	}
}

func TestAGraphThatChangesDuringASweepStopsIt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "g.txt")
	write(path, "1 2\n2 3\n")
	s := prepare(t, "graphs = ['"+path+"', 'gen:er,nodes=20']\nreduction = 1")
	write(path, "1 2\n2 3\n1 3\n")
	tally, err := s.Run(t.Context(), t.TempDir(), schedule.Shard{}, io.Discard)
	if err == nil || !strings.Contains(err.Error(), "has changed") || tally.Ran > 0 {
		t.Errorf("%+v, and error %v", tally, err)
	}
}

const samples = "../../../testdata/"

func copyOf(t *testing.T, sample string) string {
	dir := t.TempDir()
	testenv.Must(0, os.CopyFS(dir, os.DirFS(samples+sample)))
	return dir
}

// Every release must open these folders, find them complete, and give their seeds the same estimates.
func TestStoredResultsStayReadableAndReproducible(t *testing.T) {
	for sample, trials := range map[string]int{"sweep-v1": 8, "sweep-v2": 8, "sweep-v4": 15} {
		spec := testenv.Must(store.Open(samples + sample)).Spec
		fresh, copied := t.TempDir(), copyOf(t, sample)
		for dir, want := range map[string]Tally{fresh: {Ran: trials}, copied: {Kept: trials}} {
			s := testenv.Must(Prepare(t.Context(), spec, Options{Note: func(string) {}}))
			tally := runWhole(t, s, dir)
			if tally != want {
				t.Fatalf("%s: got %+v, want %+v", sample, tally, want)
			}
		}
		if !maps.EqualFunc(estimates(fresh), estimates(samples+sample), near) {
			t.Fatalf("%s: estimates were %v and are now %v", sample, estimates(samples+sample), estimates(fresh))
		}
	}
}

func TestAHalfDoneFolderOfVersion1ResumesAndGrows(t *testing.T) {
	spec := string(testenv.Must(os.ReadFile(samples + "sweep-v1-half.toml")))
	dir := copyOf(t, "sweep-v1-half")
	if failure := entries(dir)[4].Failure; !strings.Contains(failure, "two groups") {
		t.Errorf("the stored failure is %q", failure)
	}
	testenv.Must(prepare(t, spec).Open(dir))
	if failure := entries(dir)[4].Failure; !strings.Contains(failure, "two groups") {
		t.Errorf("in the present version, the failure is %q", failure)
	}
	if tally := sweepInto(t, dir, spec); tally != (Tally{Ran: 12, Kept: 12, FailedCells: 4}) {
		t.Fatalf("got %+v", tally)
	}
	sameAsFresh(t, dir, spec)

	grown := strings.NewReplacer("trials = 2", "trials = 3", "[60, 0]", "[0, 30, 60]", "[8, 1e12]", "[1e12, 8]").Replace(spec)
	for dir, kept := range map[string]int{dir: 24, copyOf(t, "sweep-v1-half"): 12} {
		if tally := inShards(t, dir, grown); tally != (Tally{Ran: 54 - kept, Kept: kept}) {
			t.Fatalf("%+v, want %d kept", tally, kept)
		}
		sameAsFresh(t, dir, grown)
	}
}
