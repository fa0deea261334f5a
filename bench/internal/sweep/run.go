package sweep

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime/debug"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/progress"
	"github.com/grouprr/grouprr/internal/simd"
)

// Tally is what one call of Run did.
type Tally struct{ Ran, Kept, FailedCells, SkippedCells int }

// run is the state of one call of Run.
type run struct {
	*Sweep
	Tally
	notes    io.Writer
	meter    *progress.Meter
	journal  journal
	programs programs
	shared   line // what every line has in common

	exact       map[exactKey]engine.Truth
	places      map[identity]int   // each cell's index in the folder's manifest, which may be of a later spec
	verdicts    map[string]verdict // of earlier runs
	audits      audits
	tried       []axes.Setting // the audits of this run
	told        []string       // and the notes on them
	done, total int            // tasks
}

// Run runs the shard's trials that dir does not have yet. A cell that fails or is skipped is reported on notes and
// passed over. A failure to store, or the end of ctx, stops the run; every finished trial stays.
func (s *Sweep) Run(ctx context.Context, dir string, shard Shard, notes io.Writer) (Tally, error) {
	r := &run{
		Sweep: s, notes: notes, journal: journal{dir: dir}, exact: map[exactKey]engine.Truth{},
		places: map[identity]int{},
	}
	r.programs = programs{dir: s.options.SpecDir, note: r.note, timeLimit: s.Spec.TimeLimit}
	s.watchdog.Note = r.note
	tasks, err := r.begin(shard)
	if err != nil {
		return Tally{}, err
	}
	defer r.meter.Clear()
	err = r.cells(ctx, tasks, shard)
	err = cmp.Or(err, r.closePrograms(ctx), r.journal.close())
	return r.Tally, err
}

// cells runs each cell's tasks. A user's protocols come last, so that one which hangs spoils the times of as few
// trials as can be. The first shard also audits those whose trials are all stored.
func (r *run) cells(ctx context.Context, tasks map[int][]Task, shard Shard) error {
	var first, last []Job
	for _, job := range r.Jobs {
		if job.isOutsideProtocol() {
			last = append(last, job)
		} else {
			first = append(first, job)
		}
	}
	for _, job := range append(first, last...) {
		own := tasks[job.Index]
		if len(own) > 0 || shard.Index == 0 {
			if err := r.audit(ctx, job); err != nil {
				return err
			}
		}
		if len(own) > 0 {
			if err := r.cell(ctx, job, own); err != nil {
				return err
			}
		}
	}
	return nil
}

// begin opens the folder and returns the tasks that are left, by cell. It keeps none of the stored trials in memory.
func (r *run) begin(shard Shard) (map[int][]Task, error) {
	spec, err := json.Marshal(r.Spec)
	if err != nil {
		return nil, err
	}
	here, err := axes.Here()
	if err != nil {
		return nil, err
	}
	r.shared = line{Trial: here, Spec: spec}
	results, err := r.Open(r.journal.dir)
	if err != nil {
		return nil, err
	}
	for at := range slices.Backward(results.Cells) {
		r.places[results.identity(at)] = at
	}
	for id, trials := range results.trials {
		for _, stored := range trials {
			if value := stored.Truth(); value != nil {
				r.exact[exactKey{id.Checksum, stored.Subgraph}] = engine.Truth{Value: *value, Count: stored.Exact}
			}
		}
	}
	r.verdicts, r.audits = results.verdictsByDigest(), results.audits
	all := r.Split(shard.Count)[shard.Index]
	tasks := r.Missing(results, all)
	r.Kept, r.total = len(all)-len(tasks), len(tasks)
	var work float64
	byCell := map[int][]Task{}
	for _, task := range tasks {
		byCell[task.Cell] = append(byCell[task.Cell], task)
		work += r.Jobs[task.Cell].weight()
	}
	r.meter = progress.New(r.notes, "", work).Log()
	if r.Steps == nil || len(r.Graphs) == 1 { // later steps would repeat these
		for _, note := range slices.Concat(results.unused(&r.Manifest), results.damaged) {
			r.note(note)
		}
	}
	for _, job := range r.Jobs {
		if job.Skipped != "" && shard.Index == 0 {
			r.tell(job, skipped, job.Skipped)
		}
	}
	return byCell, nil
}

// weight is a trial's share of the progress bar. A program's is a guess.
func (j Job) weight() float64 {
	if j.program != nil {
		return 1e8
	}
	return j.Cost.Work
}

func (r *run) note(line string) {
	r.meter.Clear()
	_, _ = fmt.Fprintln(r.notes, output.Printable(line))
}

