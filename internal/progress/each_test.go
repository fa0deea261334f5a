package progress

import (
	"context"
	"testing"
)

func TestEachReportsItsShareAndStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	items, seen, total := make([]int, 100_000), 0, 0.0
	for range Each(ctx, items, func(share float64) { total += share }) {
		if seen++; seen == len(items)/2 {
			cancel()
		}
	}
	if share := float64(seen) / float64(len(items)); share > 0.55 || total < 0.45 || total > share {
		t.Fatalf("went through %v of the items, and reported %v", share, total)
	}
}
