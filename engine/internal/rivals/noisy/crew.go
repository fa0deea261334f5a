package noisy

import (
	"context"

	"github.com/grouprr/grouprr/internal/shard"
)

// The rough nanoseconds that forecasts allow on one core with vector kernels.
const (
	FlipCost = 0.25 // to draw one bit
	lineCost = 2    // to count the ones that two rows share in a line of 512 bits, from the cache
	byteCost = 0.3  // to get a byte of fresh memory
)

// Crew is the goroutines that do a piece of work, and who is told of each finished share of it.
type Crew struct {
	Workers  int
	Progress func(share float64)
}

// Alone is one goroutine that reports to no one.
var Alone = Crew{1, func(float64) {}}

// Part returns the crew for a share of the work.
func (c Crew) Part(share float64) Crew {
	return Crew{c.Workers, func(done float64) { c.Progress(share * done) }}
}

// Each calls do for the items 0..n-1, whose work is above 0, and stops between two of them when ctx ends.
func (c Crew) Each(ctx context.Context, n int, work func(item int) int64, do func(worker, item int)) error {
	var total int64
	for item := range n {
		total += work(item)
	}
	return shard.Each(ctx, c.Workers, n, work, func(worker int, span shard.Range) error {
		for item := span.From; item < span.To && ctx.Err() == nil; item++ {
			do(worker, item)
		}
		c.Progress(float64(span.Work) / float64(total))
		return nil
	})
}

// rising is the work of items that cost in proportion to their index.
func rising(item int) int64 { return int64(item) + 64 }
