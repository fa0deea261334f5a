package store

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/atomicfile"
)

// Each exact value is taken once, and stored in a file of its own for other shards and later runs.

const exactSchema = 1

// ExactKey says what an exact value is of.
type ExactKey struct {
	Checksum string          `json:"graph_checksum"`
	Subgraph engine.Subgraph `json:"subgraph"`
}

func (id Identity) exactKey() ExactKey { return ExactKey{id.Checksum, id.Setting.Subgraph} }

// storedExact is the content of such a file.
type storedExact struct {
	Schema int `json:"schema"`
	ExactKey
	engine.Truth
}

func (f *Folder) exactPath(key ExactKey) string {
	id := Identity{key.Checksum, axes.Setting{Subgraph: key.Subgraph}}
	return filepath.Join(f.dir, "exact-"+Digest(id)+".json")
}

// Exact returns the value that the folder has, or else the one that take gives, which it stores. It tells note if it
// has to wait for another process that is taking the value, or finds the file damaged.
func (f *Folder) Exact(
	ctx context.Context, key ExactKey, take func() (engine.Truth, error), note func(string),
) (engine.Truth, error) {
	if truth, found := f.exactOfTrials(key); found {
		return truth, nil
	}
	path := f.exactPath(key)
	release, err := reserve(ctx, path, func() {
		note("waiting for another process that is counting the " + key.Subgraph.Plural())
	})
	if err != nil {
		return engine.Truth{}, err
	}
	defer release()
	truth, err := f.readExact(key)
	switch {
	case err == nil:
		return truth, nil
	case errors.Is(err, errNewer):
		return truth, fmt.Errorf("%s: %w", path, err)
	case !errors.Is(err, fs.ErrNotExist):
		note(path + " is damaged, so its exact value is taken again")
	}
	truth, err = take()
	if err != nil {
		return truth, err
	}
	text, err := seal(storedExact{exactSchema, key, truth})
	if err != nil {
		return truth, err
	}
	return truth, atomicfile.Write(path, writing(text))
}

// exactOfTrials serves folders that have no file of the value, and keeps a cell's new trials like its old ones.
func (f *Folder) exactOfTrials(key ExactKey) (truth engine.Truth, found bool) {
	for id := range f.index {
		if id.exactKey() != key || !id.Setting.Exact {
			continue
		}
		for t, err := range f.Read(id) {
			if err == nil && t.Truth() != nil {
				return engine.Truth{Value: *t.Truth(), Count: t.Exact}, true
			}
		}
	}
	return truth, false
}

func (f *Folder) readExact(key ExactKey) (engine.Truth, error) {
	text, err := os.ReadFile(f.exactPath(key))
	if err != nil {
		return engine.Truth{}, err
	}
	var stored storedExact
	const checksumIsOptional = exactSchema + 1
	if err := decodeFile(text, exactSchema, checksumIsOptional, &stored); err != nil {
		return engine.Truth{}, err
	}
	if stored.ExactKey != key || stored.Count != nil && float64(*stored.Count) != stored.Value {
		return engine.Truth{}, errors.New("it contradicts itself")
	}
	return stored.Truth, nil
}
