package runner

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/atomicfile"
)

// This file takes each exact value once, and stores it in a file of its own for other shards and later runs.

const exactSchema = 1

type exactKey struct {
	Checksum string          `json:"graph_checksum"`
	Subgraph engine.Subgraph `json:"subgraph"`
}

// storedExact is the content of such a file.
type storedExact struct {
	Schema int `json:"schema"`
	exactKey
	engine.Truth
}

func (key exactKey) path(dir string) string {
	id := identity{key.Checksum, axes.Setting{Subgraph: key.Subgraph}}
	return filepath.Join(dir, fmt.Sprintf("exact-%s.json", id.digest()))
}

// truth returns the exact value for a cell. A failure ends the cell, and an error the sweep.
func (r *run) truth(ctx context.Context, job Job, g *csr.Graph) (truth engine.Truth, failure, err error) {
	key := exactKey{Checksum: r.Graphs[job.Graph].Checksum, Subgraph: job.Subgraph}
	if truth, known := r.exact[key]; known {
		return truth, nil, nil
	}
	path := key.path(r.journal.dir)
	r.meter.Label("exact " + job.Subgraph.Plural())
	release, err := atomicfile.Reserve(ctx, path) // so a shard waits for one that is counting
	if err != nil {
		return truth, nil, err
	}
	defer release()
	stored, found, err := r.readExact(key)
	if err != nil {
		return truth, nil, err
	}
	if !found {
		truth, failure = job.Subgraph.Exact(ctx, g, cmp.Or(job.Workers, r.options.Workers))
		if failure != nil {
			return truth, failure, nil
		}
		stored = storedExact{Schema: exactSchema, exactKey: key, Truth: truth}
		err = atomicfile.Write(path, func(w io.Writer) error { return json.NewEncoder(w).Encode(stored) })
	}
	r.exact[key] = stored.Truth
	return stored.Truth, nil, err
}

// readExact passes over a damaged file, whose value can be taken again.
func (r *run) readExact(key exactKey) (stored storedExact, found bool, err error) {
	path := key.path(r.journal.dir)
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return stored, false, nil
	} else if err != nil {
		return stored, false, err
	}
	damage := decode(text, exactSchema, &stored)
	if errors.Is(damage, errNewer) {
		return stored, false, fmt.Errorf("%s: %w", path, damage)
	}
	found = damage == nil && stored.exactKey == key
	if !found {
		r.note(path + " is damaged, so its exact value is taken again")
	}
	return stored, found, nil
}
