// Package slurm turns a sweep into a Slurm job array, one task for each shard that still has work.
package slurm

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"

	"github.com/grouprr/grouprr/bench/internal/bridge"
	"github.com/grouprr/grouprr/bench/internal/datasets"
	"github.com/grouprr/grouprr/bench/internal/host"
	"github.com/grouprr/grouprr/bench/internal/runner"
	"github.com/grouprr/grouprr/bench/internal/schedule"
	"github.com/grouprr/grouprr/internal/atomicfile"
)

// Array is a job array.
type Array struct {
	Shards   int   // into how many the sweep is split
	Tasks    []int // the shards to submit
	Trials   int   // how many trials those have to run
	LeftOut  int   // the shards that have trials to run, but that the user's --array does not name
	Throttle int   // how many tasks may run at once; 0 for any number
	CPUs     int
	Memory   float64  // bytes for each task
	Command  []string // runs the sweep, given --shard and --workers
	// The folders are absolute. CacheDir holds the fetched data sets, which a task's own environment may not lead to.
	WorkDir, LogDir, CacheDir string
	Python                    string // for protocols, if one was named
	Options                   Options
}

// Request is what the user asks for.
type Request struct {
	Dir      string // the results folder
	Shards   int
	Throttle int
	Workers  int      // 0 to choose by the size of the trials
	Spec     []byte   // the text of the spec
	Flags    []string // of the sweep command, to run the whole sweep here
	// Protocols is the files that the command line named.
	Protocols []string
	Options   Options
}

// heavyWork is the cost of a trial, about a second, from which a second core is worth asking for.
const heavyWork = 1e9

// Plan opens the results folder, so that a later change to a graph is refused by the tasks, and works out what is
// left to run.
func Plan(s *runner.Sweep, r Request) (*Array, error) {
	folder, err := s.Open(r.Dir)
	if err != nil {
		return nil, err
	}
	a := &Array{
		Shards: r.Shards, Throttle: cmp.Or(r.Throttle, r.Options.throttle), CPUs: max(1, r.Workers), Options: r.Options,
		Memory: 2*s.Memory(folder) + 200e6, // Go lets its heap grow to twice what is live
	}
	for _, cell := range s.Cells {
		a.CPUs = max(a.CPUs, cell.Workers)
		if r.Workers == 0 && cell.Workers == 0 && cell.Trials > 0 && cell.Forecast.Work > heavyWork {
			a.CPUs = max(a.CPUs, 2)
		}
	}
	remaining, err := schedule.Remaining(&s.Manifest, folder, r.Shards)
	if err != nil {
		return nil, err
	}
	for index, trials := range remaining {
		switch {
		case trials == 0:
		case r.Options.selects(index):
			a.Tasks = append(a.Tasks, index)
			a.Trials += trials
		default:
			a.LeftOut++
		}
	}
	if len(a.Tasks) == 0 {
		return a, nil
	}
	return a, a.locate(r, s.HasOutsideProtocols())
}

// locate fills in the folders and the command. The tasks read a copy of the spec, so that they all split the same
// trials however the original is edited while they wait. They also run a copy of an executable that may be gone or
// rebuilt by then, as one with a user's own protocols is likely to be.
func (a *Array) locate(r Request, ownProtocols bool) error {
	var workDirErr, logDirErr error
	a.WorkDir, workDirErr = os.Getwd()
	a.LogDir, logDirErr = filepath.Abs(filepath.Join(r.Dir, "slurm"))
	program, err := os.Executable()
	if err := cmp.Or(err, workDirErr, logDirErr, os.MkdirAll(a.LogDir, 0o777)); err != nil {
		return err
	}
	if cache, err := datasets.CacheDir(); err == nil { // without one, the submission found nothing there either
		a.CacheDir, _ = filepath.Abs(cache) // the working folder is known
	}
	if ownProtocols || builtByGoRun.MatchString(filepath.ToSlash(program)) {
		var content []byte
		content, err = os.ReadFile(host.Executable())
		if err == nil {
			program, err = a.keep("grouprr-%x", content, 0o755)
		}
	}
	spec, specErr := a.keep("spec-%x.toml", r.Spec, 0o644)
	a.Command = append([]string{program, "sweep", spec}, r.Flags...)
	a.Python = os.Getenv(bridge.PythonVariable)
	return cmp.Or(err, specErr, a.addProtocols(r.Protocols))
}

// addProtocols passes the files on to the tasks. A pickle is temporary, so they get a copy.
func (a *Array) addProtocols(files []string) error {
	for _, file := range files {
		if filepath.Ext(file) == ".pickle" {
			content, err := os.ReadFile(file)
			if err == nil {
				file, err = a.keep("protocols-%x.pickle", content, 0o644)
			}
			if err != nil {
				return err
			}
		}
		a.Command = append(a.Command, "--protocol="+file)
	}
	return nil
}

// builtByGoRun matches the go command's temporary folder and its build cache. It deletes from both, and other
// machines may see neither.
var builtByGoRun = regexp.MustCompile(`/(go-build\d+|[0-9a-f]{64}-d)/`)

// keep stores a file for the tasks beside their logs. Its name holds its checksum, so that a later submission
// never changes it under them.
func (a *Array) keep(nameFormat string, content []byte, mode os.FileMode) (string, error) {
	sum := sha256.Sum256(content)
	path := filepath.Join(a.LogDir, fmt.Sprintf(nameFormat, sum[:6]))
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	fill := func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	}
	return path, atomicfile.Publish(path, fill, func(temporary string) error {
		return cmp.Or(os.Chmod(temporary, mode), os.Rename(temporary, path))
	})
}
