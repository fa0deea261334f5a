package runner

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/grouprr/grouprr/bench/internal/prose"
	"github.com/grouprr/grouprr/bench/internal/schedule"
	"github.com/grouprr/grouprr/bench/internal/spec"
	"github.com/grouprr/grouprr/bench/internal/store"
)

// Study runs a schedule.Study. Each step is a sweep of one graph, and all share a folder.
type Study struct {
	schedule.Study
	Dir string

	Now     func() time.Time
	Prepare func(context.Context, spec.Spec) (*Sweep, error)
	Stepped func(Tally) // is told what each step did, also one that was interrupted
	Notes   io.Writer
}

func (s Study) note(line string) { prose.Note(s.Notes, line) }

var errTimeUp = errors.New("the time limit was reached")

// Grow runs the steps that the folder lacks.
func (s Study) Grow(ctx context.Context) error {
	release, err := store.Reserve(ctx, s.Dir, func() { s.note("waiting for another study that is running in " + s.Dir) })
	if err != nil {
		return err
	}
	defer release()
	done := new(store.Folder)
	if store.HasResults(s.Dir) {
		done, err = store.Open(s.Dir)
		if err != nil {
			return err
		}
		for _, note := range done.Damage() {
			s.note(note)
		}
	}
	if s.Resume(done) {
		s.note(s.Dir + ": ran 0 trials; the study is complete, and only a longer --time-limit " +
			"or a quarter more memory can add to it")
		return nil
	}
	for done.Steps.Stopped == "" {
		done, err = s.advance(ctx, done)
		if err != nil {
			return err
		}
		if err := done.Replace(done.Manifest); err != nil {
			return err
		}
	}
	return nil
}

// advance runs the next step, or records why there is none.
func (s Study) advance(ctx context.Context, done *store.Folder) (*store.Folder, error) {
	next, exists := s.Step(len(done.Graphs))
	if !exists && len(done.Graphs) == 0 {
		return nil, errors.New("the study could not start: none of its graphs lists its nodes")
	}
	if !exists {
		done.Steps.Stopped = "The study had no graph to grow."
		return done, nil
	}
	stop := func(reason string) (*store.Folder, error) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if len(done.Graphs) == 0 {
			return nil, fmt.Errorf("the study could not start: %s", reason)
		}
		done.Steps.Stopped = fmt.Sprintf("The study stopped before %v: %s.", next, reason)
		return done, nil
	}
	const remedy = "; raise --time-limit to go on"
	past, err := schedule.HistoryOf(done)
	if err != nil {
		return nil, err
	}
	if past.AllOut(s.Spec.Algorithms) {
		return stop("every algorithm has dropped out")
	}
	allotments := s.Plan(past, next)
	if allotments == nil {
		return stop(fmt.Sprint("every algorithm would be too slow for the time limit of ", s.Limit, remedy))
	}

	// The forecasts should end the study before this does.
	limited, cancel := context.WithTimeoutCause(ctx, s.Limit-time.Duration(past.Spent*float64(time.Second)), errTimeUp)
	defer cancel()
	start := s.Now()
	step, err := s.Prepare(limited, s.Narrow(next, allotments))
	switch {
	case err != nil && limited.Err() != nil:
		return stop(errTimeUp.Error() + remedy)
	case err != nil: // such as a graph that does not fit in memory
		return stop(err.Error())
	}
	schedule.Allot(step.Cells, allotments)
	step.cellsBefore = len(done.Cells)
	return s.runStep(limited, step, s.Join(done.Manifest, step.Manifest), start)
}

// runStep runs the last step of a manifest, and records what it took beside its trials.
func (s Study) runStep(ctx context.Context, step *Sweep, whole store.Manifest, start time.Time) (*store.Folder, error) {
	folder, err := step.open(s.Dir, whole)
	if err != nil {
		return nil, err
	}
	before, err := schedule.HistoryOf(folder)
	if err != nil {
		return nil, err
	}
	tally, err := step.runInto(ctx, folder, schedule.Shard{}, s.Notes)
	if err == nil || tally.Ran > 0 {
		s.Stepped(tally)
	}
	timeUp := err != nil && errors.Is(context.Cause(ctx), errTimeUp)
	if err != nil && !timeUp {
		return nil, err
	}
	// Opening again brings in the new trials. It also restores the manifest, which a shard may have replaced.
	folder, err = step.open(s.Dir, whole)
	if err != nil {
		return nil, err
	}
	after, err := schedule.HistoryOf(folder)
	if err != nil {
		return nil, err
	}
	overhead := s.Now().Sub(start).Seconds() - (after.Spent - before.Spent)
	folder.Steps.Overheads = append(folder.Steps.Overheads, max(0, overhead))
	if timeUp {
		schedule.CutShort(folder, errTimeUp.Error())
		folder.Steps.Stopped = fmt.Sprintf("The time limit of %v ended the study at %v.", s.Limit,
			schedule.Step(step.Spec.Graphs[0]))
	}
	return folder, nil
}
