package sweep

import (
	"bufio"
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/host"
	"github.com/grouprr/grouprr/internal/atomicfile"
)

// A results folder holds one manifest, a file of trials for each process that wrote to it, and a note for each
// cell that failed. No two processes share a file, so they need no locks, even over NFS.
const (
	manifestFile  = "sweep.json"
	trialsPrefix  = "trials-"
	failurePrefix = "failed-cell-"
)

// Schema is the version of the folder's layout and of the manifest.
const Schema = 1

// Manifest is what a folder's results are results of.
type Manifest struct {
	Schema int         `json:"schema"`
	Spec   Spec        `json:"spec"`
	Graphs []GraphInfo `json:"graphs"`
}

// GraphInfo identifies a graph as it was run, after sampling and ordering.
type GraphInfo struct {
	Name      string `json:"name"`
	Nodes     int    `json:"nodes"`
	Edges     int64  `json:"edges"`
	Checksum  string `json:"checksum"`
	Generated bool   `json:"generated"`
}

// Stored is one line of a trials file. It stands by itself.
type Stored struct {
	bench.Record
	Cell          int           `json:"cell"`
	GraphChecksum string        `json:"graph_checksum"`
	Spec          Spec          `json:"spec"`
	Version       string        `json:"version"`
	Hardware      host.Hardware `json:"hardware"`
}

// Results is the content of a folder.
type Results struct {
	Manifest
	Trials   map[Task]Stored
	Failures map[int]string // by cell
	Damaged  []string       // lines that could not be read, apart from a last line cut short
}

// HasResults reports whether a sweep has been started in dir.
func HasResults(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, manifestFile))
	return err == nil
}

// Load reads a results folder. Where a trial was stored twice, the first copy counts.
func Load(dir string) (*Results, error) {
	r := &Results{Trials: map[Task]Stored{}, Failures: map[int]string{}}
	path := filepath.Join(dir, manifestFile)
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	if err := decode(text, Schema, &r.Manifest); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if err := r.Spec.validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, entry := range entries {
		var cell int
		if path := filepath.Join(dir, entry.Name()); isTrials(entry) {
			err = r.loadTrials(path)
		} else if _, notFailure := fmt.Sscanf(entry.Name(), failurePrefix+"%d.txt", &cell); notFailure == nil {
			reason, _ := os.ReadFile(path) // another shard may have just removed it
			r.Failures[cell] = strings.TrimSpace(string(reason))
		}
		if err != nil {
			return nil, err
		}
	}
	return r, nil
}

func isTrials(entry fs.DirEntry) bool {
	return strings.HasPrefix(entry.Name(), trialsPrefix) && strings.HasSuffix(entry.Name(), ".jsonl")
}

var errNewer = errors.New("written by a newer grouprr")

