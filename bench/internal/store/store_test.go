package store

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/spec"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/testenv"
)

func write(path string, text []byte) { testenv.Must(0, os.WriteFile(path, text, 0o666)) }

func only(dir, pattern string) string {
	return testenv.Must(filepath.Glob(filepath.Join(dir, pattern)))[0]
}

// filled returns a new folder with one cell, whose trials have their numbers for estimates.
func filled(t *testing.T, trials int) *Folder {
	m := Manifest{Schema: Schema, Graphs: []Graph{{Name: "g", Checksum: "c"}}, Cells: make([]Cell, 1)}
	m.Spec = testenv.Must(spec.Parse(nil, "spec", []byte("graphs = 'g'")))
	m.Cells[0].Setting = axes.Setting{
		Algorithm: engine.Named("one-round"), Subgraph: engine.Triangle, Epsilon: 1, Protect: "list",
	}
	m.Cells[0].Trials, m.Cells[0].Order = trials, "id"
	dir := t.TempDir()
	testenv.Must(0, Claim(dir, m))
	f := testenv.Must(Open(dir))
	for number := range trials {
		l := Line{Trial: m.Asked(0)}
		l.Record.Trial, l.Estimate = number, float64(number)
		testenv.Must(0, f.Append(l))
	}
	testenv.Must(0, f.Close())
	return f
}

// counted returns the estimates of all trials that count.
func counted(f *Folder) (estimates []float64) {
	for cell := range f.Cells {
		for t, err := range f.Trials(cell) {
			estimates = append(estimates, testenv.Must(t, err).Estimate)
		}
	}
	return estimates
}

// eachChangedByte writes a file with each byte of a part changed in turn, and then restores it.
func eachChangedByte(path string, first, end int, check func(at int)) {
	sound := testenv.Must(os.ReadFile(path))
	for at := first; at < min(end, len(sound)); at++ {
		damaged := slices.Clone(sound)
		damaged[at] ^= 1
		write(path, damaged)
		check(at)
	}
	write(path, sound)
}

func TestAnyChangedByteOfATrialIsReported(t *testing.T) {
	dir := filled(t, 3).dir
	path := only(dir, trialsPrefix+"*")
	length := bytes.IndexByte(testenv.Must(os.ReadFile(path)), '\n')
	eachChangedByte(path, 0, length, func(at int) {
		f := testenv.Must(Open(dir))
		if got := counted(f); !slices.Equal(got, []float64{1, 2}) || len(f.Damage()) != 1 {
			t.Fatalf("byte %d: the estimates are %v, and the notes %q", at, got, f.Damage())
		}
	})
}

func TestAnyChangedByteOfAManifestOrAnAuditIsRefused(t *testing.T) {
	f := filled(t, 1)
	testenv.Must(0, f.AddAudit(f.Cells[0].Setting, axes.Audit{Verdict: axes.Violated}))
	for _, pattern := range []string{manifestFile, auditPrefix + "*"} {
		path := only(f.dir, pattern)
		eachChangedByte(path, 0, math.MaxInt, func(at int) {
			if _, err := Open(f.dir); err == nil || !strings.Contains(err.Error(), path) {
				t.Fatalf("%s, byte %d: got %v", pattern, at, err)
			}
		})
	}
}

func TestTheLatestSoundDecisionHolds(t *testing.T) {
	f := filled(t, 3)
	f.Cells[0].Group = "group"
	testenv.Must(0, f.Replace(f.Manifest))
	for _, trials := range []int{1, 2} {
		quotas := map[string]Quota{Digest(f.Identity(0)): {Trials: trials}}
		testenv.Must(0, f.Decide(Decision{Group: "group", Quotas: quotas}))
	}
	testenv.Must(0, f.Close())
	f = testenv.Must(Open(f.dir))
	if len(counted(f)) != 2 {
		t.Errorf("%v count", counted(f))
	}
	path := only(f.dir, decisionsPrefix+"*")
	write(path, bytes.Replace(testenv.Must(os.ReadFile(path)), []byte(`"trials":2`), []byte(`"trials":3`), 1))
	f = testenv.Must(Open(f.dir))
	notes := strings.Join(f.Notes(), " ")
	if len(counted(f)) != 1 || !strings.Contains(notes, ":2 is damaged") {
		t.Errorf("after damage, %v count, and the notes are %q", counted(f), notes)
	}
}