// tell counts and reports a cell that did not run. The reason has several lines where it quotes a program.
func (r *run) tell(job Job, what outcome, reason string) {
	if what == failed {
		r.FailedCells++
	} else {
		r.SkippedCells++
	}
	lines := strings.Split(reason, "\n")
	lines[0] = fmt.Sprintf("cell %d %s (%s): %s", job.Index, what, job.Label, lines[0])
	for _, line := range lines {
		r.note(line)
	}
}

// cell runs the tasks of one cell, and returns only an error that stops the sweep.
func (r *run) cell(ctx context.Context, job Job, tasks []Task) error {
	start := r.done
	what, cause, err := r.attempt(ctx, job, tasks)
	if err != nil || cause == nil {
		return err
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	left := tasks[r.done-start:]
	r.meter.Add(float64(len(left)) * job.weight())
	r.done += len(left)
	r.tell(job, what, cause.Error())
	return errors.Join(r.mark(job, what, left[0].Trial, cause), r.withdrawIfOutOfStep(job, cause))
}

// attempt returns what became of a cell and why, unless all its tasks ran.
func (r *run) attempt(ctx context.Context, job Job, tasks []Task) (what outcome, cause, err error) {
	if cause := cmp.Or(job.Err, r.checkCode(job)); cause != nil {
		return failed, cause, nil
	}
	g, err := r.loader.reload(ctx, job.Graph, r.Graphs[job.Graph])
	if err != nil {
		return failed, nil, err
	}
	debug.FreeOSMemory() // so that the garbage of the cell before is no part of this one's peak
	if r.Spec.SkipUnfit && job.plan != nil {
		if cause := job.plan.CheckMemory(g); cause != nil {
			return skipped, cause, nil
		}
	}
	cause, err = r.trials(ctx, job, g, tasks)
	return failed, cause, err
}

// trials runs and stores trials until one fails.
func (r *run) trials(ctx context.Context, job Job, g *csr.Graph, tasks []Task) (failure, err error) {
	info := r.Graphs[job.Graph]
	subject := bench.Subject{Name: info.Name, Graph: g}
	if job.Exact {
		truth, failure, err := r.truth(ctx, job, g)
		if failure != nil || err != nil {
			return failure, err
		}
		subject.Exact, subject.ExactValue = truth.Count, &truth.Value
	}
	if job.Kernel != "" {
		form, failure := simd.Parse(job.Kernel)
		if failure != nil {
			return failure, nil
		}
		defer simd.Use(form)()
	}
	for warmup := range job.Warmup {
		r.meter.Label(fmt.Sprintf("warming up for trial %d of %d", r.done+1, r.total))
		if _, failure := r.trial(ctx, job, subject, job.Trials+warmup); failure != nil {
			return failure, nil
		}
	}
	watched := engine.WithProgress(ctx, func(share float64) { r.meter.Add(share * job.weight()) })
	var downloads []float64
	for _, task := range tasks {
		r.meter.Label(fmt.Sprintf("trial %d of %d", r.done+1, r.total))
		l, failure := r.trial(watched, job, subject, task.Trial)
		if failure != nil {
			return failure, nil
		}
		if err := r.journal.add(l); err != nil {
			return nil, err
		}
		if err := r.removeVerdict(task); err != nil {
			return nil, err
		}
		r.Ran++
		r.done++
		if job.program != nil {
			r.meter.Add(job.weight())
			launch := &r.programs.running[job.program.Name].launch
			launch.stored = append(launch.stored, task)
		}
		if l.Download != nil {
			downloads = append(downloads, *l.Download)
		}
	}
	if mean := stat.Mean(downloads, nil); len(downloads) > 0 && output.MissesBudget(mean, job.DownloadBudget) {
		r.note("warning: " + output.MissedBudget(fmt.Sprintf("cell %d (%s)", job.Index, job.Label), mean))
	}
	return nil, nil
}

func (r *run) trial(ctx context.Context, job Job, subject bench.Subject, number int) (l line, err error) {
	info := r.Graphs[job.Graph]
	l = r.shared
	l.Cell = job.Index
	l.Trial = job.place(l.Trial, info)
	if job.program != nil {
		l.Record = job.trial(info).Record
		l.Record.Trial, l.Pairs = number, subject.Graph.Pairs()
		l.Exact, l.ExactValue = subject.Exact, subject.ExactValue
		if err := r.programs.run(ctx, *job.program, subject.Graph, &l); err != nil {
			return l, err
		}
		return l, r.checkCode(job) // an edit during the trial may have reached the program
	}
	l.Audit = r.audits.on(job.audited())
	l.Record, err = r.watchdog.Trial(ctx, subject, job.plan, number)
	if l.Wire != nil {
		l.Upload, l.Download = new(l.UploadBytes), new(l.DownloadBytes)
	}
	return l, err
}
