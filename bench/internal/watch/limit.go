// Package watch keeps time on trials. It notices a trial that was suspended, tells of one that is slow, and stops one
// that passes its time limit.
package watch

import (
	"context"
	"fmt"
	"time"
)

// Suspension returns a function that reports whether the process has been suspended since, as by Ctrl-Z.
func Suspension() (suspended func() bool) {
	before := resumptions()
	return func() bool { return resumptions() != before }
}

// LimitError reports work that passed its time limit.
type LimitError struct{ Limit time.Duration }

func (e *LimitError) Error() string { return fmt.Sprint("passed its time limit of ", e.Limit) }

// WithLimit returns a context whose cause is a LimitError once the time has passed. The time starts again after a
// suspension. A limit of 0 is none.
func WithLimit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	return withLimit(ctx, limit, Suspension)
}

func withLimit(
	ctx context.Context, limit time.Duration, suspension func() func() bool,
) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	if limit > 0 {
		go func() {
			for ctx.Err() == nil {
				if passes(ctx, limit, suspension()) {
					cancel(&LimitError{Limit: limit})
				}
			}
		}()
	}
	return ctx, func() { cancel(nil) }
}

// passes waits for the limit, and reports whether it came before the end of ctx and without a suspension.
func passes(ctx context.Context, limit time.Duration, suspended func() bool) bool {
	const punctual, signalLag = 10 * time.Millisecond, 500 * time.Millisecond
	start := time.Now()
	select {
	case <-ctx.Done():
		return false
	case <-time.After(limit):
	}
	// A timer that ran out during a suspension can fire before the thread with the signal has had its turn.
	// Busy workers make a timer late too, so the wait stays a small part of the limit.
	if time.Since(start)-limit > punctual && !suspended() {
		time.Sleep(min(signalLag, limit/10))
	}
	return !suspended()
}
