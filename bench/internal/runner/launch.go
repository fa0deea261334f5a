package runner

import (
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/program"
	"github.com/grouprr/grouprr/bench/internal/store"
)

// A program's answer does not say which request it is for. That the answers were out of step may show only later,
// when the program has written more of them than it was asked for. All trials of its launch are then withdrawn.

// launch is one program's life, from its start to its end.
type launch struct {
	id     string // is in the line of each of its trials
	trials int    // that are stored
	firsts []firstTrial
}

// firstTrial is where a cell's trials in a launch begin.
type firstTrial struct {
	job    *job
	number int
}

func (l *launch) add(j *job, number int) {
	l.trials++
	if !slices.ContainsFunc(l.firsts, func(first firstTrial) bool { return first.job == j }) {
		l.firsts = append(l.firsts, firstTrial{j, number})
	}
}

func newLaunch() launch { return launch{id: strings.ToLower(rand.Text()[:10])} }

func (p *runningProgram) endLaunch() launch {
	ended := p.launch
	p.launch = newLaunch()
	return ended
}

// endedError is a failure that ended a program.
type endedError struct {
	error
	launch launch
}

func (e *endedError) Unwrap() error { return e.error }

// withdrawIfOutOfStep withdraws the launch that a cell's failure has ended, if its answers cannot be trusted.
func (r *run) withdrawIfOutOfStep(failing *job, cause error) error {
	ended, isProgram := errors.AsType[*endedError](cause)
	if _, outOfStep := errors.AsType[*program.SurplusError](cause); !isProgram || !outOfStep {
		return nil
	}
	return r.withdraw(ended.launch, cause, failing)
}

// withdraw makes a launch's trials count as missing, and fails their cells, but for one that is failing already.
func (r *run) withdraw(ended launch, cause error, failing *job) error {
	if ended.trials == 0 {
		return nil
	}
	cause = fmt.Errorf("its trials are withdrawn, since answers may have gone to the wrong ones: %w", cause)
	err := r.folder.Withdraw(ended.id, cause.Error())
	r.Ran -= ended.trials
	for _, first := range ended.firsts {
		if first.job != failing {
			err = errors.Join(err, r.mark(first.job, store.Failed, first.number, cause))
		}
	}
	return err
}
