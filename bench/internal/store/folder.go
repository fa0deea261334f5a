package store

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/internal/atomicfile"
)

// Folder is a results folder as it was when it was opened. It holds only where each trial is, and reads a trial when
// it is asked for. The zero value is a folder without trials, which cannot be written to.
type Folder struct {
	Manifest

	dir       string
	cells     map[string]int       // the first cell of the manifest with each digest
	files     []string             // of trials
	index     map[Identity][]place // of every spec that has run here, in the order of the trials' numbers
	decisions map[string]Decision  // the latest of each group
	assumed   map[string]Decision  // for the groups that have not ended
	halts     map[string]Halt      // by the digests of their cells
	haltFiles []string
	withdrawn map[string]bool // by launch
	audits    []storedAudit
	damaged   damage

	trialJournal, decisionJournal journal
}

// place is where a trial's line is.
type place struct {
	offset               int64
	number, file, length int32
	sealed               bool
}

// Open reads a results folder. It needs none of the algorithms, starts no program and writes nothing.
func Open(dir string) (*Folder, error) {
	m, err := ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	named := func(prefix, suffix string) (names []string) {
		for _, entry := range entries {
			if strings.HasPrefix(entry.Name(), prefix) && strings.HasSuffix(entry.Name(), suffix) {
				names = append(names, entry.Name())
			}
		}
		return names
	}
	f := &Folder{
		Manifest: m, dir: dir, files: named(trialsPrefix, journalSuffix), haltFiles: named("", ".txt"),
		withdrawn:    launchesOf(named(withdrawnPrefix, withdrawnSuffix)),
		trialJournal: journal{prefix: trialsPrefix}, decisionJournal: journal{prefix: decisionsPrefix},
	}
	if err := f.readDecisions(named(decisionsPrefix, journalSuffix)); err != nil {
		return nil, err
	}
	if err := f.scanTrials(); err != nil {
		return nil, err
	}
	if err := f.readAudits(named(auditPrefix, ".json")); err != nil {
		return nil, err
	}
	f.readHalts()
	f.use(m)
	return f, nil
}

// use makes a manifest the one by which the folder is read.
func (f *Folder) use(m Manifest) {
	f.Manifest = m
	f.cells = map[string]int{}
	for at := range slices.Backward(m.Cells) {
		f.cells[Digest(m.Identity(at))] = at
	}
	f.moveAdopted()
}

// Close ends the files that this process has appended to.
func (f *Folder) Close() error {
	return errStoring("a trial", cmp.Or(f.trialJournal.close(), f.decisionJournal.close()))
}

// Len returns the number of trials, of every spec that has run here.
func (f *Folder) Len() (count int) {
	for _, places := range f.index {
		count += len(places)
	}
	return count
}

// Count returns how many of a cell's trials have a number from first up to, but not including, end.
func (f *Folder) Count(id Identity, first, end int) int {
	rank := func(number int) int {
		at, _ := slices.BinarySearchFunc(f.index[id], number, func(p place, n int) int { return int(p.number) - n })
		return at
	}
	return rank(end) - rank(first)
}

// Read yields all of a cell's trials as they were stored, in the order of their numbers. An error ends them.
func (f *Folder) Read(id Identity) iter.Seq2[axes.Trial, error] { return f.read(f.index[id]) }

func (f *Folder) read(places []place) iter.Seq2[axes.Trial, error] {
	return func(yield func(axes.Trial, error) bool) {
		var r lineReader
		defer r.close()
		for _, p := range places {
			path := filepath.Join(f.dir, f.files[p.file])
			l, err := r.read(path, p)
			if err != nil {
				yield(axes.Trial{}, fmt.Errorf("%s has changed while it was read: %w", path, err))
				return
			}
			if !yield(l.AsTrial(), nil) {
				return
			}
		}
	}
}

// lineReader keeps the last file open, since a cell's trials mostly lie together.
type lineReader struct {
	file *os.File
	text []byte
}

func (r *lineReader) read(path string, p place) (l Line, err error) {
	if r.file == nil || r.file.Name() != path {
		r.close()
		r.file, err = os.Open(path)
		if err != nil {
			return l, err
		}
	}
	r.text = slices.Grow(r.text[:0], int(p.length))[:p.length]
	if _, err := r.file.ReadAt(r.text, p.offset); err != nil {
		return l, err
	}
	if p.sealed && !intact(r.text) {
		return l, errChecksum
	}
	err = json.Unmarshal(r.text, &l)
	return l, err
}

func (r *lineReader) close() {
	if r.file != nil {
		_ = r.file.Close() // only read from
	}
}

// reserve keeps other processes from a piece of work until release is called. If one has it, it calls waiting and
// waits.
func reserve(ctx context.Context, path string, waiting func()) (release func(), err error) {
	ended, cancel := context.WithCancel(ctx)
	cancel()
	release, err = atomicfile.Reserve(ended, path) // tries once
	if !errors.Is(err, context.Canceled) {
		return release, err
	}
	waiting()
	return atomicfile.Reserve(ctx, path)
}

// Reserve makes dir if need be, and keeps any other process that reserves it waiting until release is called. Only a
// study needs that, since it rewrites the manifest as it goes.
func Reserve(ctx context.Context, dir string, waiting func()) (release func(), err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	return reserve(ctx, filepath.Join(dir, manifestFile), waiting)
}
