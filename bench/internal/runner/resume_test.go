package runner

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/grouprr/grouprr/bench/internal/experiments"
	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/bench/internal/schedule"
	"github.com/grouprr/grouprr/bench/internal/spec"
	"github.com/grouprr/grouprr/bench/internal/store"
	"github.com/grouprr/grouprr/internal/testenv"
)

// resuming prepares a sweep as the command does, with the plans that its folder has.
func resuming(t *testing.T, dir, text string, options Options) *Sweep {
	options.Resumes, options.Note = dir, func(string) {}
	return testenv.Must(Prepare(t.Context(), testenv.Must(spec.Parse(nil, "spec", []byte(text))), options))
}

func plansMade(s *Sweep) (plans int) {
	for _, j := range s.jobs {
		if j.plan != nil {
			plans++
		}
	}
	return plans
}

func folderBytes(dir string) (size int64) {
	for _, file := range testenv.Must(os.ReadDir(dir)) {
		size += testenv.Must(file.Info()).Size()
	}
	return size
}

func TestDiskGrowsWithTheTrialsAlone(t *testing.T) {
	bytesPerTrial := func(cells int) int64 {
		var epsilons []string
		for at := range cells {
			epsilons = append(epsilons, fmt.Sprint(1001+at))
		}
		dir := t.TempDir()
		const tiny = "graphs = 'gen:er,nodes=8'\nalgorithms = 'central'\ntrials = 1\n"
		s := prepare(t, tiny+"epsilon = ["+strings.Join(epsilons, ",")+"]")
		runWhole(t, s, dir)
		return folderBytes(dir) / int64(cells)
	}
	if few, many := bytesPerTrial(10), bytesPerTrial(100); many > few {
		t.Errorf("a trial takes %d bytes among 10 cells, and %d among 100", few, many)
	}
}

func TestTheTrialOfADamagedLineRunsAgain(t *testing.T) {
	for _, text := range []string{smallSpec, raceSpec} {
		dir := t.TempDir()
		whole := sweepInto(t, dir, text)
		want, path := estimates(dir), trialsFile(dir)
		write(path, strings.Replace(string(testenv.Must(os.ReadFile(path))), `"exact_value":`, `"exact_value":1`, 1))
		if first := entries(dir)[0]; first.Stored != first.Wanted-1 {
			t.Errorf("the cell has %d of %d trials", first.Stored, first.Wanted)
		}
		var notes strings.Builder
		tally := testenv.Must(resuming(t, dir, text, Options{}).Run(t.Context(), dir, schedule.Shard{}, &notes))
		reported := strings.Contains(notes.String(), path+":1 is damaged")
		if tally != (Tally{Ran: 1, Kept: whole.Ran - 1}) || !maps.Equal(estimates(dir), want) || !reported {
			t.Errorf("%+v, or other estimates; the notes are %q", tally, notes.String())
		}
	}
}

const budgetRace = `
graphs = "gen:social,nodes=100"
algorithms = ["grr-css-cap", "column-low", "one-round"]
epsilon = [2, 4]
download_budget = [2, 100, 200]
skip_unfit = true
race = true
precision = 0.2
trials = 12
`

func TestAFinishedRaceIsNeitherPlannedNorReadAgain(t *testing.T) {
	dir := t.TempDir()
	whole := sweepInto(t, dir, budgetRace)
	s, size := resuming(t, dir, budgetRace, Options{Submits: true}), folderBytes(dir)
	tally := runWhole(t, s, dir)
	if want := (Tally{Kept: whole.Ran, SkippedCells: whole.SkippedCells}); tally != want || want.SkippedCells == 0 {
		t.Errorf("got %+v, want %+v", tally, want)
	}
	if plansMade(s) > 0 || folderBytes(dir) != size {
		t.Errorf("it made %d plans, and wrote %d bytes", plansMade(s), folderBytes(dir)-size)
	}

	// To read any trial is now an error.
	folder := testenv.Must(s.Open(dir))
	testenv.Must(0, os.Remove(trialsFile(dir)))
	if remaining, err := schedule.Remaining(&s.Manifest, folder, 200); err != nil || slices.Max(remaining) > 0 {
		t.Errorf("for 200 shards: %v, %v", remaining, err)
	}
}

