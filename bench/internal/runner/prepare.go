package runner

import (
	"cmp"
	"context"
	"errors"
	"io"
	"path/filepath"
	"sync"

	"github.com/grouprr/grouprr/bench/internal/program"
	"github.com/grouprr/grouprr/bench/internal/source"
	"github.com/grouprr/grouprr/bench/internal/watch"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/progress"
	"github.com/grouprr/grouprr/internal/shard"
)

// Options is how a sweep runs on this machine.
type Options struct {
	Finder    source.Finder
	SpecDir   string // where programs start
	Workers   int    // for cells whose spec names none
	MaxMemory int64
	// Submitted is set in a task of a batch job. The folder may have grown since the submission, so a task leaves
	// the manifest as it is.
	Submitted bool
	Note      func(line string) // is told of each graph that is loaded, and of the manifest's remarks
	Progress  io.Writer         // of Prepare, if it is slow; may be nil
}

// Sweep is a spec with its graphs checked and every cell planned.
type Sweep struct {
	Manifest
	Jobs []Job // by cell

	options  Options
	loader   *loader
	watchdog *watch.Watchdog
}

// Job is a cell that is ready to run, unless it is skipped or Err says why it cannot.
type Job struct {
	Index int
	Cell
	Cost engine.Cost // zero for a program
	Err  error

	config  engine.Config
	plan    *engine.Plan
	program *program.Program
	code    *program.Code // of the program
	maxWork float64
}

// isOutsideProtocol reports whether the cell's algorithm is a Go protocol of the user's own.
func (j Job) isOutsideProtocol() bool { return j.config.Protocol != nil }

// Prepare loads each graph and plans every cell. It writes nothing and starts no program. A graph that is missing,
// unreadable or too small for a size is an error; parameters that do not suit one graph only fail that cell.
func Prepare(ctx context.Context, spec Spec, options Options) (*Sweep, error) {
	e, err := spec.Expand()
	if err != nil {
		return nil, err
	}
	options.SpecDir, err = filepath.Abs(options.SpecDir)
	if err != nil {
		return nil, err
	}
	s := &Sweep{
		Manifest: Manifest{Schema: schemaWithoutCode, Spec: spec, Remarks: e.Remarks()}, options: options,
	}
	for at, job := range e.Jobs {
		s.Jobs = append(s.Jobs, Job{
			Index: at, Cell: Cell{Cell: job.Cell, Trials: spec.Trials, MostTrials: spec.MaxTrials},
			config: job.Config, program: job.External, maxWork: job.MaxWork,
		})
	}
	if spec.Adapts() {
		s.Schema = Schema
	}
	s.watchdog = &watch.Watchdog{Limit: spec.TimeLimit.Duration(), Note: options.Note}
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
	for _, job := range s.Jobs {
		s.Cells = append(s.Cells, job.Cell)
	}
	s.Remarks = append(s.Remarks, s.loader.warnings...)
	for _, remark := range s.Remarks {
		options.Note(remark)
	}
	return s, nil
}

// planAll loads one graph after the other. Fitting a budget can take a second, so a graph's cells are planned side
// by side; a user's protocols take turns, since they need not expect that.
func (s *Sweep) planAll(ctx context.Context) error {
	meter := progress.New(cmp.Or(s.options.Progress, io.Discard), "planning", float64(len(s.Jobs))).Log()
	defer meter.Clear()
	byGraph := make([][]*Job, len(s.loader.recipes))
	for at, job := range s.Jobs {
		byGraph[job.Graph] = append(byGraph[job.Graph], &s.Jobs[at])
	}
	var turn sync.Mutex
	for index, jobs := range byGraph {
		meter.Clear()
		g, err := s.loader.load(ctx, index, s.options.Note)
		if err != nil {
			return err
		}
		from := s.loader.sources[index]
		s.Graphs = append(s.Graphs, GraphInfo{
			Name: from.Name, Nodes: g.Nodes(), Edges: g.Edges(), Checksum: g.Checksum(),
			Generated: from.Generator != nil, Recipe: s.loader.recipes[index].String(),
		})
		if err := shard.Run(ctx, s.options.Workers, len(jobs), func(_, at int) error {
			if jobs[at].isOutsideProtocol() {
				turn.Lock()
				defer turn.Unlock()
			}
			if jobs[at].program == nil {
				s.plan(ctx, jobs[at], g)
			}
			meter.Add(1)
			return ctx.Err()
		}); err != nil {
			return err
		}
	}
	return nil
}

func (s *Sweep) plan(ctx context.Context, job *Job, g *csr.Graph) {
	job.config.Workers, job.config.MaxMemory = cmp.Or(job.Workers, s.options.Workers), s.options.MaxMemory
	job.plan, job.Err = s.watchdog.Plan(ctx, g, job.config)
	if job.Err != nil {
		if _, unfit := errors.AsType[*engine.ParameterError](job.Err); unfit && s.Spec.SkipUnfit {
			job.Skipped, job.Cause = job.Err.Error(), Unfit
			job.Trials, job.Err = 0, nil
		}
		return
	}
	// On a tiny graph the engine lowers the default reduction.
	job.Reduction, job.Cost = job.plan.Config().Reduction, job.plan.Cost(g)
	// A protocol may have defaults that only its plan shows. Naming one in the spec must give the same cell.
	if job.Reduction == 0 && job.DownloadBudget == 0 {
		job.Values = job.plan.Values()
	}
	// Rounding keeps the last bits of a forecast, which may differ between processors, from deciding anything.
	job.Cost.Work = float64(float32(job.Cost.Work))
	job.Trials, job.Skipped = s.Spec.TrialsFor(job.Cost.Work, job.maxWork)
	if job.Skipped != "" {
		job.Cause = TooLong
	}
	if s.Spec.Race && job.Cost.Work > quickWork {
		job.MostTrials = min(job.MostTrials, job.Trials)
	}
}

// programMemory is allowed for a program, of which nothing is known.
const programMemory = 500e6

// Memory forecasts the bytes that a process needs for the sweep: the larger of loading a graph and running a trial
// on it. No trial takes more than MaxMemory.
func (s *Sweep) Memory() (peak float64) {
	for _, job := range s.Jobs {
		trial := job.Cost.Memory
		switch {
		case job.program != nil:
			trial = programMemory
		case job.Skipped != "":
			trial = 0
		case s.options.MaxMemory > 0:
			trial = min(trial, float64(s.options.MaxMemory))
		}
		g, loading := s.Graphs[job.Graph], s.loader.buildBytes
		graph := GraphBytes(float64(g.Nodes), float64(g.Edges))
		if job.Sampled || job.Order == source.AtRandom { // it may be a copy, beside the whole graph
			loading += graph
		}
		peak = max(peak, loading, graph+trial)
	}
	return peak
}