// decode looks at the version first, so that a later format is never half understood.
func decode[T Manifest | Stored](text []byte, newest int, into *T) error {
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

func (r *Results) loadTrials(path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close() //nolint:errcheck // only read from
	reader := bufio.NewReader(file)
	for number := 1; ; number++ {
		line, err := reader.ReadBytes('\n')
		if errors.Is(err, io.EOF) { // whatever is left was cut short, or is still being written
			return nil
		} else if err != nil {
			return err
		}
		var stored Stored
		if err := decode(line, bench.Schema, &stored); errors.Is(err, errNewer) {
			return fmt.Errorf("%s:%d: %w", path, number, err)
		} else if err != nil {
			r.Damaged = append(r.Damaged, fmt.Sprintf("%s:%d is damaged and was left out", path, number))
			continue
		}
		known := slices.ContainsFunc(r.Graphs, func(g GraphInfo) bool { return g.Checksum == stored.GraphChecksum })
		if !known || !reflect.DeepEqual(r.Spec, stored.Spec) {
			return fmt.Errorf("%s:%d is a trial of another spec or graph than %s describes; move that file away", path, number, manifestFile)
		}
		task := Task{stored.Cell, stored.Trial}
		if _, repeated := r.Trials[task]; !repeated {
			stored.Spec = r.Spec // one copy serves all
			r.Trials[task] = stored
		}
	}
}

// differences names the keys in which two specs differ.
func differences(a, b Spec) (keys []string) {
	var fields [2]map[string]json.RawMessage
	for at, spec := range []Spec{a, b} {
		text, _ := json.Marshal(spec) // a valid spec has no NaN
		_ = json.Unmarshal(text, &fields[at])
	}
	both := maps.Clone(fields[0])
	maps.Copy(both, fields[1])
	return slices.DeleteFunc(slices.Sorted(maps.Keys(both)), func(key string) bool { return bytes.Equal(fields[0][key], fields[1][key]) })
}

// Open claims dir for the sweep, or makes sure that the results already there are of the same spec and graphs,
// and returns them.
func (s *Sweep) Open(dir string) (*Results, error) {
	if !HasResults(dir) {
		if err := s.claim(dir); err != nil {
			return nil, err
		}
	}
	results, err := Load(dir)
	if err != nil {
		return nil, err
	}
	const remedy = "choose another folder with --out"
	if changed := differences(results.Spec, s.Spec); len(changed) > 0 {
		return nil, fmt.Errorf("%s holds results of a different spec (changed: %s); %s", dir, strings.Join(changed, ", "), remedy)
	}
	for at, g := range s.Graphs {
		if at >= len(results.Graphs) || results.Graphs[at].Checksum != g.Checksum {
			return nil, fmt.Errorf("%s holds results for a different graph: %s has changed since; %s", dir, g.Name, remedy)
		}
	}
	for _, stored := range results.Trials {
		if stored.Exact != nil {
			s.exact[exactKey{stored.GraphChecksum, stored.Subgraph}] = *stored.Exact
		}
	}
	return results, nil
}

// claim writes the manifest. Of several shards that start at once, a link lets exactly one succeed.
func (s *Sweep) claim(dir string) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	path := filepath.Join(dir, manifestFile)
	return atomicfile.Publish(path, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(s.Manifest)
	}, func(temporary string) error {
		if err := os.Link(temporary, path); err == nil || errors.Is(err, fs.ErrExist) {
			return nil
		}
		return os.Rename(temporary, path) // some file systems have no links
	})
}

// journal appends trials to a file of this process's own, which it creates at the first one.
type journal struct {
	dir    string
	file   *os.File
	synced time.Time
}

// add writes a line with one call, so that it is in the kernel's hands however the process ends. A sync, which
// guards against the loss of the machine, follows at most once a second.
func (j *journal) add(stored Stored) error {
	line, err := json.Marshal(stored)
	if err == nil && j.file == nil {
		name := fmt.Sprintf("%s%s-%s.jsonl", trialsPrefix, time.Now().UTC().Format("20060102T150405"), strings.ToLower(rand.Text()[:8]))
		j.file, err = os.OpenFile(filepath.Join(j.dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	}
	if err == nil {
		_, err = j.file.Write(append(line, '\n'))
	}
	if err == nil && time.Since(j.synced) > time.Second {
		err, j.synced = j.file.Sync(), time.Now()
	}
	if err != nil {
		return fmt.Errorf("cannot store a trial: %w; the finished ones are safe, and running again resumes", err)
	}
	return nil
}

func (j *journal) close() error {
	if j.file == nil {
		return nil
	}
	return cmp.Or(j.file.Sync(), j.file.Close())
}

// mark records why a cell failed, or with a nil cause removes such a note.
func (j *journal) mark(cell int, cause error) error {
	path := filepath.Join(j.dir, fmt.Sprintf("%s%d.txt", failurePrefix, cell))
	if cause != nil {
		return atomicfile.Write(path, func(w io.Writer) error { _, err := fmt.Fprintln(w, cause); return err })
	}
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}
