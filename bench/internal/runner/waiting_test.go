//go:build unix

package runner

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/grouprr/grouprr/bench/internal/schedule"
	"github.com/grouprr/grouprr/bench/internal/store"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/testenv"
)

const starSpec = "graphs = 'gen:er,nodes=30'\nsubgraph = '2-star'\ntrials = 2\n"

// onNote passes on each line that is written to it.
type onNote func(line string)

func (f onNote) Write(text []byte) (int, error) {
	f(string(text))
	return len(text), nil
}

// The other process finishes only once the sweep has said that it waits, and gives a value that no count could.
func TestAShardWaitsForOneThatIsCountingAndTakesItsValue(t *testing.T) {
	s, dir := prepare(t, starSpec), t.TempDir()
	other, key := testenv.Must(s.Open(dir)), store.ExactKey{Checksum: s.Graphs[0].Checksum, Subgraph: engine.TwoStar}
	counting, waits, ended := make(chan struct{}), make(chan struct{}), make(chan struct{})
	go func() {
		defer close(ended)
		testenv.Must(other.Exact(t.Context(), key, func() (engine.Truth, error) {
			close(counting)
			<-waits
			return engine.Truth{Value: 0.5}, nil
		}, nil))
	}()
	<-counting
	finish := sync.OnceFunc(func() { close(waits) })
	testenv.Must(s.Run(t.Context(), dir, schedule.Shard{}, onNote(func(line string) {
		if strings.HasPrefix(line, "waiting for another process") {
			finish()
		}
	})))
	finish()
	<-ended
	if got := *entries(dir)[0].Trials[0].Truth(); got != 0.5 {
		t.Errorf("the sweep has counted %v itself", got)
	}
}

func TestADamagedExactValueIsTakenAgainAndStored(t *testing.T) {
	s, dir := prepare(t, starSpec), t.TempDir()
	runWhole(t, s, dir)
	want, path := *entries(dir)[0].Trials[0].Exact, testenv.Must(filepath.Glob(filepath.Join(dir, "exact-*")))[0]
	sound := string(testenv.Must(os.ReadFile(path)))
	unsealed, _, _ := strings.Cut(sound, `,"crc32"`)
	for _, damaged := range []string{
		sound[:20],
		strings.ReplaceAll(sound, fmt.Sprint(":", want), fmt.Sprint(":", want+1)),
		strings.Replace(unsealed, fmt.Sprint(`value":`, want), fmt.Sprint(`value":`, want+1), 1) + "}",
	} {
		testenv.Must(0, os.Remove(trialsFile(dir)))
		write(path, damaged)
		var notes strings.Builder
		testenv.Must(s.Run(t.Context(), dir, schedule.Shard{}, &notes))
		got, stored := *entries(dir)[0].Trials[0].Truth(), string(testenv.Must(os.ReadFile(path)))
		if got != float64(want) || stored != sound || !strings.Contains(notes.String(), "damaged") {
			t.Errorf("%s: the value is %v, the file %s, and the notes %q", damaged, got, stored, notes.String())
		}
	}
	if left := testenv.Must(filepath.Glob(filepath.Join(dir, ".*"))); len(left) > 0 {
		t.Errorf("%v are left", left)
	}
}

func TestASecondStudyWaitsForTheFirst(t *testing.T) {
	dir := t.TempDir()
	release := testenv.Must(store.Reserve(t.Context(), dir, nil))
	waited := false
	study := Study{Dir: dir, Notes: onNote(func(line string) {
		if strings.HasPrefix(line, "waiting for another study") {
			waited = true
			finished := store.Manifest{Schema: store.Schema, Steps: &store.Steps{Stopped: "The first has finished."}}
			testenv.Must(0, store.Claim(dir, finished))
			release()
		}
	})}
	testenv.Must(0, study.Grow(t.Context()))
	if stopped := testenv.Must(store.Open(dir)).Steps.Stopped; !waited || stopped != "The first has finished." {
		t.Errorf("waited: %v; the study ends with %q", waited, stopped)
	}
}
