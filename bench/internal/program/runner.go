package program

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/grouprr/grouprr/bench/internal/watch"
)

// Runner keeps one program up, from its first trial until Close. It is not safe for concurrent use.
type Runner struct {
	Program
	Dir  string            // the absolute path of the folder in which it starts
	Note func(line string) // is told when a first answer is long in coming

	process *process
}

const (
	longestLine = 1 << 20
	patience    = time.Minute // for a first answer, before a note
	farewell    = time.Second // to end by itself, once its input has ended or it has closed its output
)

// Ask runs one trial. An answer without seconds gets the time that it took. After an error the program and all
// that it started have ended, and the next Ask starts it again. The error has the end of its standard error.
func (r *Runner) Ask(ctx context.Context, request Request) (Answer, error) {
	line, err := json.Marshal(request)
	if err != nil {
		return Answer{}, err
	}
	var overdue <-chan time.Time
	if r.process == nil {
		if r.process, err = start(r.Command, r.Dir); err != nil {
			return Answer{}, fmt.Errorf("the program %s could not start: %w", r.Name, err)
		}
		overdue = time.After(patience)
	}
	answer, err := r.exchange(ctx, append(line, '\n'), overdue)
	if err == nil {
		return answer, nil
	}
	p := r.process
	r.process = nil
	if p.stop(); ctx.Err() != nil {
		return Answer{}, ctx.Err()
	}
	if tail := p.stderr.String(); tail != "" {
		err = fmt.Errorf("%w; its standard error ends with:\n%s", err, tail)
	}
	return Answer{}, fmt.Errorf("in trial %d the program %s %w", request.Trial, r.Name, err)
}

func (r *Runner) exchange(ctx context.Context, request []byte, overdue <-chan time.Time) (Answer, error) {
	p, began := r.process, time.Now()
	if extra := p.pending(); len(extra) > 0 {
		return Answer{}, errExtra(extra)
	}
	// The write may block, and if it fails then the program has ended, which its output shows better.
	go p.stdin.Write(request) //nolint:errcheck // as above
	limited, cancel := watch.WithLimit(ctx, r.TimeLimit.Duration())
	defer cancel()
	for received, size := []byte(nil), 0; ; {
		select {
		case <-limited.Done():
			return Answer{}, context.Cause(limited)
		case <-overdue:
			r.Note(fmt.Sprintf("still waiting for the first answer of %s; a program must flush each line, and time_limit in its table limits the wait", r.Name))
		case chunk, open := <-p.stdout:
			if !open && len(received) == 0 {
				return Answer{}, p.whyEnded()
			}
			received, size = bytes.TrimLeft(append(received, chunk...), " \t\r\n"), size+len(chunk)
			if line, extra, whole := bytes.Cut(received, []byte("\n")); whole || !open {
				return finish(line, extra, time.Since(began))
			}
			if size > longestLine {
				return Answer{}, fmt.Errorf("wrote more than a megabyte without ending an answer, starting with %s", excerpt(received))
			}
		}
	}
}

func finish(line, extra []byte, took time.Duration) (Answer, error) {
	answer, err := parseAnswer(line)
	if err == nil && len(bytes.TrimSpace(extra)) > 0 {
		err = errExtra(extra)
	}
	if answer.Seconds == nil {
		answer.Seconds = new(took.Seconds())
	}
	return answer, err
}

// errExtra refuses output that would otherwise be taken for the next trial's answer.
func errExtra(text []byte) error {
	return errors.New("wrote more than one line for a trial: " + excerpt(text))
}

// Close ends the program's input, gives it a moment to finish unless ctx has ended, and then ends it and all
// that it started.
func (r *Runner) Close(ctx context.Context) {
	if p := r.process; p != nil {
		_ = p.stdin.Close() // stop follows either way
		select {
		case <-p.ended:
		case <-ctx.Done():
		case <-time.After(farewell):
		}
		p.stop()
		r.process = nil
	}
}