func TestARememberedPlanGivesTheSameCellAsANewOne(t *testing.T) {
	dir := t.TempDir()
	fresh := prepare(t, budgetRace)
	testenv.Must(fresh.Open(dir))
	if s := resuming(t, dir, budgetRace, Options{}); !slices.Equal(s.Cells, fresh.Cells) {
		t.Errorf("the cells are %+v, want %+v", s.Cells, fresh.Cells)
	}
	if s := resuming(t, dir, budgetRace+"max_trial_work = 1", Options{}); s.Cells[len(s.Cells)-1].Cause != results.TooLong {
		t.Error("a new limit does not reach a remembered plan")
	}
	if s := resuming(t, dir, strings.Replace(budgetRace, "true", "false", 1), Options{}); s.jobs[0].err == nil {
		t.Error("a cell that was skipped as unfit does not fail without skip_unfit")
	}
	otherWorkers := runtime.GOMAXPROCS(0) + 1
	if plansMade(resuming(t, dir, budgetRace, Options{Workers: otherWorkers})) > 0 {
		t.Error("a shard with other workers plans again")
	}
	if plansMade(resuming(t, dir, budgetRace, Options{Workers: otherWorkers, Submits: true})) != plansMade(fresh) {
		t.Error("a submission relies on the memory that was forecast for other workers")
	}
	asBuild(t, "another")
	if plansMade(resuming(t, dir, budgetRace, Options{})) != plansMade(fresh) {
		t.Error("another build relies on this one's plans")
	}
}

// releasedFolder copies a folder that release 8f3edb9 wrote, with only the first of its trials unless lines is 0.
func releasedFolder(t *testing.T, name string, lines int) string {
	dir := copyOf(t, "golden/"+name)
	zipped := filepath.Join(dir, "trials-1.jsonl.gz")
	text := testenv.Must(io.ReadAll(testenv.Must(gzip.NewReader(bytes.NewReader(testenv.Must(os.ReadFile(zipped)))))))
	if lines > 0 {
		text = slices.Concat(slices.Collect(bytes.Lines(text))[:lines]...)
	}
	write(strings.TrimSuffix(zipped, ".gz"), string(text))
	testenv.Must(0, os.Remove(zipped))
	return dir
}

func TestARaceOfVersion3ResumesAndGrows(t *testing.T) {
	text := string(testenv.Must(os.ReadFile(samples + "golden/race/spec.toml")))
	finished := releasedFolder(t, "race", 0)
	want := estimates(finished)
	for _, kept := range []int{len(want), 100} {
		dir := releasedFolder(t, "race", kept)
		tally := sweepInto(t, dir, text)
		if tally.Kept != kept || tally.Ran != len(want)-kept || !maps.EqualFunc(estimates(dir), want, near) {
			t.Errorf("after %d of %d trials: %+v, or other estimates", kept, len(want), tally)
		}
	}

	grown := strings.Replace(text, "epsilon = 3", "epsilon = [6, 3]", 1)
	tally := inShards(t, finished, grown)
	if tally.Kept != len(want) || tally.Ran != len(estimates(finished))-len(want) || tally.Ran == 0 {
		t.Errorf("grown: %+v", tally)
	}
	sameAsFresh(t, finished, grown)
}

// The released study had 15 seconds, in which smooth sensitivity dropped out at the third size.
func TestAStudyOfVersion2ResumesAndGrows(t *testing.T) {
	dir := releasedFolder(t, "scaling", 0)
	stored := len(estimates(dir))
	var total Tally
	study := Study{
		Study: schedule.Study{
			Spec:  testenv.Must(spec.Parse(nil, "scaling", testenv.Must(experiments.Spec(experiments.Scaling, 2)))),
			Limit: 15 * time.Second,
		},
		Dir: dir, Now: time.Now, Notes: io.Discard, Stepped: func(tally Tally) { total = tally },
		// Only the first step is run, and in it only a few trials of the quickest algorithm.
		Prepare: func(ctx context.Context, step spec.Spec) (*Sweep, error) {
			if total != (Tally{}) {
				return nil, errors.New("that is enough")
			}
			step.Algorithms = []string{"teams-cap"}
			return Prepare(ctx, step, Options{Note: func(string) {}})
		},
	}
	testenv.Must(0, study.Grow(t.Context()))
	if total != (Tally{}) || len(estimates(dir)) != stored {
		t.Fatalf("under its own limit: %+v", total)
	}
	study.Limit, study.Spec.Trials = 100*time.Hour, 3
	testenv.Must(0, study.Grow(t.Context()))
	if held := testenv.Must(store.Open(dir)).Len(); total != (Tally{Ran: 1, Kept: 2}) || held != stored+1 {
		t.Errorf("under a longer limit: %+v, and %d trials have become %d", total, stored, held)
	}
}
