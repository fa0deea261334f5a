package watch

import (
	"context"
	"time"

	"github.com/grouprr/grouprr/bench/internal/bridge"
)

// startUp is allowed for an interpreter to start.
const startUp = 3 * time.Second

// untilStalled returns a context that ends once no call to an interpreter has finished for so long. It suits an audit,
// which makes some hundred thousand calls on tiny graphs. It may take longer than a trial, but no one call should.
func untilStalled(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancelCause(ctx)
	go func() {
		for limit > 0 && ctx.Err() == nil {
			before := bridge.Calls()
			if passes(ctx, limit+startUp, Suspension()) && bridge.Calls() == before {
				cancel(&LimitError{Limit: limit})
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}
