//go:build unix

package runner

import (
	"context"
	"encoding/json"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/atomicfile"
	"github.com/grouprr/grouprr/internal/testenv"
)

const starSpec = "graphs = 'gen:er,nodes=30'\nsubgraph = '2-star'\ntrials = 2\n"

func starKey(s *Sweep) exactKey {
	return exactKey{Checksum: s.Graphs[0].Checksum, Subgraph: engine.TwoStar}
}

func TestAStoredExactValueIsNotTakenAgain(t *testing.T) {
	s, dir := prepare(t, starSpec), t.TempDir()
	testenv.Must(s.Open(dir))
	planted := storedExact{Schema: exactSchema, exactKey: starKey(s), Truth: engine.Truth{Value: 0.5}}
	write(starKey(s).path(dir), string(testenv.Must(json.Marshal(planted))))
	sweepInto(t, dir, starSpec)
	if got := entries(dir)[0].Trials[0].Truth(); *got != planted.Value {
		t.Errorf("the exact value is %v", *got)
	}
}

func TestADamagedExactValueIsTakenAgainAndStored(t *testing.T) {
	s, dir := prepare(t, starSpec), t.TempDir()
	testenv.Must(s.Open(dir))
	write(starKey(s).path(dir), `{"schema":1,"gra`)
	var notes strings.Builder
	testenv.Must(s.Run(t.Context(), dir, Shard{}, &notes))
	stored, found, err := (&run{journal: journal{dir: dir}}).readExact(starKey(s))
	trial := entries(dir)[0].Trials[0]
	if err != nil || !found || *stored.Count != *trial.Exact || !strings.Contains(notes.String(), "damaged") {
		t.Errorf("%+v, %v, with the notes %q", stored, err, notes.String())
	}
	if left := testenv.Must(filepath.Glob(filepath.Join(dir, ".*"))); len(left) > 0 {
		t.Errorf("%v are left", left)
	}
}

func TestAShardWaitsForOneThatIsCounting(t *testing.T) {
	s, dir := prepare(t, starSpec), t.TempDir()
	testenv.Must(s.Open(dir))
	release := testenv.Must(atomicfile.Reserve(t.Context(), starKey(s).path(dir)))
	ctx, cancel := context.WithTimeout(t.Context(), 300*time.Millisecond)
	defer cancel()
	if tally, err := s.Run(ctx, dir, Shard{}, io.Discard); tally.Ran > 0 || !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("%+v, %v", tally, err)
	}
	release()
	if tally := sweepInto(t, dir, starSpec); tally.Ran != 2 {
		t.Errorf("%+v", tally)
	}
}
