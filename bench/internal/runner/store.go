package runner

import (
	"bufio"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/engine"
)

// line is one line of a trials file. It stands by itself.
type line struct {
	axes.Trial
	// These hide the record's own, because a program may give one without the other.
	Upload   *float64 `json:"upload_bytes,omitempty"`
	Download *float64 `json:"download_bytes,omitempty"`

	Launch string          `json:"launch,omitempty"` // of a program
	Cell   int             `json:"cell"`             // among the cells of Spec
	Spec   json.RawMessage `json:"spec,omitempty"`   // the one that ran the trial
}

// stored has bytes only where the line has them for both directions, since a record cannot lack just one.
func (l line) stored() axes.Trial {
	l.ExactValue = l.Truth()
	if l.Upload == nil || l.Download == nil {
		l.Wire = nil
		return l.Trial
	}
	l.Wire = cmp.Or(l.Wire, new(engine.Wire))
	l.UploadBytes, l.DownloadBytes = *l.Upload, *l.Download
	return l.Trial
}

// Results is the content of a folder.
type Results struct {
	Manifest

	dir      string
	trials   map[identity]map[int]axes.Trial // of every spec that has run here, by their numbers
	verdicts []verdict
	audits   audits
	files    map[string]bool      // the names in dir
	damaged  []string             // lines that could not be read, apart from a last line cut short
	versions map[string]*Manifest // the cells of each spec in a line of version 1
}

// Load reads a results folder. It needs none of the algorithms, and starts no program. Where a trial was stored
// twice, the first copy counts.
func Load(dir string) (*Results, error) {
	manifest, err := readManifest(dir)
	if err != nil {
		return nil, err
	}
	r := &Results{
		Manifest: manifest, dir: dir, trials: map[identity]map[int]axes.Trial{}, versions: map[string]*Manifest{},
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	r.files = map[string]bool{}
	for _, entry := range entries {
		r.files[entry.Name()] = true
	}
	for _, entry := range entries {
		name := entry.Name()
		switch {
		case strings.HasPrefix(name, trialsPrefix) && strings.HasSuffix(name, ".jsonl"):
			err = r.loadTrials(filepath.Join(dir, name))
		case strings.HasPrefix(name, auditPrefix) && strings.HasSuffix(name, ".json"):
			err = r.loadAudit(filepath.Join(dir, name))
		default:
			if v, found := r.readVerdict(name); found {
				r.verdicts = append(r.verdicts, v)
			}
		}
		if err != nil {
			return nil, err
		}
	}
	r.moveAdopted(r.Adopted)
	return r, nil
}

func (r *Results) loadTrials(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // only read from
	reader := bufio.NewReader(file)
	for number := 1; ; number++ {
		text, err := reader.ReadBytes('\n')
		if errors.Is(err, io.EOF) { // whatever is left was cut short, or is still being written
			return nil
		} else if err != nil {
			return err
		}
		if err := r.add(text); errors.Is(err, errNewer) {
			return fmt.Errorf("%s:%d: %w", path, number, err)
		} else if err != nil {
			r.damaged = append(r.damaged, fmt.Sprintf("%s:%d is damaged and was left out", path, number))
		}
	}
}

func (r *Results) add(text []byte) error {
	var l line
	err := decode(text, bench.Schema, &l)
	if err == nil && l.Setting == nil {
		l.Setting, err = r.settingInVersion1(l)
	}
	if err != nil || l.Launch != "" && r.files[withdrawnFile(l.Launch)] {
		return err
	}
	id := identity{l.GraphChecksum, *l.Setting}
	if r.trials[id] == nil {
		r.trials[id] = map[int]axes.Trial{}
	}
	if _, repeated := r.trials[id][l.Record.Trial]; !repeated {
		r.trials[id][l.Record.Trial] = l.stored()
	}
	return nil
}

// settingInVersion1 looks the line's cell up in the line's own spec.
func (r *Results) settingInVersion1(l line) (*axes.Setting, error) {
	m := r.versions[string(l.Spec)]
	if m == nil {
		m = new(Manifest)
		if err := json.Unmarshal(l.Spec, &m.Spec); err != nil {
			return nil, err
		}
		if err := m.listCells(); err != nil {
			return nil, err
		}
		r.versions[string(l.Spec)] = m
	}
	if l.Cell < 0 || l.Cell >= len(m.Cells) || m.Cells[l.Cell].Algorithm != l.Algorithm {
		return nil, errors.New("its spec has no such cell")
	}
	return &m.Cells[l.Cell].Setting, nil
}
