package sketch

import (
	"context"

	"github.com/grouprr/grouprr/internal/shard"
)

// span returns one of so many equal parts of the users.
func (d *design) span(part, parts int) shard.Range {
	start := func(part int) int { return int(int64(part) * int64(d.Nodes) / int64(parts)) }
	return shard.Range{From: start(part), To: start(part + 1)}
}

// eachSpan has the crew run do on all users, in spans of equal length, and reports shares of progress that sum to 1.
// It is for work that is linear in a user's list. Weighing the users first, as shard.Each does, would take one core
// about as long as such work takes many.
//
// Any tasks beside it are work that cannot be divided. They start first, and report their own progress.
func (d *design) eachSpan(
	ctx context.Context, crew shard.Crew, do func(worker int, users shard.Range), beside ...func(),
) error {
	const fewestUsers, mostSpans = 32, 1024
	spans := min(1+d.Nodes/fewestUsers, mostSpans)
	return shard.Run(ctx, crew.Workers, len(beside)+spans, func(worker, task int) error {
		if task < len(beside) {
			beside[task]()
			return nil
		}
		// The last users have the longest lists, so they go first.
		do(worker, d.span(spans-1-(task-len(beside)), spans))
		crew.Done(1 / float64(spans))
		return nil
	})
}

// eachUser is eachSpan for a step of a few nanoseconds. That is too short to count as progress, and it takes thousands
// of users to be worth starting a worker.
func (d *design) eachUser(ctx context.Context, workers int, do func(user int)) error {
	const usersPerWorker = 8192
	crew := shard.Crew{Workers: min(shard.Workers(workers), 1+d.Nodes/usersPerWorker)}
	return d.eachSpan(ctx, crew, func(_ int, users shard.Range) {
		for user := users.From; user < users.To; user++ {
			do(user)
		}
	})
}