func TestAWithdrawalOutlastsTheLossOfAFile(t *testing.T) {
	for _, lost := range []string{withdrawnPrefix, decisionsPrefix} {
		f := filled(t, 2)
		write(only(f.dir, trialsPrefix+"*"), nil)
		for number, launch := range []string{"sound", "out-of-step"} {
			l := Line{Trial: f.Asked(0), Tail: Tail{Launch: launch}}
			l.Record.Trial = number
			testenv.Must(0, f.Append(l))
		}
		testenv.Must(0, f.Withdraw("out-of-step", "why"))
		testenv.Must(0, f.Close())
		testenv.Must(0, os.Remove(only(f.dir, lost+"*")))
		if got := counted(testenv.Must(Open(f.dir))); len(got) != 1 {
			t.Errorf("without the file %s*, %d trials count", lost, len(got))
		}
	}
}

func TestOtherLineEndingsAreNoDamage(t *testing.T) {
	dir := filled(t, 2).dir
	for _, pattern := range []string{manifestFile, trialsPrefix + "*"} {
		path := only(dir, pattern)
		write(path, bytes.ReplaceAll(testenv.Must(os.ReadFile(path)), []byte("\n"), []byte("\r\n")))
	}
	if f := testenv.Must(Open(dir)); len(counted(f)) != 2 || len(f.Damage()) > 0 {
		t.Errorf("%v count, and the notes are %q", counted(f), f.Damage())
	}
}

func TestAFileOfRubbishGivesFewNotes(t *testing.T) {
	dir := filled(t, 2).dir
	rubbish := append(make([]byte, longestLine+1<<20), strings.Repeat("\nx", 1000)...)
	write(filepath.Join(dir, trialsPrefix+"0.jsonl"), rubbish)
	f := testenv.Must(Open(dir))
	if notes := f.Damage(); len(counted(f)) != 2 || len(notes) != 11 || !strings.Contains(notes[10], "1000 lines") {
		t.Errorf("%v count, and the notes are %q", counted(f), notes)
	}
}

func TestAnOpenFolderHoldsFewBytesForATrial(t *testing.T) {
	const trials, mostBytes = 10_000, 64
	live := func() int64 {
		var memory runtime.MemStats
		runtime.GC()
		runtime.GC() // which empties the pools
		runtime.ReadMemStats(&memory)
		return int64(memory.HeapAlloc)
	}
	dir := filled(t, trials).dir
	before := live()
	f := testenv.Must(Open(dir))
	for trial, err := range f.Trials(0) {
		if testenv.Must(trial, err).Trial < trials-1 {
			continue
		}
		if held := live() - before; held > trials*mostBytes {
			t.Errorf("at its last trial it holds %d bytes for each", held/trials)
		}
		return
	}
	t.Error("the last trial is missing")
}

func TestDamageToALineOfAnEarlierVersionIsReported(t *testing.T) {
	for _, c := range []struct {
		sample, old, new string
		lost             int
	}{
		{"sweep-v1", `"estimate"`, `"estimatf"`, 1},
		{"sweep-v1", `"estimate":5626`, `"estimate":5627`, 1},
		{"sweep-v1", `"exact":144`, `"exact":145`, 1},
		{"sweep-v1", `"epsilon":[1]`, `"epsilon":[2]`, 1},
		{"sweep-v2", `"noise_sd"`, `"noise_se"`, 1},
		{"sweep-v2", `"noise":-297`, `"noise":-298`, 1},
		{"sweep-v2", `"clip_bias":-`, `"clip_bias": `, 1},
		{"sweep-v2", `"seed":1`, `"seed":2`, 1},
		{"sweep-v2", `"trial":0`, `"trial":1`, 2},
		{"sweep-v2", `"estimate":-91.48120555882284,`, ``, 1},
		{"sweep-v2-outside", `"estimate":5`, `"estimate":6`, 1},
		{"sweep-v3", `"exact":54,`, `"exact":54,"exact_value":64,`, 1},
		{"sweep-v3", "}}\n", "}}x", 2},
	} {
		dir := t.TempDir()
		testenv.Must(0, os.CopyFS(dir, os.DirFS("../../../testdata/"+c.sample)))
		f := testenv.Must(Open(dir))
		sound := counted(f)
		if len(f.Damage()) > 0 {
			t.Fatalf("%s as it is: %q", c.sample, f.Damage())
		}
		for _, name := range f.files {
			path := filepath.Join(dir, name)
			if text := testenv.Must(os.ReadFile(path)); bytes.Contains(text, []byte(c.old)) {
				write(path, bytes.Replace(text, []byte(c.old), []byte(c.new), 1))
				break
			}
		}
		f = testenv.Must(Open(dir))
		if len(counted(f)) != len(sound)-c.lost || len(f.Damage()) == 0 {
			t.Errorf("%+v: %d of %d trials count, and the notes are %q", c, len(counted(f)), len(sound), f.Damage())
		}
	}
}
