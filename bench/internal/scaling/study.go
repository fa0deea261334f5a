// Package scaling runs the scaling study, in which a graph grows until a time limit, and words its answer.
package scaling

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"

	"github.com/grouprr/grouprr/bench/internal/runner"
)

// DefaultLimit lets two cores pass the size of Google+.
const DefaultLimit = 5 * time.Minute

// Study is a sweep that goes on doubling its graph. Its folder is a sweep's, with one graph for each step.
type Study struct {
	Spec   runner.Spec // each of its graphs lists its nodes; its trials are the most that a cell gets
	Dir    string
	Limit  time.Duration // for the whole study, with what earlier runs into Dir have spent
	Memory int64         // that the process can take; 0 if unknown

	Now     func() time.Time
	Prepare func(context.Context, runner.Spec) (*runner.Sweep, error)
	Run     func(context.Context, *runner.Sweep) error
	Note    func(line string)
}

var errTimeUp = errors.New("the time limit was reached")

// Grow runs the steps that the folder lacks.
func (s Study) Grow(ctx context.Context) error {
	done, err := s.resume()
	for err == nil && done.Steps.Stopped == "" {
		done, err = s.advance(ctx, done)
		if err == nil {
			err = done.Save(s.Dir)
		}
	}
	return err
}

// resume returns the folder's steps that still hold. A longer limit, or clearly more memory, goes back to where an
// algorithm first dropped out.
func (s Study) resume() (*runner.Results, error) {
	done := new(runner.Results)
	if runner.HasResults(s.Dir) {
		var err error
		done, err = runner.Load(s.Dir)
		if err != nil {
			return nil, err
		}
	}
	stored := cmp.Or(done.Steps, new(runner.Steps))
	kept := 0
	sameTrials := slices.Equal(done.Spec.Epsilon, s.Spec.Epsilon) && slices.Equal(done.Spec.Seed, s.Spec.Seed)
	for sameTrials && kept < min(len(stored.Overheads), len(done.Graphs), len(done.Spec.Graphs)) {
		wanted, _ := stepAt(s.Spec, kept)
		if !reflect.DeepEqual(wanted, step(done.Spec.Graphs[kept])) {
			break
		}
		kept++
	}
	const clearlyMore = 1.25 // the memory that is free differs a little from run to run
	limit, moreMemory := s.Limit.Seconds(), float64(s.Memory) > clearlyMore*float64(stored.Memory)
	roomier := limit > stored.Limit || limit == stored.Limit && moreMemory // a shorter limit could not redo the steps
	for _, e := range done.Entries() {
		if e.Failure != "" || roomier && e.Skipped != "" {
			kept = min(kept, done.Cells[e.Index].Graph)
		}
	}
	if !roomier && kept == len(done.Graphs) && stored.Stopped != "" {
		s.Note(s.Dir + ": ran 0 trials; the study is complete, and only a longer --time-limit " +
			"or a quarter more memory can add to it")
		return done, nil
	}
	done.Steps = &runner.Steps{Limit: limit, Memory: s.Memory, Overheads: stored.Overheads}
	done.KeepSteps(kept)
	done.Spec.Algorithms = s.Spec.Algorithms
	return done, nil
}

// advance runs the next step, or records why there is none.
func (s Study) advance(ctx context.Context, done *runner.Results) (*runner.Results, error) {
	next, exists := stepAt(s.Spec, len(done.Graphs))
	stop := func(reason string) (*runner.Results, error) {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		done.Steps.Stopped = fmt.Sprintf("The study stopped before %v: %s.", next, reason)
		if len(done.Graphs) == 0 {
			return nil, fmt.Errorf("the study could not start: %s", reason)
		}
		return done, nil
	}
	if !exists {
		done.Steps.Stopped = "The study had no graph to grow."
		return done, nil
	}
	past := historyOf(done)
	allotments := past.plan(s.Spec, next, s.Limit.Seconds())
	if allotments == nil {
		return stop(fmt.Sprintf("every algorithm would be too slow for the time limit of %v; raise --time-limit to go on", s.Limit))
	}

	// The forecasts should end the study before this does.
	limited, cancel := context.WithTimeoutCause(ctx, s.Limit-time.Duration(past.spent*float64(time.Second)), errTimeUp)
	defer cancel()
	start := s.Now()
	prepared, err := s.prepare(limited, next, allotments)
	if err != nil { // such as a graph that does not fit in memory
		if limited.Err() != nil {
			return stop(errTimeUp.Error() + "; raise --time-limit to go on")
		}
		return stop(err.Error())
	}
	prepared.Follow(done.Manifest)
	before, err := prepared.Open(s.Dir)
	if err != nil {
		return nil, err
	}
	err = s.Run(limited, prepared)
	timeUp := err != nil && errors.Is(context.Cause(limited), errTimeUp)
	if err != nil && !timeUp {
		return nil, err
	}
	after, err := runner.Load(s.Dir)
	if err != nil {
		return nil, err
	}
	overhead := s.Now().Sub(start).Seconds() - (historyOf(after).spent - historyOf(before).spent)
	after.Steps.Overheads = append(after.Steps.Overheads, max(0, overhead))
	if timeUp {
		cutShort(after)
		after.Steps.Stopped = fmt.Sprintf("The time limit of %v ended the study at %v.", s.Limit, next)
	}
	return after, nil
}

// prepare makes a step's graph, and gives each cell its allotment.
func (s Study) prepare(ctx context.Context, next step, allotments []allotment) (*runner.Sweep, error) {
	byName := map[string]allotment{}
	for _, a := range allotments {
		byName[a.algorithm] = a
	}
	spec := s.Spec
	spec.Graphs = []runner.Graph{runner.Graph(next)}
	spec.Algorithms = slices.DeleteFunc(slices.Clone(spec.Algorithms), func(name string) bool {
		_, allotted := byName[name]
		return !allotted
	})
	prepared, err := s.Prepare(ctx, spec)
	if err != nil {
		return nil, err
	}
	for at, cell := range prepared.Cells {
		if a := byName[cell.Algorithm.String()]; cell.Skipped == "" {
			prepared.SetTrials(at, a.trials, a.skipped)
		}
	}
	return prepared, nil
}

// cutShort makes each cell ask for no more trials than it has.
func cutShort(results *runner.Results) {
	for _, e := range results.Entries() {
		if e.Skipped != "" || e.Failure != "" {
			continue
		}
		cell := &results.Cells[e.Index]
		cell.Trials = len(e.Trials)
		if cell.Trials == 0 {
			cell.Skipped = errTimeUp.Error()
		}
	}
}

func historyOf(results *runner.Results) history {
	h := history{trials: map[string][]timing{}, out: map[string]bool{}}
	for at, seconds := range results.Steps.Overheads {
		h.spent += seconds
		if !step(results.Spec.Graphs[at]).variesWorkers() {
			h.overheads = append(h.overheads, timing{results.Graphs[at].Nodes, seconds})
		}
	}
	for _, e := range results.Entries() {
		total := 0.0
		for _, t := range e.Trials {
			total += t.Seconds.Publish + t.Seconds.Count
		}
		h.spent += total
		name := e.Setting.Algorithm.String()
		switch {
		case results.Cells[e.Index].Workers != 0: // the speed-up's step tells nothing about growth
		case len(e.Trials) == 0:
			h.out[name] = true
		default:
			h.trials[name] = append(h.trials[name], timing{e.Graph.Nodes, total / float64(len(e.Trials))})
			h.workers = e.Trials[0].Workers
		}
	}
	return h
}
