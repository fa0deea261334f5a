package runner

import (
	"context"
	"fmt"
	"runtime/debug"

	"gonum.org/v1/gonum/stat"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/csr"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/simd"
)

// This file runs one cell's trials. Its functions return a failure, which ends the cell, and an error, which ends the
// sweep.

// trials runs and stores trials until one fails.
func (r *run) trials(ctx context.Context, job Job, g *csr.Graph, tasks []Task) (failure, err error) {
	subject := bench.Subject{Name: r.Graphs[job.Graph].Name, Graph: g}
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
	timed := 0
	for timed < len(tasks) && r.isTimed(job, tasks[timed].Trial) {
		timed++
	}
	if timed > 0 {
		failure, err = r.timedTrials(ctx, job, subject, tasks[:timed])
	}
	if failure != nil || err != nil {
		return failure, err
	}
	return r.untimedTrials(ctx, job, subject, tasks[timed:])
}

// isTimed reports whether a trial runs alone and measures its messages. One that only adds precision need not.
func (r *run) isTimed(job Job, number int) bool {
	switch {
	case !r.Spec.Adapts() || job.program != nil || r.watchdog.Watches(job.plan):
		return true
	case r.Spec.Race:
		return number == 0
	default:
		return number < job.Trials
	}
}

func (r *run) timedTrials(ctx context.Context, job Job, subject bench.Subject, tasks []Task) (failure, err error) {
	debug.FreeOSMemory() // so that the garbage of the cell before is no part of this one's peak
	for warmup := range job.Warmup {
		r.meter.Label("warming up for " + r.nextTrial())
		if _, failure := r.trial(ctx, job, subject, job.Trials+warmup); failure != nil {
			return failure, nil
		}
	}
	watched := engine.WithProgress(ctx, func(share float64) { r.meter.Add(share * r.weight(job)) })
	var downloads []float64
	for _, task := range tasks {
		r.meter.Label(r.nextTrial())
		l, failure := r.trial(watched, job, subject, task.Trial)
		if failure != nil {
			return failure, nil
		}
		if err := r.store(job, l); err != nil {
			return nil, err
		}
		if job.program != nil {
			r.meter.Add(r.weight(job))
			launch := &r.programs.running[job.program.Name].launch
			launch.stored = append(launch.stored, task)
		}
		if l.Download != nil {
			downloads = append(downloads, *l.Download)
		}
	}
	if mean := stat.Mean(downloads, nil); len(downloads) > 0 && output.ExceedsBudget(mean, job.DownloadBudget) {
		r.note("warning: " + output.ExceededBudget(fmt.Sprintf("cell %d (%s)", job.Index, job.Label), mean))
	}
	return nil, nil
}

func (r *run) untimedTrials(ctx context.Context, job Job, subject bench.Subject, tasks []Task) (failure, err error) {
	add := func(record bench.Record) error {
		l := r.newLine(job)
		l.Record, l.Spec = record, nil // the cell's first lines have it
		err = r.store(job, l)
		r.meter.Label(r.nextTrial())
		r.meter.Add(0) // which shows the label
		return err
	}
	for len(tasks) > 0 && failure == nil {
		first, count := tasks[0].Trial, 1
		for count < len(tasks) && tasks[count].Trial == first+count {
			count++
		}
		failure, tasks = subject.RunUntimed(ctx, job.plan, first, first+count, add), tasks[count:]
	}
	if err != nil {
		return nil, err
	}
	return failure, nil
}

func (r *run) nextTrial() string {
	if r.Spec.Adapts() {
		return fmt.Sprint("trial ", r.done+1)
	}
	return fmt.Sprintf("trial %d of %d", r.done+1, r.total)
}

func (r *run) newLine(job Job) line {
	l := r.shared
	l.Cell = job.Index
	l.Trial = job.place(l.Trial, r.Graphs[job.Graph])
	return l
}

func (r *run) trial(ctx context.Context, job Job, subject bench.Subject, number int) (l line, err error) {
	l = r.newLine(job)
	if job.program != nil {
		l.Record = job.trial(r.Graphs[job.Graph]).Record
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

func (r *run) store(job Job, l line) error {
	l.Fresh = l.Record.Trial >= firstFresh
	if err := r.journal.add(l); err != nil {
		return err
	}
	if r.Spec.Adapts() {
		r.stored.add(r.identity(job.Index), l.stored())
	}
	r.Ran++
	r.done++
	return r.removeVerdict(Task{job.Index, l.Record.Trial})
}
