package progress

import (
	"context"
	"iter"
)

// Each is slices.All that reports shares of its progress, and ends early when ctx does.
func Each[T any](ctx context.Context, items []T, done func(share float64)) iter.Seq2[int, T] {
	const itemsInAStep = 1 << 12
	return func(yield func(int, T) bool) {
		for at, item := range items {
			if at%itemsInAStep == itemsInAStep-1 {
				if ctx.Err() != nil {
					return
				}
				done(itemsInAStep / float64(len(items)))
			}
			if !yield(at, item) {
				return
			}
		}
	}
}
