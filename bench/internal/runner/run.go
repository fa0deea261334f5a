// Package runner runs every combination of a spec's axes, and stores each trial as it finishes.
package runner

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/axes"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/bench/internal/partition"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/progress"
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
	stored      histories          // where the spec adapts
	halted      map[int]bool       // the cells that failed or were skipped in this run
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
		places: map[identity]int{}, halted: map[int]bool{},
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

// cells runs each group's tasks. A user's protocols come last, so that one which hangs spoils the times of as few
// trials as can be.
func (r *run) cells(ctx context.Context, tasks map[int][]Task, shard Shard) error {
	outside := func(cell int) bool { return r.Jobs[cell].isOutsideProtocol() }
	var first, last [][]int
	for _, group := range r.workersTogether(r.groups()) {
		if slices.ContainsFunc(group, outside) {
			last = append(last, group)
		} else {
			first = append(first, group)
		}
	}
	for _, group := range append(first, last...) {
		if err := r.group(ctx, group, tasks, shard); err != nil {
			return err
		}
	}
	return nil
}

// workersTogether puts groups that differ only in their workers one after another. A speed-up is the ratio of their
// times, and a machine's speed drifts.
func (m *Manifest) workersTogether(groups [][]int) [][]int {
	return slices.Concat(partition.By(groups, func(group []int) identity {
		key := m.identity(group[0])
		key.Setting.Workers = 0
		return key
	})...)
}

// group runs the tasks of some cells, and then any that their outcomes call for. The first shard also audits the
// protocols whose trials are all stored.
func (r *run) group(ctx context.Context, group []int, tasks map[int][]Task, shard Shard) error {
	defer r.meter.Add(r.groupWeight(group, tasks))
	for more := true; more; {
		start := r.done
		for _, cell := range group {
			if len(tasks[cell]) > 0 || shard.Index == 0 {
				if err := r.audit(ctx, r.Jobs[cell]); err != nil {
					return err
				}
			}
			if len(tasks[cell]) > 0 {
				if err := r.cell(ctx, r.Jobs[cell], tasks[cell]); err != nil {
					return err
				}
			}
		}
		more = r.Spec.Adapts() && r.done > start
		if more {
			tasks = byCell(r.due(group, r.stored, r.halted))
		}
	}
	return nil
}

func byCell(tasks []Task) map[int][]Task {
	cells := map[int][]Task{}
	for _, task := range tasks {
		cells[task.Cell] = append(cells[task.Cell], task)
	}
	return cells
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
	if r.Spec.Adapts() {
		r.Kept, r.stored = 0, results.histories()
		for cell := range byCell(all) {
			r.Kept += len(results.trials[r.identity(cell)])
		}
	}
	left := byCell(tasks)
	var work float64
	for _, task := range tasks {
		work += r.weight(r.Jobs[task.Cell])
	}
	for _, group := range r.groups() {
		work += r.groupWeight(group, left)
	}
	r.meter = progress.New(r.notes, "", work).Log()
	if r.Steps == nil || len(r.Graphs) == 1 { // later steps would repeat these
		for _, note := range slices.Concat(results.unused(&r.Manifest), results.damaged) {
			r.note(note)
		}
	}
	for _, job := range r.Jobs {
		switch {
		case job.Skipped == "" || shard.Index != 0:
		case r.Spec.Race: // a race skips hundreds, so only its report lists them
			r.SkippedCells++
		default:
			r.tell(job, skipped, job.Skipped)
		}
	}
	return left, nil
}

// work is the forecast for one trial. A program's is a guess.
func (j Job) work() float64 {
	if j.program != nil {
		return 1e8
	}
	return j.Cost.Work
}

// weight is a trial's share of the progress bar, where the number of trials is known beforehand.
func (r *run) weight(job Job) float64 {
	if r.Spec.Adapts() {
		return 0
	}
	return job.work()
}

// groupWeight is a group's share, where it is not.
func (r *run) groupWeight(group []int, tasks map[int][]Task) (weight float64) {
	if !r.Spec.Adapts() || !slices.ContainsFunc(group, func(cell int) bool { return len(tasks[cell]) > 0 }) {
		return 0
	}
	for _, cell := range group {
		weight += float64(r.Jobs[cell].Trials) * r.Jobs[cell].work()
	}
	return weight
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
	r.meter.Add(float64(len(left)) * r.weight(job))
	r.done += len(left)
	r.halted[job.Index] = true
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
	if r.Spec.SkipUnfit && job.plan != nil {
		if cause := job.plan.CheckMemory(g); cause != nil {
			return skipped, cause, nil
		}
	}
	cause, err = r.trials(ctx, job, g, tasks)
	return failed, cause, err
}
