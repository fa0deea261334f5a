package bench

import (
	"context"
	"sync"

	"github.com/grouprr/grouprr/engine"
	"github.com/grouprr/grouprr/internal/shard"
	"github.com/grouprr/grouprr/internal/sysmem"
)

// smallTrial is the most memory of a trial that runs beside others.
const smallTrial = 100e6

// RunUntimed runs the trials with the numbers from first up to, but not including, end, for their estimates alone. It
// measures no messages, and runs small trials side by side, so the records have no bytes, time or memory. It hands them
// to add one at a time and in order.
func (s Subject) RunUntimed(ctx context.Context, plan *engine.Plan, first, end int, add func(Record) error) error {
	workers, abreast := shard.Workers(plan.Config().Workers), 1
	if memory := plan.Unmeasured(1).Cost(s.Graph).Memory; memory <= smallTrial {
		// Each trial may stand beside the garbage of the one before it.
		fitting := float64(sysmem.Available(plan.Config().MaxMemory).Bytes) / (2*memory + 1)
		abreast = max(1, min(int(min(float64(workers), fitting)), end-first))
	}
	lean := plan.Unmeasured(workers / abreast)

	var turn sync.Mutex
	next, waiting := first, map[int]Record{}
	return shard.Run(ctx, abreast, max(0, end-first), func(_, task int) error {
		result, err := lean.Run(ctx, s.Graph, first+task)
		if err != nil {
			return err
		}
		result.Seconds = engine.Seconds{}
		record := s.record(plan, first+task, result)
		record.Untimed, record.WireSkipped = true, !plan.Config().NoWire

		turn.Lock()
		defer turn.Unlock()
		waiting[record.Trial] = record
		for {
			due, finished := waiting[next]
			if !finished {
				return nil
			}
			delete(waiting, next)
			if err := add(due); err != nil {
				return err
			}
			next++
		}
	})
}
