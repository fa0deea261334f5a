package noisy

import "github.com/grouprr/grouprr/internal/shard"

// The rough nanoseconds that forecasts allow on one core with vector kernels.
const (
	FlipCost = 0.25 // to draw one bit
	lineCost = 2    // to count the ones that two rows share in a line of 512 bits, from the cache
	byteCost = 0.3  // to get a byte of fresh memory
)

// Crew does the work of every function here that takes long.
type Crew = shard.Crew

// rising is the work of items that cost in proportion to their index.
func rising(item int) int64 { return int64(item) + 64 }
