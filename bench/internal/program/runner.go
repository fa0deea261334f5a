package program

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/grouprr/grouprr/bench/internal/watch"
)

// Runner keeps one program up, from its first trial until Close. It is not safe for concurrent use.
type Runner struct {
	Program
	Dir  string            // the absolute path of the folder in which it starts
	Note func(line string) // is told of a first answer that is long in coming, and of keys that mean nothing

	process *process
	slowest time.Duration // of its answers
	noted   []string      // unknown keys
}

const (
	longestLine    = 1 << 20
	patience       = time.Minute      // for a first answer, before a note
	farewell       = time.Second      // to end by itself, once its input has ended or it has closed its output
	longestGoodbye = 30 * time.Second // that Close waits for a late answer
)

// settling is how long a program must stay silent after its first answer. One that answers every request twice
// is so caught before anything is stored, and Close catches the rest.
var settling = 200 * time.Millisecond

// Ask runs one trial. An answer without seconds gets the time that it took. After an error the program and all
// that it started have ended, and the next Ask starts it again. The error has the end of its standard error.
func (r *Runner) Ask(ctx context.Context, request Request) (Answer, error) {
	first := r.process == nil
	if first {
		var err error
		r.process, err = start(r.Command, r.Dir)
		if err != nil {
			return Answer{}, fmt.Errorf("the program %s could not start: %w", r.Name, err)
		}
	}
	answer, err := r.exchange(ctx, request, first)
	if err == nil {
		return answer, nil
	}
	p := r.process
	r.process = nil
	p.stop()
	if ctx.Err() != nil {
		return Answer{}, ctx.Err()
	}
	if tail := p.stderr.String(); tail != "" {
		err = fmt.Errorf("%w; its standard error ends with:\n%s", err, tail)
	}
	return Answer{}, fmt.Errorf("in trial %d the program %s %w", request.Trial, r.Name, err)
}

// exchange sends a request, and checks the answer and all that comes with it.
func (r *Runner) exchange(ctx context.Context, request Request, first bool) (Answer, error) {
	text, err := json.Marshal(request)
	if err := cmp.Or(err, unasked(r.process.pending())); err != nil {
		return Answer{}, err
	}
	began := time.Now()
	// The write may block, and if it fails then the program has ended, which its output shows better.
	go r.process.stdin.Write(append(text, '\n')) //nolint:errcheck // as above
	line, rest, err := r.receive(ctx, first)
	if err != nil {
		return Answer{}, err
	}
	took := time.Since(began)
	r.slowest = max(r.slowest, took)
	answer, err := parseAnswer(line)
	switch {
	case err != nil:
		return answer, err
	case answer.overspends(request):
		return answer, fmt.Errorf(`spent an edge_epsilon of %g, but under protect = "edge" it may spend only %g`,
			*answer.EdgeEpsilon, request.Epsilon)
	}
	if first {
		settled, cancel := context.WithTimeout(ctx, settling)
		defer cancel()
		rest = append(rest, r.process.listen(settled)...)
	}
	r.noteUnknownKeys(line)
	answer.Seconds = cmp.Or(answer.Seconds, new(took.Seconds()))
	return answer, unasked(rest)
}

// receive returns the next line that is not blank, and whatever came with it.
func (r *Runner) receive(ctx context.Context, first bool) (line, rest []byte, err error) {
	var overdue <-chan time.Time
	if first {
		overdue = time.After(patience)
	}
	limited, cancel := watch.WithLimit(ctx, r.TimeLimit.Duration())
	defer cancel()
	for received, size := []byte(nil), 0; ; {
		select {
		case <-limited.Done():
			return nil, nil, context.Cause(limited)
		case <-overdue:
			r.Note(fmt.Sprintf("still waiting for the first answer of %s; a program must flush each line, "+
				"and time_limit in its table limits the wait", r.Name))
		case chunk, open := <-r.process.stdout:
			if !open && len(received) == 0 {
				return nil, nil, r.process.whyEnded()
			}
			received = bytes.TrimLeft(append(received, chunk...), " \t\r\n")
			size += len(chunk)
			if line, rest, whole := bytes.Cut(received, []byte("\n")); whole || !open {
				return line, rest, nil
			}
			if size > longestLine {
				return nil, nil, fmt.Errorf("wrote more than a megabyte without ending an answer, starting with %s",
					excerpt(received))
			}
		}
	}
}

func (r *Runner) noteUnknownKeys(line []byte) {
	const most = 10
	for _, key := range unknownKeys(line) {
		if len(r.noted) < most && !slices.Contains(r.noted, key) {
			r.noted = append(r.noted, key)
			r.Note(fmt.Sprintf("warning: the program %s answers with the key %.40q, which is ignored; the keys are %s",
				r.Name, key, strings.Join(keysOf[Answer](), ", ")))
		}
	}
}

// Close ends the program's input, gives it time to finish unless ctx has ended, and then ends it and all that it
// started. If an answer comes in that time, the error is a SurplusError. Any other last words are ignored.
func (r *Runner) Close(ctx context.Context) error {
	p := r.process
	if p == nil {
		return nil
	}
	r.process = nil
	defer p.stop()
	_ = p.stdin.Close() // stop follows either way
	// A program whose answers are one behind is still at work on its last trial.
	ctx, cancel := context.WithTimeout(ctx, min(farewell+2*r.slowest, longestGoodbye))
	defer cancel()
	if err := surplus(p.listen(ctx)); err != nil {
		return fmt.Errorf("the program %s %w", r.Name, err)
	}
	select {
	case <-p.ended:
	case <-ctx.Done():
	}
	return nil
}
