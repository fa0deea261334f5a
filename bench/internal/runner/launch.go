package runner

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/grouprr/grouprr/bench/internal/program"
	"github.com/grouprr/grouprr/internal/atomicfile"
)

// A program's answer does not say which request it is for. That the answers were out of step may show only later,
// when the program has written more of them than it was asked for. All trials of its launch are then withdrawn.

// launch is one program's life, from its start to its end.
type launch struct {
	id     string // is in the line of each of its trials
	stored []Task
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

// withdrawnFile names the file whose presence withdraws a launch's trials.
func withdrawnFile(id string) string { return "withdrawn-" + id + ".txt" }

// withdrawIfOutOfStep withdraws the launch that a cell's failure has ended, if its answers cannot be trusted.
func (r *run) withdrawIfOutOfStep(failing Job, cause error) error {
	ended, isProgram := errors.AsType[*endedError](cause)
	if _, outOfStep := errors.AsType[*program.SurplusError](cause); !isProgram || !outOfStep {
		return nil
	}
	return r.withdraw(ended.launch, cause, &failing)
}

// withdraw makes a launch's trials count as missing, and fails their cells, but for one that is failing already.
func (r *run) withdraw(s launch, cause error, failing *Job) error {
	if len(s.stored) == 0 {
		return nil
	}
	cause = fmt.Errorf("its trials are withdrawn, since answers may have gone to the wrong ones: %w", cause)
	err := atomicfile.Write(filepath.Join(r.journal.dir, withdrawnFile(s.id)), func(w io.Writer) error {
		_, err := fmt.Fprintln(w, cause)
		return err
	})
	r.Ran -= len(s.stored)
	for _, first := range slices.CompactFunc(s.stored, func(a, b Task) bool { return a.Cell == b.Cell }) {
		if job := r.Jobs[first.Cell]; failing == nil || job.Index != failing.Index {
			r.tell(job, failed, cause.Error())
			err = errors.Join(err, r.mark(job, failed, first.Trial, cause))
		}
	}
	return err
}
