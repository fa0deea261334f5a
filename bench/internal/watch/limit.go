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
	ctx, cancel := context.WithCancelCause(ctx)
	if limit > 0 {
		go func() {
			for ctx.Err() == nil {
				suspended := Suspension()
				select {
				case <-ctx.Done():
				case <-time.After(limit):
					if !suspended() {
						cancel(&LimitError{Limit: limit})
					}
				}
			}
		}()
	}
	return ctx, func() { cancel(nil) }
}
