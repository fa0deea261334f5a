// Package runner runs the trials that a schedule calls for. loop.go has the one loop that does so. A sweep gives it a
// folder to store them in (run.go), a study runs one sweep after another (study.go), and a comparison, which is the
// command run, hands them to its caller (comparison.go).
package runner

import (
	"context"
	"io"
	"path/filepath"

	"github.com/grouprr/grouprr/bench/internal/bridge"
	"github.com/grouprr/grouprr/bench/internal/program"
	"github.com/grouprr/grouprr/bench/internal/results"
	"github.com/grouprr/grouprr/bench/internal/schedule"
	"github.com/grouprr/grouprr/bench/internal/source"
	"github.com/grouprr/grouprr/bench/internal/spec"
	"github.com/grouprr/grouprr/bench/internal/store"
	"github.com/grouprr/grouprr/bench/internal/watch"
	"github.com/grouprr/grouprr/engine"
)

// Options is how a sweep runs on this machine.
type Options struct {
	Finder    source.Finder
	SpecDir   string // where programs start
	Workers   int    // for cells whose spec names none
	MaxMemory int64
	// Resumes names the folder that the sweep will run into, if any. What is planned there is not planned again.
	Resumes string
	// Submits is set where the sweep is only submitted as a batch job, which needs a true forecast of its memory.
	Submits bool
	// Submitted is set in a task of a batch job. The folder may have grown since the submission, so a task leaves
	// the manifest as it is.
	Submitted bool
	Note      func(line string) // is told of each graph that is loaded, and of the manifest's remarks
	Progress  io.Writer         // of Prepare, if it is slow; may be nil
}

// Sweep is a spec with its graphs checked and every cell's trials settled.
type Sweep struct {
	store.Manifest

	jobs     []job // by cell
	options  Options
	loader   *loader
	watchdog *watch.Watchdog
	// cellsBefore is the number of cells that come before this sweep's in its folder, as in a step of a study.
	cellsBefore int
}

// job is a cell with what it takes to run it.
type job struct {
	*store.Cell
	index int

	config  engine.Config
	plan    *engine.Plan // nil until it is needed, where the folder had the cell's forecast
	err     error        // why there can be no plan
	maxWork float64

	program *program.Program // in place of a config
	code    *program.Code

	downloads download // of its trials in this run
}

// isOutsideProtocol reports whether the cell's algorithm is a protocol of the user's own.
func (j *job) isOutsideProtocol() bool { return j.config.Protocol != nil }

// Prepare loads each graph and plans every cell. It writes nothing and starts no program. A graph that is missing,
// unreadable or too small for a size is an error; parameters that do not suit one graph only fail that cell.
func Prepare(ctx context.Context, asked spec.Spec, options Options) (*Sweep, error) {
	e, err := asked.Expand()
	if err != nil {
		return nil, err
	}
	options.SpecDir, err = filepath.Abs(options.SpecDir)
	if err != nil {
		return nil, err
	}
	s := &Sweep{
		Manifest: store.Manifest{
			Schema: store.Schema, Spec: asked, Remarks: e.Remarks(), Cells: make([]store.Cell, len(e.Jobs)),
		},
		options:  options,
		watchdog: &watch.Watchdog{Limit: asked.TimeLimit.Duration(), Note: options.Note},
	}
	for at, j := range e.Jobs {
		s.Cells[at] = store.Cell{Cell: j.Cell, Trials: asked.Trials, MostTrials: asked.MaxTrials}
		s.jobs = append(s.jobs, job{
			Cell: &s.Cells[at], index: at, config: j.Config, program: j.External, maxWork: j.MaxWork,
		})
	}
	s.loader, err = newLoader(e.Recipes, options)
	if err != nil {
		return nil, err
	}
	if err := s.sumCode(); err != nil {
		return nil, err
	}
	if err := s.planAll(ctx); err != nil {
		return nil, err
	}
	schedule.NameGroups(&s.Manifest)
	s.Remarks = append(s.Remarks, s.loader.warnings...)
	for _, remark := range s.Remarks {
		options.Note(remark)
	}
	return s, nil
}

const (
	// programMemory is allowed for a program or for interpreters, of which nothing is known.
	programMemory = 500e6
	// bytesPerStoredTrial is what a folder's index takes while it is built.
	bytesPerStoredTrial = 100
)

// Memory forecasts the bytes that a process needs for the sweep: the index of its folder, and the larger of loading a
// graph and running a trial on it. No trial takes more than MaxMemory.
func (s *Sweep) Memory(folder *store.Folder) float64 {
	peak := 0.0
	for _, j := range s.jobs {
		trial := j.Forecast.Memory
		switch {
		case j.program != nil:
			trial = programMemory
		case j.Skipped != "":
			trial = 0
		case s.options.MaxMemory > 0:
			trial = min(trial, float64(s.options.MaxMemory))
		}
		if _, bridged := bridge.Code(j.config.Protocol); bridged {
			trial += programMemory
		}
		g, loading := s.Graphs[j.Graph], s.loader.buildBytes
		graph := results.GraphBytes(float64(g.Nodes), float64(g.Edges))
		if j.Sampled || j.Order == source.AtRandom { // it may be a copy, beside the whole graph
			loading += graph
		}
		peak = max(peak, loading, graph+trial)
	}
	return peak + bytesPerStoredTrial*float64(folder.Len())
}
