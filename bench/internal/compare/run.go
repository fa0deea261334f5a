package compare

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/grouprr/grouprr/bench"
	"github.com/grouprr/grouprr/bench/internal/accuracy"
	"github.com/grouprr/grouprr/bench/internal/output"
	"github.com/grouprr/grouprr/bench/internal/watch"
	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/progress"
	"github.com/grouprr/grouprr/internal/units"
)

// runner is the state of one call of Run.
type runner struct {
	Options
	subject  bench.Subject
	add      func(bench.Record) error
	meter    *progress.Meter
	watchdog watch.Watchdog

	// Of the present plan's trials.
	draws     []accuracy.Draw
	downloads []float64
}

// Run runs the trials of each plan in turn and hands every record to add. It returns each plan's mean download.
func Run(
	ctx context.Context, subject bench.Subject, plans []*engine.Plan, add func(bench.Record) error, options Options,
) (downloads []float64, err error) {
	var work float64
	for _, plan := range plans {
		work += float64(options.Trials) * plan.Cost(subject.Graph).Work
	}
	r := &runner{Options: options, subject: subject, add: add, meter: progress.New(options.Notes, "", work).Log()}
	r.watchdog.Limit, r.watchdog.Note = options.TimeLimit, r.note
	defer r.meter.Clear()
	for _, plan := range plans {
		r.draws, r.downloads = nil, nil
		if err := r.timed(ctx, plan, 0, options.Trials); err != nil {
			return nil, err
		}
		if options.Precision > 0 {
			if err := r.refine(ctx, plan); err != nil {
				return nil, err
			}
		}
		download, c := 0.0, plan.Config()
		if len(r.downloads) > 0 {
			download = stat.Mean(r.downloads, nil)
		}
		downloads = append(downloads, download)
		switch {
		case output.ExceedsBudget(download, c.DownloadBudget):
			r.note("warning: " + output.ExceededBudget(c.Algorithm.String(), download))
		case !c.NoWire && output.LeavesBudget(download, c.DownloadBudget):
			r.note(fmt.Sprintf("%s: used only %s of the budget", c.Algorithm, units.Bytes(download)))
		}
	}
	return downloads, nil
}

func (r *runner) note(line string) {
	r.meter.Clear()
	output.Note(r.Notes, line)
}

// timed runs the trials from first up to end, each by itself.
func (r *runner) timed(ctx context.Context, plan *engine.Plan, first, end int) error {
	if first == 0 { // later ones are not in the bar's total
		cost := plan.Cost(r.subject.Graph).Work
		ctx = engine.WithProgress(ctx, func(share float64) { r.meter.Add(share * cost) })
	}
	for trial := first; trial < end; trial++ {
		r.meter.Label(fmt.Sprintf("%s, trial %d of %d", plan.Config().Algorithm, trial+1, end))
		record, err := r.watchdog.Trial(ctx, r.subject, plan, trial)
		if err != nil {
			return err
		}
		if err := r.take(record); err != nil {
			return err
		}
	}
	return nil
}

// refine adds trials until the error is precise enough.
func (r *runner) refine(ctx context.Context, plan *engine.Plan) (err error) {
	goal, name := accuracy.Goal{Precision: r.Precision, Least: r.Trials, Most: r.MaxTrials}, plan.Config().Algorithm
	for end := goal.Wanted(r.draws); end > len(r.draws); end = goal.Wanted(r.draws) {
		if r.watchdog.Watches(plan) {
			err = r.timed(ctx, plan, len(r.draws), end)
		} else {
			err = r.subject.RunUntimed(ctx, plan, len(r.draws), end, func(record bench.Record) error {
				r.meter.Label(fmt.Sprintf("%s, trial %d of at least %d", name, record.Trial+1, end))
				r.meter.Add(0)
				return r.take(record)
			})
		}
		if err != nil {
			return err
		}
	}
	if !goal.Met(accuracy.Of(r.draws)) {
		r.note(fmt.Sprintf("warning: %s has not reached a precision of %g in %s; raise --max-trials", name,
			r.Precision, output.Plural(len(r.draws), "trial")))
	}
	return nil
}

func (r *runner) take(record bench.Record) error {
	if r.Prints {
		r.meter.Clear()
	}
	if r.Precision > 0 {
		r.draws = append(r.draws, accuracy.NewDraw(record.Result, *record.Truth()))
	}
	if record.Wire != nil {
		r.downloads = append(r.downloads, record.DownloadBytes)
	}
	return r.add(record)
}
