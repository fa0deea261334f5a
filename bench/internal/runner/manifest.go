package runner

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/internal/atomicfile"
)

// A results folder holds one manifest, a file of trials for each process that wrote to it, and a verdict for each
// cell that did not run. No two processes append to one file, so they need no locks, even over NFS.
const (
	manifestFile = "sweep.json"
	trialsPrefix = "trials-"
)

// Schema is the version of the folder's layout and of the manifest. Version 3 adds only what outside algorithms, a
// precision and a race need, so a folder without any keeps version 2, and earlier releases can still read it.
const (
	Schema            = 3
	schemaWithoutCode = 2
)

// Manifest is the latest spec that was run in a folder. It lists the cells, so reading it needs no algorithm.
type Manifest struct {
	Schema  int         `json:"schema"`
	Spec    Spec        `json:"spec"`
	Graphs  []GraphInfo `json:"graphs"`
	Remarks []string    `json:"notes,omitempty"`
	Cells   []Cell      `json:"cells"`
	// Adopted has the checksum of code for which earlier trials without one count, by their versionOf.
	Adopted map[string]string `json:"adopted,omitempty"`
	Steps   *Steps            `json:"steps,omitempty"`
}

// GraphInfo identifies a graph as it was run, after sampling and ordering.
type GraphInfo struct {
	Name      string `json:"name"`
	Nodes     int    `json:"nodes"`
	Edges     int64  `json:"edges"`
	Checksum  string `json:"checksum"`
	Generated bool   `json:"generated"`
	Recipe    string `json:"recipe"` // what the spec asked for; the same recipe must give the same checksum
}

// identity is what makes a cell of one spec the same as a cell of another.
type identity struct {
	Checksum string
	Setting  axes.Setting
}

func (m *Manifest) identity(cell int) identity {
	return identity{m.Graphs[m.Cells[cell].Graph].Checksum, m.Cells[cell].Setting}
}

// digest is short enough for a line of a verdict.
func (id identity) digest() string {
	text, _ := json.Marshal(id) // a valid setting has no NaN
	sum := sha256.Sum256(text)
	return fmt.Sprintf("%x", sum[:8])
}

// HasResults reports whether a sweep has been started in dir.
func HasResults(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, manifestFile))
	return err == nil
}

var errNewer = errors.New("written by a newer grouprr")

// decode looks at the version first, so that a later format is never half understood.
func decode[T Manifest | line | storedAudit | storedExact](text []byte, newest int, into *T) error {
	var version struct{ Schema int }
	if err := json.Unmarshal(text, &version); err != nil {
		return err
	}
	if version.Schema > newest {
		return fmt.Errorf("%w: its format is version %d, and this one reads up to %d", errNewer, version.Schema, newest)
	}
	if version.Schema < 1 {
		return errors.New("it has no format version")
	}
	return json.Unmarshal(text, into)
}

func readManifest(dir string) (m Manifest, err error) {
	path := filepath.Join(dir, manifestFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return m, err
	}
	err = decode(text, Schema, &m)
	if err == nil && m.Schema == 1 {
		err = m.listCells()
	}
	lacksGraph := func(c Cell) bool { return c.Graph < 0 || c.Graph >= len(m.Graphs) }
	if err == nil && slices.ContainsFunc(m.Cells, lacksGraph) {
		err = errors.New("a cell has no graph")
	}
	if err != nil {
		return m, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// listCells works out what version 1 did not store.
func (m *Manifest) listCells() error {
	e, err := m.Spec.Expand()
	if err != nil {
		return err
	}
	for _, job := range e.Jobs {
		m.Cells = append(m.Cells, Cell{Cell: job.Cell, Trials: m.Spec.Trials})
	}
	for at := range min(len(m.Graphs), len(e.Recipes)) {
		m.Graphs[at].Recipe = e.Recipes[at].String()
	}
	return nil
}

// Open makes dir the sweep's folder, and returns the results that are there. It refuses a graph that has changed.
//
// Shards that start at once all write the same manifest, each in one step, so it does not matter which is last.
func (s *Sweep) Open(dir string) (*Results, error) {
	path := filepath.Join(dir, manifestFile)
	if !HasResults(dir) {
		if err := s.claim(path); err != nil {
			return nil, err
		}
	}
	results, err := Load(dir)
	if err != nil {
		return nil, err
	}
	for _, g := range s.Graphs {
		if slices.ContainsFunc(results.Graphs, func(old GraphInfo) bool {
			return old.Name == g.Name && old.Recipe == g.Recipe && old.Checksum != g.Checksum
		}) {
			return nil, fmt.Errorf("%s holds results for a different graph: %s has changed since; "+
				"choose another folder with --out, or give the graph a new name", dir, g.Name)
		}
	}
	if s.options.Submitted {
		s.expectSubmittedCode(&results.Manifest)
		return results, nil
	}
	s.adopt(results)
	s.Schema = max(s.Schema, results.Schema)
	// Version 1 can describe its own spec, and the release that wrote it can then still read the folder.
	stored := results.Manifest
	stored.Schema = max(stored.Schema, schemaWithoutCode)
	if sameJSON(stored, s.Manifest) {
		return results, nil
	}
	if err := s.Save(dir); err != nil {
		return nil, err
	}
	results.Manifest = s.Manifest
	return results, results.dropStaleVerdicts()
}

func sameJSON(a, b Manifest) bool {
	first, firstErr := json.Marshal(a)
	second, secondErr := json.Marshal(b)
	return firstErr == nil && secondErr == nil && bytes.Equal(first, second)
}

func (m *Manifest) writeManifest(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(m)
}

// claim writes the first manifest. Of several shards that start at once, a link lets exactly one succeed, so the
// others compare their graphs with its.
func (s *Sweep) claim(path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	return atomicfile.Publish(path, s.writeManifest, func(temporary string) error {
		if err := os.Link(temporary, path); err == nil || errors.Is(err, fs.ErrExist) {
			return nil
		}
		return os.Rename(temporary, path) // some file systems have no links
	})
}
